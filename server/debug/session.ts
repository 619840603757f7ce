import { DebugSession, InitializedEvent, OutputEvent, Response } from '@vscode/debugadapter';
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import type { Request } from '../../sim-core/debug/breakpoints';
import { Debugger, type Motion } from '../../sim-core/debug/debugger';
import { EvaluationError } from '../../sim-core/debug/evaluate';
import { threadsOf } from '../../sim-core/debug/threads';
import { relevantViews } from '../../sim-core/debug/views/views';
import { experimentOf } from '../../sim-core/experiment';
import { InputError } from '../../sim-core/host/files';
import { findFile, readSource } from '../../sim-core/host/library';
import { NodeFiles } from '../../sim-core/host/node-files';
import { failureReport } from '../../sim-core/reports/failure-report';
import type { Installation } from '../installation';
import { CAPABILITIES, FILTERS } from './capabilities';
import { canonical, Conventions } from './conventions';
import { Driver, placed } from './driver';
import type { DebugRequests, LaunchArguments } from './messages';

type Reply = object | void;
type Direction = 'forward' | 'backward';

export function startDebugAdapter(installation: Installation): void {
  new Session(installation).start(process.stdin, process.stdout);
}

/** Only translation: each request is a function from its arguments to the body of its response. */
class Session extends DebugSession {
  private launched?: Driver;
  /** What to do once the response has gone. */
  private afterwards?: () => Promise<void> | void;
  private conventions = new Conventions();

  private readonly requests: Record<string, (args: never) => Reply> = {
    initialize: (args: Dap.InitializeRequestArguments) => {
      this.conventions = new Conventions(args);
      return CAPABILITIES;
    },
    launch: (args: LaunchArguments) => this.launch(args),
    configurationDone: () => void (this.afterwards = () => this.driver.start()),
    disconnect: () => void (this.afterwards = () => this.shutdown()),

    setBreakpoints: ({
      source,
      lines = [],
      breakpoints = lines.map((line) => ({ line })),
    }: Dap.SetBreakpointsArguments) => {
      const file = canonical(this.conventions.ourPath(source.path ?? ''));
      const isInFile = (path: string): boolean => canonical(path) === file;
      return this.setBreakpoints(
        file,
        breakpoints.map((it) => ({
          ...it,
          target: { kind: 'line', isInFile, line: this.conventions.ourLine(it.line) },
        })),
      );
    },
    setFunctionBreakpoints: ({ breakpoints }: Dap.SetFunctionBreakpointsArguments) =>
      this.setBreakpoints(
        'names',
        breakpoints.map((it) => ({ ...it, target: { kind: 'name', name: it.name } })),
      ),
    setDataBreakpoints: ({ breakpoints }: Dap.SetDataBreakpointsArguments) =>
      this.setBreakpoints(
        'blocks',
        breakpoints.map((it) => ({ ...it, target: { kind: 'name', name: it.dataId } })),
      ),
    setExceptionBreakpoints: ({
      filters,
      filterOptions = [],
    }: Dap.SetExceptionBreakpointsArguments) => {
      const chosen = [...filters.map((filterId) => ({ filterId })), ...filterOptions];
      const unknown = chosen.find((it) => !Object.hasOwn(FILTERS, it.filterId));
      if (unknown) throw new InputError(`There is no filter '${unknown.filterId}'.`);
      return this.setBreakpoints(
        'events',
        chosen.map((it) => ({ ...it, target: { kind: it.filterId as keyof typeof FILTERS } })),
      );
    },
    dataBreakpointInfo: ({ variablesReference, name }: Dap.DataBreakpointInfoArguments) => {
      const address = this.driver.inspection.watchable(variablesReference, name);
      return {
        dataId: address ?? null,
        description: address ? `State of block ${address}` : "Only a block's state can be watched.",
      };
    },

    continue: () => (this.move('continue'), { allThreadsContinued: true }),
    reverseContinue: () => this.move('continue', 'backward'),
    next: (args: Dap.NextArguments) =>
      this.move(args.granularity === 'instruction' ? 'event' : 'over'),
    stepIn: (args: Dap.StepInArguments) =>
      this.move(args.granularity === 'instruction' ? 'event' : 'in'),
    stepOut: () => this.move('out'),
    stepBack: (args: Dap.StepBackArguments) =>
      this.move(args.granularity === 'instruction' ? 'event' : 'in', 'backward'),
    pause: () => this.driver.run.pause(),
    'teapot/step': ({ by, backward }: DebugRequests['teapot/step']['args']) => {
      this.driver.announceMove();
      this.move(by, backward ? 'backward' : 'forward');
    },

    threads: () => ({ threads: this.launched ? threadsOf(this.launched.run.machine) : [] }),
    stackTrace: ({ threadId, startFrame = 0, levels }: Dap.StackTraceArguments) => {
      const frames = this.driver.inspection
        .stack(threadId)
        .map((it) => this.conventions.theirFrame(it));
      return {
        stackFrames: frames.slice(startFrame, levels ? startFrame + levels : undefined),
        totalFrames: frames.length,
      };
    },
    scopes: ({ frameId }: Dap.ScopesArguments) => ({
      scopes: this.driver.inspection.scopes(frameId),
    }),
    variables: ({ variablesReference }: Dap.VariablesArguments) => ({
      variables: this.driver.inspection.variables(variablesReference),
    }),
    evaluate: ({ expression, frameId }: Dap.EvaluateArguments) =>
      this.driver.inspection.evaluate(expression, frameId),
    exceptionInfo: () => {
      const { stop } = this.driver.run;
      if (stop.reason !== 'failure') throw new InputError('The run has not failed.');
      const { failure } = stop;
      return {
        exceptionId: failure.kind,
        description: failure.description,
        breakMode: 'always',
        details: { stackTrace: failureReport(failure).slice(1).join('\n') },
      };
    },
    'teapot/view': (args: DebugRequests['teapot/view']['args']) =>
      this.driver.inspection.view(args),
    'teapot/relevantViews': () => ({ views: relevantViews(this.driver.run) }),
    'teapot/result': () => this.driver.run.result(),
  };

  constructor(private readonly installation: Installation) {
    super();
  }

  private get driver(): Driver {
    if (this.launched === undefined) throw new InputError('No scenario has been launched.');
    return this.launched;
  }

  protected override dispatchRequest(request: Dap.Request): void {
    const response: Dap.Response = new Response(request);
    this.afterwards = undefined;
    try {
      if (!Object.hasOwn(this.requests, request.command))
        throw new InputError(`'${request.command}' is not supported.`);
      response.body = this.requests[request.command]((request.arguments ?? {}) as never);
    } catch (error) {
      const isExpected = error instanceof InputError || error instanceof EvaluationError;
      const message = isExpected ? placed(error) : `The request failed: ${String(error)}`;
      // The text goes in a variable, so that braces in it are not taken for placeholders.
      const body = {
        error: {
          id: 1,
          format: '{_message}',
          variables: { _message: message },
          showUser: request.command === 'launch',
        },
      };
      Object.assign(response, { success: false, message, body });
    }
    this.sendResponse(response);
    this.runAfterwards();
  }

  private runAfterwards(): void {
    void this.afterwards?.();
  }

  private launch(args: LaunchArguments): void {
    if (typeof args.scenario !== 'string')
      throw new InputError(
        'The launch configuration needs "scenario": the path of a .scenario.yaml file.',
      );
    const files = new NodeFiles(this.installation.libraryRoot);
    const path = findFile(files, 'scenario', this.conventions.ourPath(args.scenario), '.');
    const experiment = experimentOf(readSource(files, path), files, args.set);
    const run = new Debugger(experiment, (text) =>
      this.sendEvent(new OutputEvent(`${text}\n`, 'console')),
    );
    if (experiment.scenario.settings.warming)
      this.sendEvent(
        new OutputEvent(
          'The debugger ignores `warming`, and simulates every reference.\n',
          'important',
        ),
      );
    this.launched = new Driver(run, args, (event) => this.sendEvent(event));
    // Breakpoints can be placed only now that the protocol is known.
    this.afterwards = () => this.sendEvent(new InitializedEvent());
  }

  private move(motion: Motion, direction: Direction = 'forward'): void {
    const { driver } = this;
    this.afterwards = () => driver.move(motion, direction);
  }

  private setBreakpoints(group: string, requests: Request[]): Reply {
    if (this.driver.launch.noDebug)
      return {
        breakpoints: requests.map(() => ({ verified: false, message: 'This run does not stop.' })),
      };
    const breakpoints = this.driver.run.breakpoints.set(group, requests);
    return {
      breakpoints: breakpoints.map(({ id, problem, line }) => ({
        id,
        verified: problem === undefined,
        message: problem,
        line: line && this.conventions.theirLine(line),
      })),
    };
  }
}
