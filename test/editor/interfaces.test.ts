import { libraryScenario } from '../support/simulate';
import { describeInEditor } from './editor';

describeInEditor('in VS Code, network interfaces', (editor) => {
  before(() =>
    editor.start({
      'cdr.scenario.yaml': libraryScenario('cdr'),
      'queue.scenario.yaml': libraryScenario('round-trip'),
    }),
  );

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
    await editor.open('queue.scenario.yaml');
    await editor.goToLine(5, 99);
    await editor.page.keyboard.type('\nbus: io');
    await editor.command('View: Focus Problems');
    await editor.page
      .locator('.markers-panel .monaco-list-row', { hasText: /cannot cache a send queue.*Ln 6/ })
      .waitFor();
  });
});
