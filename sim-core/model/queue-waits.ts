/** Puts into words who waits at which queue's head, and for what. */
import { nextStates } from '../../compiler/ir/flow';
import type { Event, Handler, Program } from '../../compiler/ir/program';
import {
  alwaysPutsOff,
  expressionsIn,
  routinesReachedFrom,
  statementsReachedFrom,
} from '../../compiler/ir/walk';
import { NONE } from '../engine/table';
import { NO_HANDLER } from './built-ins';
import { Entry, Flag } from './entries';
import type { Hold } from './input-queues';
import type { MemorySystem } from './memory-system';
import { Message } from './messages';
import { addressOf, describeController, describeEvent } from './narration';

export interface QueueDeadlock {
  description: string;
  waits: string[];
  /** One that is in the cycle, if there is a cycle. */
  blamed: Hold;
}

/** "Forwards at node 1's cache". */
function describeQueue({ entries }: MemorySystem, queue: number): string {
  const { topology, layout } = entries;
  const instance = Math.floor(queue / topology.networks);
  const { name } = topology.kindOfInstance(instance);
  return `${layout.program.networks[queue % topology.networks].name} at node ${instance % topology.nodes}'s ${name}`;
}

/** Finishes a sentence whose subject is the event. */
export function describeHold(memory: MemorySystem, { entry, message, fullQueue }: Hold): string {
  const { entries, messages, frames } = memory;
  if (fullQueue !== undefined) return `waits for room in ${describeQueue(memory, fullQueue)}`;
  const isMiss = !messages.wasSent(message) && entries.has(entry, Flag.Reading | Flag.Writing);
  return isMiss && !entries.has(entry, Flag.HasFrame | Flag.Home) && frames.isFull(entry)
    ? 'waits for a frame, whose EVICT stalls'
    : `stalls in ${entries.state(entry).name}`;
}

export function handlerOfHold(
  { entries, messages, controllers }: MemorySystem,
  { entry, message }: Pick<Hold, 'entry' | 'message'>,
): Handler | undefined {
  const handler = controllers.handlerOf(entry, messages.get(message, Message.Event));
  return handler === NO_HANDLER ? undefined : entries.layout.program.handlers[handler];
}

/** For a machine that has come to rest. Nothing, if no event is held. */
export function explainHolds(memory: MemorySystem): QueueDeadlock | undefined {
  const { queues, messages, entries } = memory;
  if (queues === undefined || queues.holds.length === 0) return undefined;
  const heads = new Map(
    queues.holds
      .filter(({ message }) => messages.wasSent(message))
      .map((hold) => [queues.queueOf(hold.message), hold]),
  );
  const queued = [...heads.keys()].flatMap((queue) => queues.messagesIn(queue));
  const awaited = new Map(queues.holds.map((hold) => [hold, awaitedBy(memory, hold, queued)]));
  const nextOf = (hold: Hold): Hold | undefined => {
    const message = awaited.get(hold);
    const queue = hold.fullQueue ?? (message === undefined ? undefined : queues.queueOf(message));
    return queue === undefined ? undefined : heads.get(queue);
  };
  const cycle = findCycle([...heads.values()], nextOf);
  const queueName = (message: number): string => describeQueue(memory, queues.queueOf(message));

  const sentence = (hold: Hold): string => {
    const { entry, message } = hold;
    const place = messages.wasSent(message)
      ? `the head of ${queueName(message)}`
      : describeController(entries, entry);
    const needed = awaited.get(hold);
    const cause =
      needed === undefined
        ? ''
        : `. It waits for ${describeMessage(memory, needed)}, which is ${queues.isHead(needed) ? 'at' : 'behind'} the head of ${queueName(needed)}`;
    return `At ${place}, ${describeEvent(memory, message)} for ${addressOf(memory, entry)} ${describeHold(memory, hold)}${cause}.`;
  };
  const holds = [...new Set([...cycle, ...heads.values(), ...queues.holds])];
  const names = [...cycle, ...cycle.slice(0, 1)].map(({ message }) => queueName(message));
  return {
    description:
      cycle.length > 0
        ? `No message can be handled, because of this cycle of queues: ${names.join(' → ')}.`
        : 'An event is stalled, and nothing that could let it go on is in flight.',
    waits: holds.map(sentence),
    blamed: holds[0],
  };
}

function describeMessage(memory: MemorySystem, message: number): string {
  return `${describeEvent(memory, message)} for ${memory.blocks.address(memory.messages.get(message, Message.Block))}`;
}

/** The queued message that is most likely to end a stall. A stall does not say what it waits for. */
function awaitedBy(
  memory: MemorySystem,
  hold: Hold,
  queued: readonly number[],
): number | undefined {
  if (hold.fullQueue !== undefined) return undefined;
  const { entries, messages } = memory;
  const { program } = entries.layout;
  const stalled = handlerOfHold(memory, hold);
  const isForResource = stalled !== undefined && readsControllerVariables(stalled);
  const waiter = entries.get(hold.entry, Entry.Controller);
  const rankOf = (message: number): number => {
    const [to, block] = [messages.get(message, Message.To), messages.get(message, Message.Block)];
    const event = program.events[messages.get(message, Message.Event)];
    const isHere = entries.instanceAt(to, block) === entries.instanceOf(hold.entry);
    const isSameBlock = block === entries.get(hold.entry, Entry.Block);
    const entry = entries.table.find(to, block);
    const handler = entry === NONE ? undefined : handlerOfHold(memory, { entry, message });
    const endsWait =
      handler !== undefined && handler.state.transient && nextStates(program, handler).length > 0;
    const mayRun = handler !== undefined && !alwaysPutsOff(handler.body);
    const isAnswered = isSameBlock && !isHere && mayBeAnswered(program, event);
    const likelihoods = [
      endsWait && isHere && isSameBlock,
      isAnswered && nodesNamedBy(memory, message).includes(waiter),
      endsWait && isHere && isForResource,
      endsWait && isSameBlock,
      isAnswered,
      isHere && isForResource && mayRun && !memory.queues?.isHead(message),
      isHere && isSameBlock && mayRun,
    ];
    return likelihoods.indexOf(true);
  };
  const ranks = new Map(
    queued.map((message) => [message, message === hold.message ? -1 : rankOf(message)]),
  );
  return [...ranks]
    .filter(([, rank]) => rank >= 0)
    .sort(([, a], [, b]) => a - b)
    .at(0)?.[0];
}

function mayBeAnswered({ handlers }: Program, event: Event): boolean {
  return handlers.some(
    ({ events, body }) =>
      events.includes(event) && statementsReachedFrom(body).some(({ kind }) => kind === 'send'),
  );
}

/** Its sender, and the nodes in its payload. */
function nodesNamedBy({ entries: { layout }, messages }: MemorySystem, message: number): number[] {
  const { payload } = layout.program.events[messages.get(message, Message.Event)];
  const nodes = [...layout.pack(payload, message + Message.Payload)].filter(
    ([{ type }]) => type.kind === 'node',
  );
  return [
    messages.get(message, Message.From),
    ...nodes.map(([, address]) => messages.table.words[address]),
  ];
}

function readsControllerVariables({ body }: Handler): boolean {
  return expressionsIn(
    body.concat(...routinesReachedFrom(body).map((routine) => routine.body)),
  ).some(
    (expression) => expression.kind === 'variable' && expression.variable.storage === 'controller',
  );
}

function findCycle(starts: readonly Hold[], nextOf: (hold: Hold) => Hold | undefined): Hold[] {
  for (const start of starts) {
    const path: Hold[] = [];
    let hold: Hold | undefined = start;
    for (; hold !== undefined && !path.includes(hold); hold = nextOf(hold)) path.push(hold);
    if (hold !== undefined) return path.slice(path.indexOf(hold));
  }
  return [];
}
