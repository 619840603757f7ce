import { plural } from '../../compiler/diagnostics';
import { Fault, type Handler } from '../../compiler/ir/program';
import { Entry, Flag } from '../coherence/entries';
import { Halt } from '../coherence/halt';
import type { MemorySystem } from '../coherence/memory-system';
import { Message } from '../coherence/messages';
import { describeController, describeEvent, suspensionsOf } from '../coherence/narration';
import { NONE } from '../state/table';
import { Op } from '../workloads/workload';
import type { Machine } from './machine';
import { Status } from './processors';

const MAX_SENTENCES = 24;

/** Says who waits for what, and blames the controller that the others are most likely waiting on. */
export function explainDeadlock(machine: Machine): Halt {
  const { memory, processors, workload } = machine;
  const { entries } = memory;
  const stuck = new Set(
    processors.all.flatMap((_, node) =>
      awaitedBy(machine, node).flatMap((it) => holdingUp(memory, it)),
    ),
  );
  const waits = [...processorWaits(machine), ...[...stuck].map((it) => describeWait(memory, it))];
  if (waits.length > MAX_SENTENCES) {
    waits.push(`And ${waits.splice(MAX_SENTENCES).length} more.`);
  }
  if (stuck.size === 0) {
    const [node = 0] = [Status.AtLock, Status.Messaging, Status.AtBarrier]
      .map((status) => processors.all.findIndex((it) => it.status === status))
      .filter((it) => it >= 0);
    const description = 'The workload waits for something that it never does.';
    return new Halt('deadlock', description, { span: workload.origin?.(node), waits });
  }
  const entry = [...stuck].find((it) => entries.has(it, Flag.Home)) ?? [...stuck][0];
  const stalled = processors.all.filter((_, node) => awaitedBy(machine, node).length > 0).length;
  const description = `No message is in flight, yet ${plural(stalled, 'processor')} ${stalled === 1 ? 'is' : 'are'} stalled.`;
  const blocksFrame =
    !entries.has(entry, Flag.Stalled | Flag.Waiting | Flag.Home | Flag.Evicting) &&
    !entries.state(entry).transient;
  const span = blocksFrame
    ? entries.state(entry).definition
    : suspensionsOf(memory, entry).at(0)?.point.span;
  return new Halt('deadlock', description, { at: { entries, entry }, span, waits });
}

export function explainLivelock(machine: Machine, message: number): Halt {
  const { entries, messages, controllers } = machine.memory;
  const entry = entries.of(controllers.self, messages.get(message, Message.Block));
  const description =
    'Messages keep moving, but a million have been sent since a miss last completed.';
  const waits = processorWaits(machine).slice(0, MAX_SENTENCES);
  return new Halt('livelock', description, {
    at: { entries, entry },
    event: controllers.event,
    waits,
  });
}

export function awaitedBy({ memory: { entries }, processors }: Machine, node: number): number[] {
  const { status, entry } = processors.all[node];
  if (status === Status.Missed) return [entry];
  return status === Status.Operating
    ? entries.ofNode(node).filter((it) => entries.has(it, Flag.Waiting))
    : [];
}

function processorWaits({ memory, processors, workload }: Machine): string[] {
  const { entries, blocks } = memory;
  const atBarrier = processors.all.flatMap((it, node) =>
    it.status === Status.AtBarrier ? node : [],
  );
  const waits = processors.all.flatMap(({ status, entry, op, operands }, node) => {
    if (status === Status.AtLock) {
      const holder = processors.synchronisation.holder(operands.value);
      return `Node ${node} waits for the lock '${workload.lockName?.(operands.value)}', which node ${holder} holds.`;
    }
    if (status === Status.Messaging) {
      return op === Op.Send
        ? `Node ${node} waits for room to send to node ${operands.to}.`
        : `Node ${node} waits to receive a message.`;
    }
    if (status === Status.Operating)
      return `Node ${node} waits for ${op === Op.Raise ? operands.operation : 'a fence'} to end.`;
    if (status !== Status.Missed) return [];
    const address = blocks.address(
      entries.get(entry, Entry.Block),
      entries.get(entry, Entry.AccessWord),
    );
    const frame = entries.has(entry, Flag.Stalled)
      ? ''
      : ', and its cache has no frame for the block';
    return `Node ${node} waits to ${op === Op.Write ? 'write' : 'read'} ${address}${frame}.`;
  });
  if (atBarrier.length === 1) waits.push(`Node ${atBarrier[0]} waits at a barrier.`);
  if (atBarrier.length > 1) waits.push(`${plural(atBarrier.length, 'node')} wait at a barrier.`);
  return waits;
}

/** The entry that missed, or the blocks in its way, and every controller busy with the same block. */
function holdingUp(memory: MemorySystem, missed: number): number[] {
  const { entries, frames } = memory;
  const direct = entries.has(missed, Flag.Stalled | Flag.Waiting)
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
    .filter((it) => !onlyDefers(it))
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

function onlyDefers({ body }: Handler): boolean {
  return body.length === 1 && body[0].kind === 'effect' && body[0].effect === 'Enqueue';
}
