import { ThemeColor, ThemeIcon, type Disposable } from 'vscode';
import type { RunInfo } from '../../server/requests';
import type { RunArgument } from '../runs/commands';
import { titleOf, type RecentRuns } from '../runs/recent-runs';
import { Row, Tree } from './tree';

const ICONS = {
  passed: ['pass', 'testing.iconPassed'],
  failed: ['error', 'testing.iconFailed'],
  refused: ['circle-slash', 'testing.iconErrored'],
} as const;

/** The recent runs and sweeps. Clicking one makes the editor show it. */
export function registerRunsView(runs: RecentRuns): Disposable[] {
  const tree = new Tree('teapot.runs', () => runs.all.map(rowOf), { canSelectMany: true });
  return [tree, runs.onDidChange(() => tree.refresh())];
}

function rowOf(run: RunInfo): Row & RunArgument {
  const { id, kind, protocol, time, caption, outcome, summary, isStale, isShown } = run;
  const [icon, colour] = ICONS[outcome];
  const facts = [isShown && 'shown', isStale && 'stale', protocol, time];
  const row = new Row(titleOf(run), {
    id: String(id),
    description: facts.filter((fact) => fact).join(' · '),
    tooltip: `${caption}\n${summary}`,
    accessibilityInformation: { label: `${caption} ${outcome}. ${summary}` },
    iconPath: new ThemeIcon(icon, new ThemeColor(isStale ? 'disabledForeground' : colour)),
    contextValue: outcome === 'refused' ? 'refused' : kind,
    command: {
      title: 'Show Results Page',
      command: 'teapot.showResults',
      arguments: [{ runId: id }],
    },
  });
  return Object.assign(row, { runId: id });
}
