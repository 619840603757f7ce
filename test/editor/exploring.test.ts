import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { libraryScenario, lineOf } from '../support/simulate';
import { until } from '../support/sweeps';
import { describeInEditor } from './editor';

const scenario = libraryScenario('design-space');

describeInEditor('in VS Code, a design space', (editor) => {
  before(() => editor.start({ 'design.scenario.yaml': scenario }));

  beforeEach(() => editor.reset());

  it('has an estimate that follows edits', async () => {
    await editor.open('design.scenario.yaml');
    await editor.clickLens('Estimate');
    await editor.line(/machine:.*IPC.*bottleneck:\smiss\slatency/).waitFor();
    await editor.goToLine(lineOf(scenario, 'occupancyCycles: 10'), 99);
    await editor.page.keyboard.type('00');
    await editor.line(/machine:.*bottleneck:\sthe\sprotocol\sengines/).waitFor();
    await editor.screenshot('estimate');
  });

  it('is swept and charted, and its page can be reopened and saved', async () => {
    await editor.open('design.scenario.yaml');
    await editor.clickLens('Sweep 36 points');
    const page = editor.webview();
    await page.getByRole('heading', { name: 'Over the seeds' }).waitFor();
    await editor.screenshot('sweep');
    await editor.page.locator('.tab', { hasText: 'Sweep 1' }).click({ button: 'middle' });
    await editor.page.locator('iframe.webview').waitFor({ state: 'detached' });
    await editor.status('Sweep 1: design').click();
    await page.getByRole('button', { name: 'Save as CSV…' }).click();
    await editor.saveAs('sweep.csv');
    const path = join(editor.folder, 'sweep.csv');
    await until(() => existsSync(path));
    assert.equal(readFileSync(path, 'utf8').trim().split('\n').length, 1 + 36);
  });
});
