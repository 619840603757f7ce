import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { folderWith } from '../support/paths';
import { describeWith } from '../support/tools';

/** Stands in for the editor. Its state outlives a reload, as it outlives a tab being hidden. */
const EDITOR = `
  window.posted = [];
  window.acquireVsCodeApi = () => ({
    postMessage: (message) => posted.push(message),
    getState: () => (window.name ? JSON.parse(window.name) : undefined),
    setState: (state) => (window.name = JSON.stringify(state)),
  });`;

export class Browser {
  problems = [];

  async start() {
    const executablePath = execFileSync('sh', ['-c', 'command -v chromium'], { encoding: 'utf8' });
    this.browser = await chromium.launch({
      executablePath: executablePath.trim(),
      args: ['--disable-gpu', '--disable-background-networking', '--disable-smooth-scrolling'],
      // Scrollbars take room, as they do in the editor.
      ignoreDefaultArgs: ['--hide-scrollbars'],
    });
  }

  /** Opens a page in a tab of its own, in place of the last. */
  async open(content, { width = 500, inEditor = true, colorScheme = 'light' } = {}) {
    await this.page?.close();
    const viewport = { width, height: 800 };
    const page = (this.page = await this.browser.newPage({ viewport, colorScheme, offline: true }));
    page.on('pageerror', (error) => this.problems.push(error.message));
    page.on('console', (entry) => entry.type() === 'error' && this.problems.push(entry.text()));
    if (inEditor) await page.addInitScript(EDITOR);
    await this.replace(content);
    return page;
  }

  /** Shows another page in the same tab, as the editor does after another run. */
  async replace({ html }) {
    await this.page.goto(pathToFileURL(join(folderWith({ 'p.html': html }), 'p.html')).href);
  }

  /** Waits until the page has been drawn, and has heard of any scrolling or resizing. */
  async settle() {
    await this.page.evaluate(
      'new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn)))',
    );
  }

  posted() {
    return this.page.evaluate('posted');
  }

  async post(message) {
    await this.page.evaluate(
      (data) => dispatchEvent(new MessageEvent('message', { data })),
      message,
    );
  }
}

/** A suite in Chromium alone. Any error in a page's script, or breach of its policy, fails the test. */
export function describeInBrowser(title, body) {
  describeWith(['chromium'], title, () => {
    const browser = new Browser();
    before(() => browser.start());
    afterEach(() => assert.deepEqual(browser.problems.splice(0), []));
    after(() => browser.browser?.close());
    body(browser);
  });
}
