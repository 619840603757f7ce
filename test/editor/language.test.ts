import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { LIBRARY, ROOT } from '../support/paths';
import { lineOf } from '../support/simulate';
import { until } from '../support/sweeps';
import { describeInEditor } from './editor';

const lend = readFileSync(join(LIBRARY, 'examples/lend.tea'), 'utf8');

describeInEditor('in VS Code, writing a protocol', (editor) => {
  const press = (key) => editor.page.keyboard.press(key);
  const sees = (selector, hasText) => editor.page.locator(selector, { hasText }).first().waitFor();
  const webview = () =>
    editor.page.frameLocator('iframe.webview.ready').frameLocator('#active-frame');
  const step = (title) => editor.page.locator('.getting-started-step', { hasText: title });

  before(() =>
    editor.start({
      'mine.tea': lend,
      'a.scenario.yaml': 'workload: { kind: random }\nmachine:\n  ',
      'idle.scenario.yaml': 'workload: { kind: random }\nmachine:\n  processor:\n    mshrs: 2\n',
      'wrong.scenario.yaml': 'workload: { kind: random }\nexpect: { total.mesages: 1 }\n',
    }),
  );

  it('takes a newcomer through the walkthrough', async () => {
    await editor.command('Welcome: Open Walkthrough');
    await editor.pick('Get Started with Teapot');
    const newProtocol = step('Start a protocol').getByText('New Protocol', { exact: true });
    const tick = step('Start a protocol').locator('.codicon.complete');
    const dialog = editor.page.locator('.quick-input-widget').getByRole('button', { name: 'OK' });
    await newProtocol.click();
    await dialog.waitFor();
    await press('Escape');
    await dialog.waitFor({ state: 'hidden' });
    assert.equal(await tick.count(), 0, 'A cancelled step is not done.');
    await newProtocol.click();
    await editor.saveAs('lend');
    await sees('.tab.active', 'lend.tea');
    await tick.waitFor();
    await step('Run it').click();
    await step('Run it').getByText('Run', { exact: true }).click();
    await editor.page.getByPlaceholder('Run this protocol').waitFor();
    await editor.pick('migratory', /^migratory(?!\.)/);
    await editor.line(/×/).click();
    await editor.goToLine(lineOf(lend, 'AccessChange'));
    await press('Control+Shift+k');
    await step('Plant a bug').click();
    const verify = async (title) => {
      await step(title).getByText('Verify', { exact: true }).click();
      await editor.page.getByPlaceholder('Explore every state').waitFor();
      await editor.pick('2 nodes, 1 block, in order');
    };
    await verify('Plant a bug');
    await sees('.notification-toast', 'coherence after');
    await editor.page.getByRole('button', { name: 'Debug This Counterexample' }).click();
    await editor.page.locator('.debug-top-stack-frame-line').waitFor();
    await editor.page.locator('.debug-toolbar .codicon-debug-stop').click();
    await editor.page.locator('.tab', { hasText: 'lend.tea' }).first().click();
    await press('Control+z');
    await editor.page.locator('.tab', { hasText: /Welcome|Walkthrough/ }).click();
    await step('Mend it').click();
    await verify('Mend it');
    await sees('.notification-toast', ': ok.');
    await press('Control+s');
  });

  it('completes a handler, warns about it, and fixes it', async () => {
    await editor.open('mine.tea');
    await editor.goToLine(lineOf(lend, 'Lend.Present') + 1, 6);
    await editor.page.keyboard.type('\nGRA');
    await press('Control+Space');
    await sees('.suggest-widget .monaco-list-row.focused', 'GRANT');
    await press('Enter');
    await editor.page.keyboard.type('AccessChange(id, Blk_Upgrade_RW);');
    await sees('.squiggly-warning');
    await press('ArrowLeft');
    await press('ArrowLeft');
    await press('Control+.');
    await sees('.action-widget', 'Change to Blk_Validate_RW');
    await press('Enter');
    await editor.page.locator('.squiggly-warning').waitFor({ state: 'detached' });
  });

  it('keeps a diagram up to date through a rename, and goes where it is clicked', async () => {
    await editor.open('mine.tea');
    await editor.command('Teapot: Show State Diagram');
    await webview().locator('svg text', { hasText: 'Recalling' }).waitFor();
    await editor.goToLine(lineOf(lend, 'State Recalling'), 10);
    await press('F2');
    await editor.page.locator('.rename-box input').fill('Fetching');
    await press('Enter');
    await webview().locator('svg text', { hasText: 'Fetching' }).click();
    await editor.status(`Ln ${lineOf(lend, 'Lend.Recalling')},`).waitFor();
    // A webview tells the editor of a click late, and can so take the focus back.
    await editor.command('View: Focus First Editor Group');
    await editor.goToLine(lineOf(lend, 'Lend.Recalling'), 14);
    await editor.command('Show or Focus Hover');
    await sees('.monaco-hover', /has been asked[^]*From[^]*Lent on ASK/);
    await editor.screenshot('diagram');
  });

  it('completes a scenario', async () => {
    await editor.open('a.scenario.yaml');
    await press('Control+End');
    await editor.page.keyboard.type('blockB');
    await press('Control+Space');
    await sees('.suggest-widget .monaco-list-row.focused', 'blockBytes');
    await press('Escape');
  });

  it('warns of a setting that has no effect, until it has one', async () => {
    await editor.open('idle.scenario.yaml');
    await sees('.squiggly-warning');
    await editor.goToLine(4, 7);
    await editor.command('Show or Focus Hover');
    await sees('.monaco-hover', "because the processor's model is blocking");
    await press('Escape');
    await press('Control+End');
    await editor.page.keyboard.insertText('    model: windowed');
    await editor.page.locator('.squiggly-warning').waitFor({ state: 'detached' });
  });

  it("shows the README's pictures on the extension's page, and opens the manual", async () => {
    await editor.command('Extensions: Focus on Extensions View');
    await editor.page
      .locator('.extension-list-item', { hasText: 'Teapot Workbench' })
      .first()
      .click();
    const pictures = webview().locator('img');
    await pictures.nth(2).waitFor();
    await until(() => pictures.evaluateAll((all) => all.every((it) => it.naturalWidth > 0)));
    assert.equal(await webview().locator('a[href^="docs"]').count(), 0);
    await editor.screenshot('extension-page');
    await editor.command('View: Close All Editors');
    await press('Control+Shift+E');

    await editor.command('Teapot: Open Manual');
    await webview().getByRole('link', { name: 'Design a protocol' }).click();
    await webview().getByRole('heading', { name: 'Tutorial: a protocol' }).waitFor();
  });

  it("opens the manual at a problem's own line", async () => {
    const manual = readFileSync(join(ROOT, 'docs/diagnostics.md'), 'utf8');
    await editor.open('wrong.scenario.yaml');
    await editor.command('View: Focus Problems');
    await editor.page.locator('.markers-panel a', { hasText: 'unknown-field' }).click();
    await sees('.tab.active', 'diagnostics.md');
    await editor.status(`Ln ${lineOf(manual, '| `unknown-field`')},`).waitFor();
  });

  it('opens the library read-only, and copies from it', async () => {
    await editor.command('Teapot: Open from Library');
    await editor.page.getByPlaceholder('Choose a file of the library').waitFor();
    await editor.pick('mesi.tea');
    await editor.line(/Protocol\sMESI/i).click();
    await editor.page.keyboard.type('x');
    await sees('.monaco-editor-overlaymessage', 'read-only');
    await editor.clickLens('Copy to workspace');
    await editor.page.locator('.quick-input-widget').getByRole('button', { name: 'OK' }).click();
    await editor.page.getByRole('treeitem', { name: 'mesi.tea' }).waitFor();
  });
});
