import assert from 'node:assert/strict';
import { libraryProtocol, libraryScenario, lineOf } from '../support/simulate';
import { describeInEditor } from './editor';

const stache = libraryProtocol('stache');
const scenario = libraryScenario('producer-consumer');

describeInEditor('in VS Code, editing and running a protocol', (editor) => {
  before(() =>
    editor.start({
      'stache.tea': stache,
      'sharing.scenario.yaml': scenario.replace('protocol: stache', 'protocol: stache.tea'),
      'endless.scenario.yaml': 'workload: { kind: random, references: 1000000000 }\n',
    }),
  );

  it('shows a diagnostic, and takes it back', async () => {
    await editor.open('stache.tea');
    await editor.page.locator('.codelens-decoration a', { hasText: 'Run' }).first().waitFor();
    await editor.goToLine(lineOf(stache, 'SetState(info, Cache_Fetching'), 22);
    await editor.page.keyboard.type('x');
    await editor.page.locator('.squiggly-error').first().waitFor();
    await editor.page.keyboard.press('Backspace');
    await editor.page.locator('.squiggly-error').first().waitFor({ state: 'detached' });
  });

  it('goes to a state, from its use and from the picker', async () => {
    await editor.page.keyboard.press('F12');
    await editor.status(`Ln ${lineOf(stache, 'Stache.Cache_Fetching')},`).waitFor();
    await editor.command('Teapot: Go to State');
    await editor.page.getByPlaceholder('Go to a state').waitFor();
    await editor.pick('Home_Shared');
    await editor.status(`Ln ${lineOf(stache, 'Stache.Home_Shared')},`).waitFor();
  });

  it('runs a scenario from its lens, and shows hit rates beside the handlers', async () => {
    await editor.open('sharing.scenario.yaml');
    await editor.clickLens('Run');
    await editor.line(/INVAL_RO_REQUEST\s*1,584×\s·\s99\.0%\spredicted/).waitFor();
    await editor.line(/hitRate.*✓/).waitFor();
    await editor
      .line(/INVAL_RO_REQUEST\s*1,584×/)
      .getByText('INVAL_RO_REQUEST')
      .hover();
    await editor.page.locator('.monaco-hover', { hasText: '1,568 of 1,584 messages' }).waitFor();
    await editor.screenshot('hit-rates');
  });

  it('marks the hints stale after an edit, and runs the unsaved text to a failure', async () => {
    await editor.line(/INVAL_RO_REQUEST\s*1,584×/).click();
    await editor.goToLine(lineOf(stache, 'Stache.Cache_ReadOnly', 'Send(home, INVAL_RO_RESPONSE'));
    await editor.page.keyboard.type('--');
    await editor.line(/predicted\s·\sstale/).waitFor();
    await editor.command('Teapot: Run Again');
    await editor.status(`Ln ${lineOf(stache, 'Suspend(L, Home_AwaitAcks')},`).waitFor();
    await editor.command('View: Focus Problems');
    await editor.page
      .locator('.markers-panel .monaco-list-row', { hasText: 'No message is in flight' })
      .waitFor();
    await editor.screenshot('failure');
  });

  it('runs a protocol on a built-in pattern', async () => {
    await editor.command('Notifications: Clear All Notifications');
    await editor.line(/Suspend/).click();
    await editor.command('File: Revert File');
    await editor.goToLine(lineOf(stache, 'Protocol Stache'));
    await editor.clickLens('Run');
    await editor.page.getByPlaceholder('Run this protocol').waitFor();
    await editor.pick('false-sharing', 'word of its own');
    await editor.status(/messages.*predicted/).waitFor();
    assert.equal(await editor.page.locator('.squiggly-error').count(), 0);
  });

  it('shows the progress of a long run, and cancels it', async () => {
    await editor.open('endless.scenario.yaml');
    await editor.clickLens('Run');
    const notification = editor.page.locator('.notification-toast', { hasText: /Running.*%/ });
    await notification.getByRole('button', { name: 'Cancel' }).click();
    await notification.waitFor({ state: 'detached' });
  });
});
