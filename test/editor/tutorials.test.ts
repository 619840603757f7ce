import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { checkedDesign } from '../support/designs';
import { ROOT } from '../support/paths';
import { lineOf } from '../support/simulate';
import { until } from '../support/sweeps';
import { IS_THOROUGH } from '../support/tools';
import { describeInEditor } from './editor';

/** A tutorial's listings, quotations and tabled figures, each to be taken in its turn. */
class Tutorial {
  constructor(editor, name) {
    const text = readFileSync(join(ROOT, 'docs/tutorials', name), 'utf8');
    this.editor = editor;
    this.listings = [...text.matchAll(/^```\w+\n([^]*?)^```/gm)].map((it) => it[1]);
    this.quotations = [...text.replace(/^```[^]*?^```/gm, '').matchAll(/"([^"]+)"/g)].map(
      (it) => it[1],
    );
    this.figures = text.match(/(?<=\| )[\d,]+(?= \|)/g);
  }

  async makeFile(name) {
    await this.editor.command('File: New File');
    await this.editor.page.locator('.explorer-viewlet input').fill(name);
    await this.editor.page.keyboard.press('Enter');
    await this.editor.focusOf(name);
    await this.pasteAt(name, 1);
  }

  /** Puts the next listing at a line, in place of so many, and saves. */
  async pasteAt(name, line, replaced = 0) {
    const { editor } = this;
    const listing = this.listings.shift();
    await editor.open(name);
    await editor.goToLine(line);
    for (let at = 0; at < replaced; at++) await editor.page.keyboard.press('Shift+ArrowDown');
    await editor.paste(listing);
    await until(async () => {
      await editor.page.keyboard.press('Control+s');
      return this.textOf(name).includes(listing);
    });
  }

  addHandler(state) {
    return this.pasteAt('lend.tea', lineOf(this.textOf('lend.tea'), `State Lend.${state}\n`) + 2);
  }

  textOf(name) {
    return readFileSync(join(this.editor.folder, name), 'utf8');
  }

  /** Waits for the next quotation to show in a part of the window. */
  sees(selector) {
    const hasText = new RegExp(
      this.quotations.shift().replaceAll('.', '\\.').replaceAll(' ', '\\s'),
    );
    return this.editor.page.locator(selector, { hasText }).first().waitFor();
  }

  async seesFigures() {
    for (const name of this.figures)
      await this.editor.webview().getByRole('cell', { name, exact: true }).first().waitFor();
    assert.deepEqual([this.listings, this.quotations], [[], []]);
  }
}

const LINES_BEFORE_STEPS = 15;
const NOTICE = '.notification-list-item';
const row = (editor, hasText) =>
  editor.page.locator('.customview-tree .monaco-list-row', { hasText }).first().waitFor();

describeInEditor('in VS Code, the tutorials', (editor) => {
  before(() => editor.start({}));

  // test/library/textbook-tutorial.test.ts checks its figures in every run.
  (IS_THOROUGH ? it : it.skip)("on the textbook's MSI can be followed to the letter", async () => {
    const tutorial = new Tutorial(editor, 'textbook-msi.md');
    const lastLine = () => tutorial.textOf('msi.tea').split('\n').length;
    const networkLine = () => lineOf(tutorial.textOf('msi.tea'), '  Network ');
    const verify = async (machine) => {
      await editor.open('msi.tea');
      await editor.goToLine(1);
      await editor.clickLens('Verify');
      await editor.page.getByPlaceholder('Explore every state').waitFor();
      await editor.pick(machine);
      await tutorial.sees(NOTICE);
    };
    await tutorial.makeFile('msi.tea');
    await tutorial.pasteAt('msi.tea', lastLine());
    await tutorial.pasteAt('msi.tea', lastLine());
    await editor.goToLine(networkLine(), 12);
    await editor.page.locator('.squiggly-warning').first().waitFor();
    await editor.command('Show or Focus Hover');
    await tutorial.sees('.monaco-hover');
    await editor.screenshot('network-cycle');
    await editor.page.keyboard.press('Escape');

    await verify('2 nodes, 1 block');
    await editor.page.getByRole('button', { name: 'Debug This Counterexample' }).click();
    await editor.page.locator('.debug-top-stack-frame-line').waitFor();
    await editor.page.keyboard.press('F5');
    await editor.page.locator('.exception-widget').waitFor();
    await row(editor, /FwdGetS.*stalls in IM_AD · from the directory/);
    await editor.screenshot('stalled-queue');
    await editor.command('Debug: Stop');

    await tutorial.pasteAt('msi.tea', networkLine(), 1);
    await verify('2 nodes, 1 block');
    await tutorial.pasteAt('msi.tea', networkLine(), 2);
    await verify('3 nodes, 1 block');
    await editor.clickLens('Diagram');
    await editor.webview().getByText('Virtual networks').scrollIntoViewIfNeeded();
    await editor.screenshot('network-diagram');
  });

  it('on a protocol can be followed to the letter', async () => {
    const tutorial = new Tutorial(editor, 'protocol.md');
    const verify = async (machine) => {
      await editor.open('lend.tea');
      await editor.goToLine(1);
      await editor.clickLens('Verify');
      await editor.page.getByPlaceholder('Explore every state').waitFor();
      await editor.pick(machine);
      await tutorial.sees(NOTICE);
    };
    await editor.command('Teapot: New Protocol');
    await editor.page.locator('.quick-input-widget').getByRole('button', { name: 'OK' }).click();
    await editor.focusOf('lend.tea');
    await tutorial.makeFile('lend.scenario.yaml');
    await editor.clickLens('Run');
    await editor.focusOf('lend.tea');
    await editor.command('Show or Focus Hover');
    await tutorial.sees('.monaco-hover');
    await editor.screenshot('tutorial-1');
    await editor.page.keyboard.press('Escape');

    await tutorial.addHandler('Present');
    await tutorial.addHandler('Lent');
    await editor.command('Teapot: Run Again');
    await tutorial.sees('.statusbar-item');
    await editor.screenshot('tutorial-2');
    await verify('2 nodes, 1 block, in order');
    await editor.screenshot('tutorial-3');

    const { page } = editor;
    await page.getByRole('button', { name: 'Debug This Counterexample' }).click();
    await page.locator('.debug-top-stack-frame-line').waitFor();
    // VS Code opens this view by itself only for a window's first session.
    await editor.command('Run and Debug: Focus on Call Stack View');
    await page.keyboard.press('F5');
    await page.locator('.exception-widget').waitFor();
    await row(editor, /Recalling/);
    await row(editor, /GIVE_BACK.*0 → directory/);
    await editor.screenshot('counterexample');
    for (const hasText of ['Deliver RECALL', 'Lent.ASK']) {
      await page.locator('.debug-toolbar .codicon-debug-step-back').click();
      await page.locator('.debug-call-stack .stack-frame', { hasText }).waitFor();
    }
    await row(editor, /RECALL.*directory → 0/);
    await editor.screenshot('tutorial-5');
    await page.keyboard.press('Shift+F5');
    await page.locator('.debug-toolbar').waitFor({ state: 'hidden' });
    await page.keyboard.press('Control+Shift+E');

    await tutorial.addHandler('Absent');
    await verify('3 nodes, 1 block, in order');
    await tutorial.pasteAt('lend.scenario.yaml', 6);
    await editor.clickLens('Sweep 4 points');
    await tutorial.seesFigures();
    await editor.screenshot('tutorial-6');
  });

  it('on an interface can be followed to the letter', async () => {
    const tutorial = new Tutorial(editor, 'interface.md');
    const { page } = editor;
    const insertAt = (part, below = 0) =>
      tutorial.pasteAt('ring.tea', lineOf(tutorial.textOf('ring.tea'), part) + below);
    const verify = async () => {
      await editor.open('ring.tea');
      await editor.goToLine(1);
      await editor.clickLens('Verify');
      await page.getByPlaceholder('Explore every state').waitFor();
      await editor.pick('tso');
      await tutorial.sees(NOTICE);
    };
    await tutorial.makeFile('ring.tea');
    await tutorial.makeFile('ring.scenario.yaml');
    await editor.clickLens('Run');
    await tutorial.sees('.statusbar-item');

    const { trace } = checkedDesign(tutorial.textOf('ring.tea'));
    const missedStore = trace.findLastIndex(({ text }) => /ring\.tail, while/.test(text)) + 1;
    await verify();
    await page.getByRole('button', { name: 'Debug This Counterexample' }).click();
    await page.locator('.debug-top-stack-frame-line').waitFor();
    await page.keyboard.press('F5');
    await page.locator('.exception-widget').waitFor();
    await editor.screenshot('tutorial-7');
    await page
      .locator('.monaco-editor[data-uri$="counterexample.scenario.yaml"] .view-line')
      .first()
      .click();
    await editor.setBreakpoint(LINES_BEFORE_STEPS + missedStore);
    await page.locator('.debug-toolbar .codicon-debug-reverse-continue').click();
    await tutorial.sees('.debug-call-stack .stack-frame');
    await tutorial.sees('.customview-tree .monaco-list-row');
    await editor.screenshot('store-buffer');
    await page.keyboard.press('Shift+F5');
    await page.locator('.debug-toolbar').waitFor({ state: 'hidden' });
    await page.keyboard.press('Control+Shift+E');

    await editor.command('Remove All Breakpoints');
    await editor.command('View: Join All Editor Groups');
    await editor.command('View: Toggle Panel Visibility');
    await insertAt('If ring.isAsleep');
    await insertAt('ring.isAsleep := True', 1);
    await verify();
    await editor.command('Teapot: Run Again');
    await tutorial.sees('.statusbar-item');
    await editor.goToLine(lineOf(tutorial.textOf('ring.tea'), 'Device Sending'));
    await tutorial.sees('.view-line');
    await editor.screenshot('design-hints');
    await insertAt('packets : Array');
    await editor.command('Teapot: Run Again');
    await editor.goToLine(lineOf(tutorial.textOf('ring.tea'), 'Procedure Send'));
    await editor.line(/:=\spacket;.*\s800\smissed/).waitFor();
    await tutorial.sees('.view-line');
    await tutorial.sees('.statusbar-item');
    assert.deepEqual([tutorial.listings, tutorial.quotations], [[], []]);
  });
});
