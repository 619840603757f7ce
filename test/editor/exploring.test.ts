import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { libraryScenario, lineOf } from '../support/simulate';
import { until } from '../support/sweeps';
import { describeInEditorIfThorough } from './editor';

const scenario = libraryScenario('design-space');
/** Lend cannot evict, so a cache of one block fails at the second. */
const TOO_SMALL = `protocol: lend
workload: { kind: script, steps: [{ node: 1, read: 0 }, { node: 1, read: 64 }] }
sweep: { machine.cache.bytes: [64, 128] }
`;

describeInEditorIfThorough('in VS Code, a design space', (editor) => {
  before(() =>
    editor.start({
      'design.scenario.yaml': scenario,
      'full.scenario.yaml': TOO_SMALL,
      'cdr.scenario.yaml': libraryScenario('cdr'),
      'queue.scenario.yaml': libraryScenario('round-trip'),
    }),
  );

  it('has an estimate that follows edits', async () => {
    await editor.open('design.scenario.yaml');
    await editor.clickLens('Estimate');
    await editor.line(/machine:.*IPC.*bottleneck:\smiss\slatency/).waitFor();
    await editor.goToLine(lineOf(scenario, 'occupancyCycles: 10'), 99);
    await editor.page.keyboard.type('00');
    await editor.line(/machine:.*bottleneck:\sthe\sprotocol\sengines/).waitFor();
    await editor.screenshot('estimate');
  });

  it('leads from a failed point to its cause', async () => {
    await editor.open('full.scenario.yaml');
    await editor.clickLens('Sweep 2 points');
    await editor.webview().getByRole('button', { name: 'Run This Point' }).click();
    await editor.status(/full at machine\.cache\.bytes=64 · failed/).waitFor();
    await editor.page.locator('.squiggly-error').first().waitFor();
    await editor.page
      .locator('.notification-toast', { hasText: 'No message is in flight', hasNotText: 'points' })
      .waitFor();
  });

  it('is swept and charted, and its page can be reopened and saved', async () => {
    await editor.open('design.scenario.yaml');
    await editor.clickLens('Sweep 36 points');
    const page = editor.webview();
    await page.getByRole('heading', { name: 'Over the seeds' }).waitFor();
    await editor.screenshot('sweep');
    await editor.page.locator('.tab', { hasText: /Sweep \d+: design/ }).click({ button: 'middle' });
    await editor.page.locator('iframe.webview').waitFor({ state: 'detached' });
    await editor.status(/Sweep \d+: design/).click();
    await page.getByRole('button', { name: 'Save as CSV…' }).click();
    await editor.saveAs('sweep.csv');
    const path = join(editor.folder, 'sweep.csv');
    await until(() => existsSync(path));
    assert.equal(readFileSync(path, 'utf8').trim().split('\n').length, 1 + 36);
  });

  describe('of network interfaces lets a user', () => {
    it('run a CDR scenario, with its figures inline', async () => {
      await editor.open('cdr.scenario.yaml');
      await editor.clickLens('Run');
      await editor.line(/workload:.*MB\/s\s·\slatency/).waitFor();
      await editor.line(/poll\.read:\s40.*✓/).waitFor();
    });

    it("run a cachable queue, and show the bus protocol's handlers at work", async () => {
      await editor.open('queue.scenario.yaml');
      await editor.clickLens('Run');
      await editor.line(/workload:.*round\strip\s1\.\d\d\sµs/).waitFor();
      await editor.line(/Message\s\w+\s*[\d,]+×/).waitFor();
      await editor.screenshot('round-trip');
    });

    it('refuse an impossible design at its line', async () => {
      const line = lineOf(libraryScenario('round-trip'), 'preset: cni32qm');
      const hasText = new RegExp(`cannot cache a send queue.*Ln ${line + 1}`);
      await editor.open('queue.scenario.yaml');
      await editor.goToLine(line, 99);
      await editor.page.keyboard.type('\nbus: io');
      await editor.command('View: Focus Problems');
      await editor.page.locator('.markers-panel .monaco-list-row', { hasText }).waitFor();
    });
  });
});
