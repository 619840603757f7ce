import assert from 'node:assert/strict';
import { edit, libraryProtocol } from '../support/simulate';
import { describeInBrowser } from './browser';
import { legibilityFaults } from './legibility';
import { diagramOf, recording, runPage, sweepPage } from './pages';

const stache = libraryProtocol('stache');
const withOwn = (text) => recording('script', ['protocol=p.tea'], { 'p.tea': text });

const PAGES = {
  'a run': () => runPage(recording('stache-over-ni')),
  'a run on 64 nodes': () =>
    runPage(recording('stress', ['machine.nodes=64', 'workload.references=20'])),
  'a run with long names': () =>
    runPage(withOwn(stache.replace(/Home_Shared|GET_RO_REQUEST/g, `$&${'_AND_MORE'.repeat(6)}`))),
  'a comparison': () =>
    runPage(recording('round-trip', ['machine.ni.preset=ni2w']), recording('round-trip')),
  'a comparison with a failed run': () =>
    runPage(
      withOwn(stache),
      withOwn(edit(stache, 'Stache.Home_Shared', 'GrantReadOnly', 'Error("No"); GrantReadOnly')),
    ),
  'a sweep': () =>
    sweepPage(`
      machine: { nodes: 2 }
      workload: { kind: random, references: 20 }
      expect: { time.cycles: { max: 3000 } }
      sweep:
        protocol: [stache, stache-self-invalidating]
        machine.network.latencyCycles: [1, 10, 100, 200, 400, 1000, 2000, 10000, 100000]
        seed: [1, 2]`),
  "stache's diagram": () => diagramOf('stache'),
  "aquarius's diagram": () => diagramOf('aquarius'),
  "sci's diagram": () => diagramOf('sci'),
  "multicube's diagram": () => diagramOf('multicube'),
};

describeInBrowser('the layout of a page', (browser) => {
  for (const [name, render] of Object.entries(PAGES))
    it(`has no small or overlapping text and no sideways scroll, for ${name}`, async () => {
      const page = await browser.open(await render());
      for (const width of [500, 1400, 340]) {
        await page.setViewportSize({ width, height: 800 });
        await browser.settle();
        assert.deepEqual({ width, faults: await legibilityFaults(page) }, { width, faults: [] });
      }
    });

  for (const name of ['stache', 'aquarius'])
    it(`fits all of ${name}, and each state with its neighbours, in a 500 px column`, async () => {
      const page = await browser.open(await diagramOf(name));
      for (const viewer of await page.locator('.viewer').all())
        for (const label of await viewer.locator('option').allTextContents()) {
          await viewer.getByLabel('Focus').selectOption({ label });
          const hidden = await viewer
            .locator('.viewport')
            .evaluate((it) => it.scrollWidth - it.clientWidth);
          assert.deepEqual([label, hidden, await legibilityFaults(page)], [label, 0, []]);
        }
    });

  it('is checked by a test that sees each kind of fault', async () => {
    const page = await browser.open({
      html: `<!doctype html><main><svg width="2000" height="50" viewBox="0 0 4000 100" font-size="16">
        <text y="50">one</text><text y="52" font-size="30">two</text></svg></main>`,
    });
    assert.deepEqual(await legibilityFaults(page), [
      'the page is 2008 px wide',
      "'one' is 8.0 px",
      "'two' overlaps 'one'",
    ]);
  });
});
