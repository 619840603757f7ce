import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import type { Hit } from '../../sim-core/debug/breakpoints';
import type { Debugger } from '../../sim-core/debug/debugger';
import { failureReport } from '../../sim-core/reports/failure-report';

type Exception = Dap.ExceptionInfoResponse['body'];

/** A hit of any other kind is that of an exception filter. */
const BREAKPOINT_REASONS: Partial<Record<Hit['kind'], string>> = {
  line: 'breakpoint',
  name: 'function breakpoint',
  data: 'data breakpoint',
};

/** Why the machine has stopped, in the protocol's words. `stepReason` is for a move that reached its goal. */
export function describeStop(run: Debugger, stepReason: string): Dap.StoppedEvent['body'] {
  const { stop, moments } = run;
  if (stop.reason === 'breakpoint') {
    const [{ kind, description }] = stop.hits;
    const reason = BREAKPOINT_REASONS[kind] ?? 'exception';
    return { reason, description, hitBreakpointIds: stop.hits.map((hit) => hit.id) };
  }
  const exception = exceptionAt(run);
  if (exception !== undefined)
    return { reason: 'exception', description: exception.exceptionId, text: exception.description };
  switch (stop.reason) {
    case 'start':
      return { reason: 'entry', description: 'At the start of the run' };
    case 'end':
      return { reason: 'pause', description: 'At the end of the run' };
    case 'pause':
      return { reason: 'pause' };
    default:
      return moments.kind === 'transaction'
        ? { reason: stepReason, description: `After a bus transaction: ${moments.detail}` }
        : { reason: stepReason };
  }
}

/** A failure, an end that falls short of the scenario's expectations, or a filter's event. */
export function exceptionAt({ stop, verdict }: Debugger): Exception | undefined {
  const breakMode = 'always';
  if (stop.reason === 'failure') {
    const { failure } = stop;
    return {
      breakMode,
      exceptionId: failure.kind,
      description: failure.description,
      details: { stackTrace: failureReport(failure).slice(1).join('\n') },
    };
  }
  if (stop.reason === 'end' && verdict?.hasPassed === false) {
    const { shortfalls } = verdict;
    const description = shortfalls.map((shortfall) => shortfall.description).join('\n');
    return { breakMode, exceptionId: shortfalls[0].title, description };
  }
  if (stop.reason !== 'breakpoint' || stop.hits[0].kind in BREAKPOINT_REASONS) return undefined;
  return { breakMode, exceptionId: stop.hits[0].kind, description: stop.hits[0].description };
}
