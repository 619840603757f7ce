import assert from 'node:assert/strict';
import { libraryProtocol, lineOf } from '../support/simulate';
import { describeInBrowser } from './browser';
import { diagramOf, installation, protocolPath, recording, runPage } from './pages';

const stache = libraryProtocol('stache');

describeInBrowser('a page in use', (browser) => {
  const first = (selector) => browser.page.locator(selector).first();
  const drawnWidth = async () => (await first('.viewport svg').boundingBox()).width;
  const scrollLeft = () => first('.viewport').evaluate((it) => it.scrollLeft);
  const stateNames = () => first('.viewport').locator('.name').allTextContents();
  const linksFollowed = async () => (await browser.posted()).filter((it) => 'listing' in it);

  describe('a diagram', () => {
    it('zooms by button, key and Ctrl with the wheel', async () => {
      const page = await browser.open(await diagramOf('stache'));
      const start = await drawnWidth();
      const zoom = async () => ((await drawnWidth()) / start).toFixed(2);
      await page.getByLabel('Zoom in').first().click();
      assert.equal(await zoom(), '1.25');
      await first('.viewport').press('-');
      assert.equal(await zoom(), '1.00');
      await first('.viewport').hover();
      await page.keyboard.down('Control');
      await page.mouse.wheel(0, -100);
      await page.keyboard.up('Control');
      await browser.settle();
      assert.equal(await zoom(), '1.25');
      await first('.viewport').press('0');
      assert.equal(await zoom(), '1.00');
    });

    it('fits its width on request, and pans by key and by a drag that follows no link', async () => {
      const page = await browser.open(await diagramOf('stache'));
      for (let times = 0; times < 4; times++) await first('.viewport').press('+');
      const start = await scrollLeft();
      await first('.viewport').press('ArrowRight');
      assert.equal(await scrollLeft(), start + 60);
      const state = first('[data-name=Cache_Fetching]');
      await state.hover();
      const [{ x, y, width, height }, before] = [await state.boundingBox(), await scrollLeft()];
      await page.mouse.down();
      await page.mouse.move(x + width / 2 + 50, y + height / 2, { steps: 2 });
      await page.mouse.up();
      assert.ok(Math.abs(before - 50 - (await scrollLeft())) <= 2);
      assert.deepEqual(await linksFollowed(), []);
      await page.getByRole('button', { name: 'Fit' }).first().click();
      assert.ok((await drawnWidth()) <= (await first('.viewport').boundingBox()).width);
    });

    it('leaves the plain wheel to the page, even when zoomed in', async () => {
      const page = await browser.open(await diagramOf('stache'));
      for (let times = 0; times < 4; times++) await first('.viewport').press('+');
      await page.mouse.move(250, 300);
      await page.mouse.wheel(0, 200);
      await page.waitForFunction(() => scrollY === 200);
    });

    it('focuses on a state and its neighbours, by mouse or keyboard', async () => {
      const page = await browser.open(await diagramOf('stache'));
      await first('[data-name=Cache_Evicting]').hover();
      await first('[data-name=Cache_Evicting] .focus-button').click();
      assert.deepEqual(await stateNames(), [
        ...['Cache_ReadOnly', 'Cache_ReadWrite'],
        ...['Cache_Evicting', 'Cache_Invalid'],
      ]);
      await first('[data-name=Cache_Invalid] a').press('f');
      assert.equal(await first('select').inputValue(), 'Cache_Invalid');
      await page.keyboard.press('Escape');
      assert.equal((await stateNames()).length, 6);
    });

    it("links a state's whole box, and each event of an arrow, to its own place", async () => {
      const { html, sources } = await diagramOf(
        'mine',
        'Import "stache"; Protocol Mine Extends Stache Begin End;',
      );
      const page = await browser.open({ html });
      await first('[data-name=Cache_ReadOnly] rect').click({ position: { x: 5, y: 14 } });
      for (const event of ['RD_FAULT', 'WR_FAULT'])
        await page.getByLabel(`${event}, from Cache_Invalid to Cache_Fetching`).click();
      assert.deepEqual(
        (await linksFollowed()).map(({ listing, line }) => [sources[listing], line]),
        [
          lineOf(stache, 'State Stache.Cache_ReadOnly'),
          lineOf(stache, 'Stache.Cache_Invalid', 'Message RD_FAULT'),
          lineOf(stache, 'Stache.Cache_Invalid', 'Message WR_FAULT'),
        ].map((line) => [protocolPath('stache'), line]),
      );
    });

    it('keeps its focus and zoom through an edit, and says when it is out of date', async () => {
      const page = await browser.open(await diagramOf('stache'));
      await first('select').selectOption('Cache_Evicting');
      await first('.viewport').press('+');
      const width = await drawnWidth();
      const { content } = await diagramOf(
        'stache',
        stache.replaceAll('Cache_Invalid', 'Cache_Missing'),
      );
      await browser.post({ diagram: { uri: 'file:///p.tea', content } });
      assert.deepEqual([(await stateNames()).at(-1), await drawnWidth()], ['Cache_Missing', width]);
      await browser.post({ diagram: { uri: 'file:///p.tea', problem: 'Broken.' } });
      assert.equal(await page.locator('.status').innerText(), 'Broken.');
      assert.equal(await first('section').evaluate((it) => getComputedStyle(it).opacity), '0.45');
    });
  });

  /** Scrolls to the far corner, and gives how far the two headings then are from the edges. */
  function offsetsOfHeadings(scroller, top, left) {
    return first(scroller).evaluate(
      (frame, selectors) => {
        frame.scrollTo(1e6, 1e6);
        const [above, beside] = selectors.map((it) =>
          frame.querySelector(it).getBoundingClientRect(),
        );
        const { x, y } = frame.getBoundingClientRect();
        return {
          isScrolled: frame.scrollLeft > 0 && frame.scrollTop > 0,
          offsets: [above.y - y - frame.clientTop, beside.x - x - frame.clientLeft].map((it) =>
            Math.abs(Math.round(it)),
          ),
        };
      },
      [top, left],
    );
  }

  it("keeps a table's row and column headings in view", async () => {
    const page = await browser.open(await diagramOf('sci'));
    await page.setViewportSize({ width: 500, height: 400 });
    assert.deepEqual(
      await offsetsOfHeadings('.table', 'thead th:last-child', 'tbody tr:last-child th'),
      {
        isScrolled: true,
        offsets: [0, 0],
      },
    );
  });

  it("keeps a sequence chart's lanes and times in view", async () => {
    await browser.open(
      await runPage(recording('stress', ['machine.nodes=16', 'workload.references=50'])),
    );
    assert.deepEqual(await offsetsOfHeadings('.canvas', '.lanes', '.times'), {
      isScrolled: true,
      offsets: [0, 0],
    });
  });

  it("keeps a sequence chart's block and time when it is loaded again, but not for another run", async () => {
    const page = await browser.open(await runPage(recording('script')));
    const controls = [page.getByLabel('Block'), page.getByLabel('From cycle')];
    const chosen = () => Promise.all(controls.map((it) => it.inputValue()));
    await controls[0].selectOption('0x40');
    await controls[1].fill('400');
    await browser.replace(await runPage(recording('script')));
    assert.deepEqual(await chosen(), ['0x40', '400']);
    await browser.replace(await runPage(recording('script', ['machine.network.latencyCycles=7'])));
    assert.deepEqual(await chosen(), ['0x100', '']);
  });

  it('shows its status as text, and offers to run again when stale', async () => {
    const page = await browser.open(installation.renderNotice({ title: 'T', message: 'M' }));
    await browser.post({ status: { text: '<b>Ran</b>', isStale: false } });
    assert.equal(await page.locator('.status').innerText(), '<b>Ran</b>');
    await browser.post({ status: { text: 'Edited since.', isStale: true } });
    await page.getByRole('button', { name: 'Run Again' }).click();
    assert.deepEqual(await browser.posted(), [{ ready: true }, { runAgain: true }]);
  });

  it("opens an inherited handler's listing, outside the editor", async () => {
    const run = recording('script', ['protocol=stache-migratory']);
    const page = await browser.open(await runPage(run), { inEditor: false });
    await page.getByLabel('RD_FAULT, from Cache_Invalid to Cache_Fetching').click();
    assert.match(await page.locator('details[open] summary').innerText(), /^stache\.tea/);
    assert.match(await page.locator('li:target').innerText(), /Message RD_FAULT/);
  });
});
