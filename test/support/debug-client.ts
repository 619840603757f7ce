import { join } from 'node:path';
import { DebugClient } from '@vscode/debugadapter-testsupport';
import { CLI, folderWith } from './paths';

/** Talks to `teapot dap` as an editor would. */
export class Session {
  output = '';

  async start(files, launch = {}, conventions = undefined) {
    this.folder = folderWith({
      'adapter.cjs': `process.argv.push('dap'); require(${JSON.stringify(CLI)});`,
      ...files,
    });
    this.client = new DebugClient(process.execPath, this.path('adapter.cjs'), 'teapot');
    this.client.defaultTimeout = 30_000;
    await this.client.start();
    this.client.on('output', ({ body }) => (this.output += body.output));
    this.capabilities = (await this.client.initializeRequest(conventions)).body;
    await this.client.launchRequest({ scenario: this.path('a.scenario.yaml'), ...launch });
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
