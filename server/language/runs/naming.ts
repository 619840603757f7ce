import type { RunInfo } from '../../requests';
import type { Workspace } from '../workspace';
import type { Run, RunIdentity } from './history';

/** `run 3`, as a user finds it among the recent runs. */
export function numberOf({ kind, id }: RunIdentity): string {
  return `${kind} ${id}`;
}

export function timeOf({ startedAt }: RunIdentity): string {
  return startedAt.toLocaleTimeString('en-GB');
}

/** The protocol file that the run really used. */
export function protocolLabel(workspace: Workspace, { recording }: Run): string | undefined {
  const path = recording?.protocols.at(0)?.path;
  return path === undefined ? undefined : workspace.labelOf(path);
}

export function describeRun(workspace: Workspace, run: Run, isShown: boolean): RunInfo {
  const { id, kind, target, name, outcome, summary, snapshot } = run;
  const protocol = protocolLabel(workspace, run);
  const changed = snapshot.changedPaths().map((path) => workspace.labelOf(path));
  const sentences = [
    `${kind === 'run' ? 'Run' : 'Sweep'} ${id}: ${name}${protocol ? ` with ${protocol}` : ''}, at ${timeOf(run)}.`,
    ...(changed.length > 0
      ? [`Stale: ${changed.join(', ')} ${changed.length > 1 ? 'have' : 'has'} changed since.`]
      : []),
  ];
  return {
    id,
    kind,
    target,
    name,
    protocol,
    time: timeOf(run),
    caption: sentences.join(' '),
    outcome,
    summary,
    isStale: changed.length > 0,
    isShown,
  };
}
