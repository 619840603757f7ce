import { plural } from '../../../compiler/diagnostics';
import { Fault } from '../../../compiler/ir/program';
import { alwaysPutsOff } from '../../../compiler/ir/walk';
import { NONE } from '../../engine/table';
import { formatAddress } from '../../model/addresses';
import { Entry, Flag } from '../../model/entries';
import { Halt } from '../../model/halt';
import type { MemorySystem } from '../../model/memory-system';
import { Message } from '../../model/messages';
import { describeController, describeEvent, suspensionsOf } from '../../model/narration';
import { explainHolds, handlerOfHold } from '../../model/queue-waits';
import { Op, type Workload } from '../../workloads/workload';
import type { Jam } from '../part';
import type { Synchronisation } from './synchronisation';
import { Status, type Thread } from './thread';
import type { Threads } from './threads';

const MAX_SENTENCES = 24;
const BLAMED = [
  Status.Missed,
  Status.Stalled,
  Status.AtLock,
  Status.AtWord,
  Status.Asleep,
  Status.Messaging,
  Status.AtBarrier,
];

/** All that can be waiting when a machine stops. */
export interface Waiters {
  memory: MemorySystem;
  threads: Threads;
  /** The entries at which devices are stalled. */
  devices: readonly number[];
  synchronisation: Pick<Synchronisation, 'holder'>;
  workload: Workload;
}

/** Whether a thread waits for something other than its turn. */
export function isStuck({ status, isHandler }: Thread): boolean {
  return (
    status !== Status.Finished && status !== Status.Ready && !(isHandler && status === Status.Idle)
  );
}

/** Says who waits for what, and blames the controller that the others are most likely waiting on. */
export function explainDeadlock(waiters: Waiters, jam?: Jam): Halt {
  const { memory, workload } = waiters;
  const { entries } = memory;
  const threads = waiters.threads.all;
  const awaited = [...threads.flatMap((it) => awaitedBy(memory, it)), ...waiters.devices];
  const stuck = new Set(jam ? [] : awaited.flatMap((entry) => holdingUp(memory, entry)));
  const held = explainHolds(memory);
  const waits = [
    ...(held?.waits ?? []),
    ...processorWaits(waiters),
    ...(jam?.waits ?? []),
    ...[...stuck].map((it) => describeWait(memory, it)),
  ];
  if (waits.length > MAX_SENTENCES) {
    waits.push(`And ${waits.splice(MAX_SENTENCES).length} more.`);
  }
  if (held !== undefined) {
    const { entry, message } = held.blamed;
    return new Halt('deadlock', held.description, {
      at: { entries, entry },
      event: memory.messages.get(message, Message.Event),
      span: handlerOfHold(memory, held.blamed)?.header,
      waits,
    });
  }
  if (stuck.size === 0) {
    const [id = 0] = BLAMED.flatMap(
      (status) => threads.find((it) => it.status === status)?.id ?? [],
    );
    const description = jam?.description ?? 'The workload waits for something that it never does.';
    return new Halt('deadlock', description, { span: workload.origin?.(id), waits });
  }
  const entry = [...stuck].find((it) => entries.has(it, Flag.Home)) ?? [...stuck][0];
  const stalled = threads.filter((it) => awaitedBy(memory, it).length > 0).length;
  const who =
    stalled === 0
      ? 'a device is'
      : `${plural(stalled, 'processor')} ${stalled === 1 ? 'is' : 'are'}`;

  const blocksFrame =
    !entries.has(entry, Flag.Stalled | Flag.Waiting | Flag.Home | Flag.Evicting) &&
    !entries.state(entry).transient;
  const cause =
    blocksFrame &&
    entries.has(entry, Flag.HasFrame) &&
    !memory.controllers.handles(entry, Fault.EVICT)
      ? ` A cache is full, and ${entries.state(entry).name} has no handler for EVICT.`
      : '';
  const description = `No message is in flight, yet ${who} stalled.${cause}`;
  const span = blocksFrame
    ? entries.state(entry).definition
    : suspensionsOf(memory, entry).at(0)?.point.span;
  return new Halt('deadlock', description, { at: { entries, entry }, span, waits });
}

export function explainLivelock(waiters: Waiters, message: number): Halt {
  const { entries, messages, controllers } = waiters.memory;
  const entry = entries.of(controllers.self, messages.get(message, Message.Block));
  const description =
    'Messages keep moving, but a million have been sent since a miss last completed.';
  const waits = processorWaits(waiters).slice(0, MAX_SENTENCES);
  return new Halt('livelock', description, {
    at: { entries, entry },
    event: controllers.event,
    waits,
  });
}

export function awaitedBy({ entries }: MemorySystem, { status, entry, node }: Thread): number[] {
  if (status === Status.Missed || status === Status.Stalled) return [entry];
  if (status === Status.Held && entry !== NONE) return [entry];
  if (status === Status.Held)
    return entries.ofNode(node).filter((it) => entries.state(it).transient);
  return status === Status.Operating
    ? entries.ofNode(node).filter((it) => entries.has(it, Flag.Waiting))
    : [];
}

export function processorWaits(waiters: Waiters): string[] {
  const { all, contexts } = waiters.threads;
  const nameOf = ({ id, node, isHandler }: Thread): string => {
    if (isHandler) return `Node ${node}'s message handler`;
    return contexts ? `Thread ${id}, on node ${node},` : `Node ${id}`;
  };
  const atBarrier = all.filter((it) => it.status === Status.AtBarrier);
  const waits = all.flatMap((thread) => {
    const wait =
      thread.status === Status.AtBarrier && atBarrier.length > 1
        ? undefined
        : describeThreadWait(waiters, thread);
    return wait === undefined ? [] : `${nameOf(thread)} ${wait}.`;
  });
  if (atBarrier.length > 1)
    waits.push(`${plural(atBarrier.length, contexts ? 'thread' : 'node')} wait at a barrier.`);
  return waits;
}

function describeThreadWait(
  { memory, synchronisation, workload }: Waiters,
  thread: Thread,
): string | undefined {
  const { status, entry, op, operands } = thread;
  const address = formatAddress(operands.high, operands.low & ~3);
  switch (status) {
    case Status.Ready:
      return thread.isSwitchedOut ? 'waits for its turn on the processor' : undefined;
    case Status.AtBarrier:
      return 'waits at a barrier';
    case Status.AtLock:
      return `waits for the lock '${workload.lockName?.(operands.value)}', which node ${synchronisation.holder(operands.value)} holds`;
    case Status.AtWord:
      return `waits for ${address} to be filled`;
    case Status.Asleep:
      return 'sleeps until it is woken';
    case Status.Messaging:
      if (op === Op.Device) return `waits in ${operands.operation}`;
      return op === Op.Send
        ? `waits for room to send to node ${operands.to}`
        : 'waits to receive a message';
    case Status.Operating:
      return `waits for ${op === Op.Raise ? operands.operation : 'a fence'} to end`;
    case Status.Held:
      return `waits for its turn at ${address}`;
    case Status.Stalled:
      return `waits for block ${memory.blocks.address(memory.entries.get(entry, Entry.Block))}, with its window held up`;
    case Status.Missed: {
      const hasFrame = memory.entries.has(entry, Flag.Stalled) || isHeld(memory, entry);
      const doer = memory.entries.hasProcessor(entry) ? '' : ` for ${operands.operation}`;
      return `waits${doer} to ${thread.miss === 'readMiss' ? 'read' : 'write'} ${address}${hasFrame ? '' : ', and its cache has no frame for the block'}`;
    }
    case Status.Idle:
    case Status.Finished:
      return undefined;
  }
}

function isHeld({ queues, messages }: MemorySystem, entry: number): boolean {
  return (
    queues?.holds.some((hold) => hold.entry === entry && !messages.wasSent(hold.message)) === true
  );
}

/** The entry that missed, or the blocks in its way, and every controller busy with the same block. */
function holdingUp(memory: MemorySystem, missed: number): number[] {
  const { entries, frames } = memory;
  const direct =
    entries.has(missed, Flag.Stalled | Flag.Waiting) || isHeld(memory, missed)
      ? [missed]
      : frames.holders(missed);
  return direct.flatMap((entry) => [
    entry,
    ...entries
      .ofBlock(entries.get(entry, Entry.Block))
      .filter((it) => entries.state(it).transient || entries.get(it, Entry.Deferred) !== NONE),
  ]);
}

function describeWait(memory: MemorySystem, entry: number): string {
  const { entries, messages, blocks, controllers } = memory;
  const state = entries.state(entry);
  const awaited = state.handlers
    .filter((it) => !alwaysPutsOff(it.body))
    .flatMap((it) => it.events)
    .filter((it) => it.isMessage);
  const deferred = messages.queueFrom(entries.get(entry, Entry.Deferred));
  const clauses = [];
  if (state.transient) {
    if (awaited.length > 0) clauses.push(`waits for ${awaited.map((it) => it.name).join(' or ')}`);
  } else if (entries.has(entry, Flag.Stalled | Flag.Waiting)) {
    if (deferred.length === 0) clauses.push('has not called WakeUp');
  } else if (entries.has(entry, Flag.Evicting)) {
    clauses.push('kept its frame after EVICT');
  } else if (entries.has(entry, Flag.HasFrame) && !controllers.handles(entry, Fault.EVICT)) {
    clauses.push('has no handler for EVICT');
  }
  if (deferred.length > 0) {
    clauses.push(`has deferred ${deferred.map((it) => describeEvent(memory, it)).join(', ')}`);
  }
  const address = blocks.address(entries.get(entry, Entry.Block));
  const subject = `For block ${address}, ${describeController(entries, entry)} is in ${state.name}`;
  return `${[subject, ...clauses].join(', and ')}.`;
}
