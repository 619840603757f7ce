import assert from 'node:assert/strict';
import { libraryProtocol, lineOf } from '../support/simulate';
import { describeInEditor } from './editor';

const base = libraryProtocol('stache');

describeInEditor('the diagram panel', (editor) => {
  const diagram = () =>
    editor.page.frameLocator('iframe.webview.ready').frameLocator('#active-frame');
  const heading = (name) => diagram().getByRole('heading', { name, exact: true });

  before(() =>
    editor.start({
      'base.tea': base,
      'mine.tea': 'Import "base.tea";\n\nProtocol Mine Extends Stache\nBegin\nEnd;\n',
      'broken.tea': 'Protocol Broken\nBegin\n  State (\n',
    }),
  );

  beforeEach(async () => {
    await editor.command('View: Close All Editors');
    await editor.open('mine.tea');
    await editor.command('Teapot: Show State Diagram');
    await heading('Mine').waitFor();
  });

  it('opens the file of an inherited event', async () => {
    await editor.screenshot('diagram');
    await diagram().getByLabel('WR_FAULT, from Cache_Invalid to Cache_Fetching').click();
    await editor.focusOf('base.tea');
    await editor
      .status(`Ln ${lineOf(base, 'Stache.Cache_Invalid', 'Message WR_FAULT')},`)
      .waitFor();
  });

  it('never shows the previous file for one that it cannot draw', async () => {
    await editor.open('broken.tea');
    await heading('No diagram of broken.tea').waitFor();
    assert.equal(await diagram().locator('svg').count(), 0);
    await editor.open('base.tea');
    await heading('Stache').waitFor();
  });

  it('comes back after a reload, focused as it was', async () => {
    await diagram().getByLabel('Focus').first().selectOption('Cache_ReadOnly');
    await diagram().locator('.vertex.focus').waitFor();
    // The reload must not find a protocol to follow in place of the saved one.
    await editor.page.locator('.tab', { hasText: /^mine\.tea/ }).click({ button: 'middle' });
    await Promise.all([
      editor.page.waitForEvent('load'),
      editor.command('Developer: Reload Window'),
    ]);
    await heading('Mine').waitFor();
    await diagram().locator('.vertex.focus[data-name=Cache_ReadOnly]').waitFor();
  });
});
