import { FRAME_POINT } from '../../compiler/backends/javascript/continuations';
import { NO_NODE } from '../../compiler/ir/types';
import type { Span } from '../../compiler/source';
import { Entry, type Entries } from './entries';
import type { MemorySystem } from './memory-system';
import { isMessage, Message } from './messages';

export function describeController(entries: Entries, entry: number): string {
  return `node ${entries.node(entry)}'s ${entries.title(entry)}`;
}

export function eventName(memory: MemorySystem, message: number): string {
  return memory.entries.layout.program.events[memory.messages.get(message, Message.Event)].name;
}

export function describeEvent(memory: MemorySystem, message: number): string {
  const name = eventName(memory, message);
  if (!isMessage(memory.messages.get(message, Message.Event))) return name;
  return `${name} from ${describeEnd(memory, message, Message.From)}`;
}

export function describeEnd(
  memory: MemorySystem,
  message: number,
  end: Message.From | Message.To,
): string {
  const { messages, entries } = memory;
  const controller = messages.get(message, end);
  if (controller === NO_NODE) return 'the bus';
  return entries.seating
    ? `the ${entries.seating.titleOf(controller)}`
    : `node ${memory.nodeAt(message, end)}`;
}

/** The `Suspend` whose continuation the entry's state holds, if it holds one. */
export function suspensionOf(
  { entries, controllers }: MemorySystem,
  entry: number,
): Span | undefined {
  const { continuations } = controllers;
  const { layout } = entries;
  const record = entry + Entry.Record;
  for (const [{ type }, offset] of layout.pack(entries.state(entry).parameters, 1)) {
    const handle = entries.table.words[record + offset];
    if (type.kind !== 'cont' || !continuations.isLive(handle, record)) continue;
    return layout.program.resumePoints[
      continuations.words[continuations.frameOf(handle) + FRAME_POINT]
    ].span;
  }
  return undefined;
}
