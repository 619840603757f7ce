import { join } from 'node:path';
import { PassThrough } from 'node:stream';
import { DebugClient } from '@vscode/debugadapter-testsupport';
import { Session as Adapter } from '../../server/debug/session';
import { CLI, folderWith, LIBRARY } from './paths';

/** Talks to the debug adapter as an editor would. It runs in this process, or else as `teapot dap`. */
export class Session {
  output = '';
  /** The bodies of the events that tell how the run came out, by name. */
  events = { exited: [], 'teapot/verdict': [], output: [] };

  constructor({ isSpawned = false } = {}) {
    this.isSpawned = isSpawned;
  }

  /** `launch` may be a function, for arguments that need `path`. */
  async start(files, launch = {}, conventions = undefined) {
    this.folder = folderWith({
      'adapter.cjs': `process.argv.push('dap'); require(${JSON.stringify(CLI)});`,
      ...files,
    });
    this.client = new DebugClient(process.execPath, this.path('adapter.cjs'), 'teapot');
    this.client.defaultTimeout = 30_000;
    if (this.isSpawned) await this.client.start();
    else this.connectInProcess();
    this.client.on('output', ({ body }) => (this.output += body.output));
    for (const [name, bodies] of Object.entries(this.events))
      this.client.on(name, ({ body }) => bodies.push(body));
    this.capabilities = (await this.client.initializeRequest(conventions)).body;
    await this.client.launchRequest({
      scenario: this.path('a.scenario.yaml'),
      ...(typeof launch === 'function' ? launch() : launch),
    });
  }

  connectInProcess() {
    const [requests, replies] = [new PassThrough(), new PassThrough()];
    const adapter = new Adapter({ libraryRoot: LIBRARY });
    adapter.setRunAsServer(true);
    adapter.start(requests, replies);
    // A pipe never answers before the writer has returned, and the client relies on that.
    const later = new PassThrough();
    replies.on('data', (data) => setImmediate(() => later.write(data)));
    this.client.connect(later, requests);
  }

  stop() {
    return this.client?.stop();
  }

  path(name) {
    return join(this.folder, name);
  }

  async ask(command, args) {
    return (await this.client.customRequest(command, args)).body;
  }

  async breakAt(name, ...breakpoints) {
    return (await this.ask('setBreakpoints', { source: { path: this.path(name) }, breakpoints }))
      .breakpoints;
  }

  /** Sends a request that moves the machine, and gives the top frame's line, or `ended`. */
  async move(command, args) {
    const events = ['stopped', 'terminated'];
    const arrival = new Promise((arrive) => events.forEach((it) => this.client.once(it, arrive)));
    await this.ask(command, { threadId: this.stopped?.threadId, ...args });
    const { event, body } = await arrival;
    events.forEach((it) => this.client.removeAllListeners(it));
    if (event === 'terminated') return 'ended';
    this.stopped = body;
    this.frames = (await this.ask('stackTrace', { threadId: body.threadId })).stackFrames;
    return this.frames[0].line;
  }

  begin() {
    return this.move('configurationDone');
  }

  async evaluate(expression, frame = 0) {
    return (await this.ask('evaluate', { expression, frameId: this.frames[frame].id })).result;
  }

  async scope(name, frame = 0) {
    const { scopes } = await this.ask('scopes', { frameId: this.frames[frame].id });
    const { variablesReference } = scopes.find((it) => it.name === name);
    const { variables } = await this.ask('variables', { variablesReference });
    return Object.defineProperty(
      Object.fromEntries(variables.map((it) => [it.name, it.value])),
      'reference',
      { value: variablesReference },
    );
  }

  /** The rows under the labels given, as `label: value`. */
  async view(view, labels = [], filter = {}) {
    const path = [];
    const rowsAt = async () => (await this.ask('teapot/view', { view, path, filter })).rows;
    for (const label of labels) path.push((await rowsAt()).find((it) => it.label === label).key);
    return (await rowsAt()).map((it) => `${it.label}: ${it.value ?? ''}`);
  }
}
