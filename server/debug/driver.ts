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
import { InputError } from '../../sim-core/input-error';
import { failureReport } from '../../sim-core/reports/failure-report';
import { runReport } from '../../sim-core/reports/run-report';
import { Inspection } from './inspection';
import type { LaunchArguments, ProgressEventName, VerdictEvent } from './messages';
import type { Sources } from './sources';
import { describeStop } from './stops';

const PROGRESS: ProgressEventName = 'teapot/progress';
const VERDICT: VerdictEvent['event'] = 'teapot/verdict';
const PROGRESS_INTERVAL_MS = 500;

export function placed({ place, message }: Pick<InputError, 'place' | 'message'>): string {
  return place ? `${place.file}:${place.line}: ${message}` : message;
}

/** Moves the machine without blocking the adapter, and tells the client where it stops. */
export class Driver {
  inspection: Inspection;
  private isMoving = false;
  /** Set once the run has reached its end or a failure. */
  private exitCode?: number;
  private hasExited = false;

  constructor(
    readonly run: Debugger,
    readonly launch: LaunchArguments,
    readonly sources: Sources,
    private readonly send: (event: DebugProtocol.Event) => void,
  ) {
    this.inspection = new Inspection(run, sources);
  }

  start(): Promise<void> {
    const { stopOnEntry, noDebug } = this.launch;
    const stops = stopOnEntry === 'auto' ? this.run.breakpoints.isEmpty : stopOnEntry;
    return stops && !noDebug ? this.move('in', 'forward', 'entry') : this.move('continue');
  }

  /** A client that leaves from the end of the run, or from a failure, is still owed the exit code. */
  exit(): void {
    if (this.exitCode === undefined || this.hasExited) return;
    this.hasExited = true;
    this.send(new ExitedEvent(this.exitCode));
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
    this.inspection = new Inspection(run, this.sources);
    try {
      const stop = await this.follow(run.move(motion, direction));
      const { verdict } = run;
      if (verdict && this.exitCode === undefined)
        this.announceVerdict(verdict.hasPassed ? 0 : 1, verdict.summary);
      const isOver =
        stop.reason === 'end'
          ? !launch.stopAtEnd || launch.noDebug
          : stop.reason === 'failure' && launch.noDebug;
      if (!isOver) return this.announceStop(stop, stepReason);
      // No stop will show the fault, and the console may be out of sight.
      if (verdict?.hasPassed === false) this.print([verdict.summary], 'important');
      this.finish();
    } catch (error) {
      const message =
        error instanceof InputError ? placed(error) : `The run stopped: ${String(error)}`;
      this.announceVerdict(2, message);
      this.print([message], 'important');
      this.terminate();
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
    const { run } = this;
    if (stop.reason === 'failure') this.print(failureReport(stop.failure), 'stderr');
    const body: DebugProtocol.StoppedEvent['body'] = {
      ...describeStop(run, stepReason),
      threadId: threadOf(run.frames[0]),
      allThreadsStopped: true,
    };
    this.send(new Event('stopped', body));
  }

  private announceVerdict(exitCode: number, summary: string): void {
    this.exitCode = exitCode;
    const body: VerdictEvent['body'] = { outcome: exitCode === 0 ? 'passed' : 'failed', summary };
    this.send(new Event(VERDICT, body));
  }

  private finish(): void {
    // What the protocol printed is in the console already.
    this.print(runReport({ ...this.run.result(), output: undefined }), 'stdout');
    this.terminate();
  }

  private terminate(): void {
    this.exit();
    this.send(new TerminatedEvent());
  }

  private print(lines: string[], category: 'stdout' | 'stderr' | 'important'): void {
    this.send(new OutputEvent(`${this.sources.reword(lines.join('\n'))}\n`, category));
  }
}
