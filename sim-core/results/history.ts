import { locate } from '../../compiler/source';
import { Entry } from '../coherence/entries';
import { Data, Message } from '../coherence/messages';
import { describeEvent, eventName } from '../coherence/narration';
import type { Machine } from '../machine/machine';
import type { HistoryItem } from './result';

const MAX_ITEMS = 20;
const MAX_SENDS_SHOWN = 6;

/** Keeps the last things that happened to one block. The list fills as the machine runs. */
export function recordHistory(machine: Machine, block: number): HistoryItem[] {
  const { memory } = machine;
  const { entries, messages, blocks, signals } = memory;
  const items: HistoryItem[] = [];
  let running: HistoryItem | undefined;
  let sends: string[] = [];
  let lastAccess = '';

  const concerns = (entry: number): boolean => entries.get(entry, Entry.Block) === block;
  const add = (
    entry: number,
    role: HistoryItem['role'],
    text: string,
    line?: number,
  ): HistoryItem => {
    const item = { cycle: machine.cycle, node: entries.node(entry), role, text, line };
    if (items.push(item) > MAX_ITEMS) items.shift();
    return item;
  };

  signals.handling.push((entry, message, handler) => {
    if (!concerns(entry)) return;
    const { state, header } = entries.layout.program.handlers[handler];
    running = add(
      entry,
      entries.role(entry),
      `${describeEvent(memory, message)} in ${state.name}`,
      locate(header).line,
    );
    sends = [];
    lastAccess = '';
  });
  signals.sent.push((entry, message) => {
    if (!concerns(entry)) return;
    const data = messages.data(message) === Data.None ? '' : ' with data';
    sends.push(
      `${eventName(memory, message)}${data} to node ${memory.nodeAt(message, Message.To)}`,
    );
  });
  signals.handled.push((entry, _message, handler, deferred) => {
    if (!concerns(entry) || running === undefined) return;
    const state = entries.state(entry);
    if (sends.length > MAX_SENDS_SHOWN) sends.push(`${sends.splice(MAX_SENDS_SHOWN).length} more`);
    if (state !== entries.layout.program.handlers[handler].state)
      running.text += ` → ${state.name}`;
    if (deferred) running.text += '; deferred';
    if (sends.length > 0) running.text += `; sent ${sends.join(', ')}`;
  });
  signals.accessed.push((entry, isWrite, word, value) => {
    if (!concerns(entry)) return;
    // A run of hits by one processor would crowd out the messages, so only its last is kept.
    const access = `${entry} ${isWrite}`;
    if (access === lastAccess) items.pop();
    lastAccess = access;
    const address = blocks.address(block, word);
    add(
      entry,
      'processor',
      isWrite ? `wrote ${value} to ${address}` : `read ${value} from ${address}`,
    );
  });
  return items;
}
