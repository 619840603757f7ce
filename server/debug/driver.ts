import { setImmediate } from 'node:timers/promises';
import {
  ContinuedEvent,
  Event,
  ExitedEvent,
  OutputEvent,
  TerminatedEvent,
} from '@vscode/debugadapter';
import type { DebugProtocol } from '@vscode/debugprotocol';
import type { Debugger, Motion, Stop } from '../../sim-core/debug/debugger';
import { threadOf } from '../../sim-core/debug/threads';
import { InputError } from '../../sim-core/host/files';
import { failureReport } from '../../sim-core/reports/failure-report';
import { runReport } from '../../sim-core/reports/run-report';
import { hasPassed } from '../../sim-core/results/result';
import { Inspection } from './inspection';
import type { LaunchArguments, ProgressEventName } from './messages';

const PROGRESS: ProgressEventName = 'teapot/progress';
const PROGRESS_INTERVAL_MS = 500;

export function placed({ place, message }: Pick<InputError, 'place' | 'message'>): string {
  return place ? `${place.file}:${place.line}: ${message}` : message;
}

/** Moves the machine without blocking the adapter, and tells the client where it stops. */
export class Driver {
  inspection: Inspection;
  private isMoving = false;

  constructor(
    readonly run: Debugger,
    readonly launch: LaunchArguments,
    private readonly send: (event: DebugProtocol.Event) => void,
  ) {
    this.inspection = new Inspection(run);
  }

  start(): Promise<void> {
    return this.launch.stopOnEntry && !this.launch.noDebug
      ? this.move('in', 'forward', 'entry')
      : this.move('continue');
  }

  /** For a move that the client did not ask for by a standard request, and so does not expect. */
  announceMove(): void {
    this.send(new ContinuedEvent(threadOf(this.run.frames[0]), true));
  }

  async move(
    motion: Motion,
    direction: 'forward' | 'backward' = 'forward',
    stepReason = 'step',
  ): Promise<void> {
    const { run, launch } = this;
    if (this.isMoving) return;
    if (direction === 'forward' && (run.stop.reason === 'failure' || run.stop.reason === 'end'))
      return this.finish();
    this.isMoving = true;
    this.inspection = new Inspection(run);
    try {
      const stop = await this.follow(run.move(motion, direction));
      const isOver =
        stop.reason === 'end'
          ? !launch.stopAtEnd || launch.noDebug
          : stop.reason === 'failure' && launch.noDebug;
      if (isOver) this.finish();
      else this.announceStop(stop, stepReason);
    } catch (error) {
      this.end(
        [error instanceof InputError ? placed(error) : `The run stopped: ${String(error)}`],
        2,
      );
    } finally {
      this.isMoving = false;
    }
  }

  private async follow(journey: Generator<void, Stop>): Promise<Stop> {
    for (let reportedAt = performance.now(); ;) {
      const { done, value } = journey.next();
      if (done) return value;
      if (performance.now() - reportedAt > PROGRESS_INTERVAL_MS) {
        reportedAt = performance.now();
        this.send(new Event(PROGRESS));
      }
      await setImmediate();
    }
  }

  private announceStop(stop: Stop, stepReason: string): void {
    const body: DebugProtocol.StoppedEvent['body'] = {
      reason: stepReason,
      threadId: threadOf(this.run.frames[0]),
      allThreadsStopped: true,
    };
    const { kind, detail } = this.run.moments;
    if (stop.reason === 'step' && kind === 'transaction')
      body.description = `After a bus transaction: ${detail}`;
    if (stop.reason === 'pause') body.reason = 'pause';
    if (stop.reason === 'start')
      Object.assign(body, { reason: 'entry', description: 'At the start of the run' });
    if (stop.reason === 'end')
      Object.assign(body, { reason: 'pause', description: 'At the end of the run' });
    if (stop.reason === 'breakpoint')
      Object.assign(body, {
        reason: 'breakpoint',
        description: stop.hit.description,
        hitBreakpointIds: [stop.hit.id],
      });
    if (stop.reason === 'failure') {
      Object.assign(body, {
        reason: 'exception',
        description: stop.failure.kind,
        text: stop.failure.description,
      });
      this.send(new OutputEvent(`${failureReport(stop.failure).join('\n')}\n`, 'stderr'));
    }
    this.send(new Event('stopped', body));
  }

  private finish(): void {
    const result = this.run.result();
    this.end(runReport(result), hasPassed(result) ? 0 : 1);
  }

  private end(lines: string[], exitCode: number): void {
    this.send(new OutputEvent(`${lines.join('\n')}\n`, 'stdout'));
    this.send(new ExitedEvent(exitCode));
    this.send(new TerminatedEvent());
  }
}
