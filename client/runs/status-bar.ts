import { window, type Disposable } from 'vscode';
import type { RunInfo } from '../../server/requests';
import { titleOf, type RecentRuns } from './recent-runs';

/** Names the shown run, and opens its page. */
export function showRunInStatusBar(runs: RecentRuns): Disposable[] {
  const item = window.createStatusBarItem('teapot.lastRun');
  item.name = 'Teapot: Last Run';
  item.command = 'teapot.showResults';
  const listener = runs.onDidChange(() => {
    const { current, shown } = runs;
    if (current === undefined) return item.hide();
    const icon = current.isStale ? 'history' : current.outcome === 'passed' ? 'pass' : 'error';
    const text = shown.length > 1 ? describeAll(shown) : describe(current);
    // The bar would draw `$(name)` in a user's text as an icon.
    item.text = `$(${icon}) ${text.replaceAll('$(', '\\$(')}${current.isStale ? ' · stale' : ''}`;
    item.tooltip = `${current.caption}\n${current.summary}\nClick for its page.`;
    item.show();
  });
  return [item, listener];
}

function describe(run: RunInfo): string {
  const verdicts = { passed: run.summary, failed: 'failed', refused: 'could not run' };
  return `${titleOf(run)} · ${verdicts[run.outcome]}`;
}

function describeAll(runs: readonly RunInfo[]): string {
  const failures = runs.filter(({ outcome }) => outcome !== 'passed').length;
  return `${runs.length} Teapot runs · ${failures === 0 ? 'all passed' : `${failures} failed`}`;
}
