import { commands, debug, window, type DebugSession, type Disposable } from 'vscode';
import type {
  DebugRequests,
  Filter,
  ProgressEventName,
  ViewName,
} from '../../server/debug/messages';
import { DEBUG_TYPE } from './launching';
import { MachineView } from './machine-view';

const VIEWS: ViewName[] = ['directory', 'queues', 'network', 'predictor', 'parts'];
const PROGRESS: ProgressEventName = 'teapot/progress';

function activeSession(): DebugSession | undefined {
  return debug.activeDebugSession?.type === DEBUG_TYPE ? debug.activeDebugSession : undefined;
}

/** Gives nothing if there is no session, or if it ends before it answers. */
async function ask<Command extends keyof DebugRequests>(
  command: Command,
  args: DebugRequests[Command]['args'],
): Promise<DebugRequests[Command]['body'] | undefined> {
  try {
    return (await activeSession()?.customRequest(command, args)) as
      DebugRequests[Command]['body'] | undefined;
  } catch {
    return undefined;
  }
}

async function setContext(key: string, value: boolean): Promise<void> {
  await commands.executeCommand('setContext', `teapot.${key}`, value);
}

/** Views side by side are narrow, so those that a run cannot fill make way. */
async function showRelevantViews(): Promise<void> {
  // VS Code's own `debugType` outlives the session.
  await setContext('isDebugging', activeSession() !== undefined);
  const { views: relevant, hasBus = false } = (await ask('teapot/relevantViews', {})) ?? {};
  await setContext('hasBus', hasBus);
  for (const name of VIEWS) await setContext(`hides.${name}`, relevant?.includes(name) === false);
  if (relevant?.length)
    await commands.executeCommand(`teapot.${relevant[0]}.focus`, { preserveFocus: true });
}

/** `3`, `0x40`, or both. */
function parseFilter(text: string): Filter | undefined {
  const words = text.split(/[\s,]+/).filter((it) => it !== '' && !/^(node|block)$/i.test(it));
  const nodes = words.filter((it) => /^\d{1,4}$/.test(it));
  const blocks = words.filter((it) => /^0x[\da-f]{1,16}$/i.test(it));
  const isValid =
    nodes.length <= 1 && blocks.length <= 1 && nodes.length + blocks.length === words.length;
  return isValid
    ? { node: nodes.length > 0 ? Number(nodes[0]) : undefined, block: blocks.at(0) }
    : undefined;
}

/** The views, their filter, and the steps that the debug toolbar lacks. */
export function registerMachineViews(): Disposable[] {
  const views = VIEWS.map((name) => new MachineView(name, (args) => ask('teapot/view', args)));
  let filterText = '';
  const applyFilter = (text: string): void => {
    filterText = text;
    const filter = parseFilter(text) ?? {};
    void setContext('isFiltered', filter.node !== undefined || filter.block !== undefined);
    for (const view of views) view.reset(filter);
  };
  // A key can be bound to a step that the run does not allow, so a refusal is shown.
  const step = (command: string, args: DebugRequests['teapot/step']['args']): Disposable =>
    commands.registerCommand(`teapot.${command}`, () =>
      activeSession()?.customRequest('teapot/step', args),
    );
  return [
    ...views,
    debug.onDidChangeActiveDebugSession(() => {
      // One run's nodes and blocks mean nothing in another.
      applyFilter('');
      void showRelevantViews();
    }),
    debug.registerDebugAdapterTrackerFactory(DEBUG_TYPE, {
      createDebugAdapterTracker: () => ({
        onDidSendMessage({ event }: { event?: string }) {
          if (event === 'stopped' || event === PROGRESS) views.forEach((it) => it.update());
        },
      }),
    }),
    commands.registerCommand('teapot.filterViews', async () => {
      const text = await window.showInputBox({
        prompt: 'A node, an address with 0x, or both. Leave it empty to see everything',
        placeHolder: 'node 3 block 0x40',
        value: filterText,
        validateInput: (it) =>
          parseFilter(it) ? undefined : 'Write a node such as 3, an address such as 0x40, or both.',
      });
      if (text !== undefined) applyFilter(text);
    }),
    commands.registerCommand('teapot.clearFilter', () => applyFilter('')),
    step('nextEvent', { by: 'event' }),
    step('previousEvent', { by: 'event', backward: true }),
    step('nextTransaction', { by: 'transaction' }),
    step('previousTransaction', { by: 'transaction', backward: true }),
  ];
}
