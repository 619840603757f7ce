import { Transfer, type Event } from '../../compiler/ir/program';
import { indexBounds, MY_COLUMN, MY_ROW, type Type } from '../../compiler/ir/types';
import { WORD_BYTES } from '../coherence/addresses';
import type { MemorySystem } from '../coherence/memory-system';
import { Data, Message } from '../coherence/messages';
import type { MachineConfig } from '../scenario/machine-schema';
import type { MachineState } from '../state/machine-state';

export interface TrafficResult {
  bytes: number;
  /** These three are parts of `bytes`, under a directory protocol. */
  toHomeBytes?: number;
  fromHomeBytes?: number;
  localBytes?: number;
  rowOperations?: number;
  columnOperations?: number;
}

/** A payload's width on the wire. A node's number fits in the header, as in the papers' tables. */
function bitsOf(type: Type, nodes: number): number {
  if (type.kind === 'array')
    return indexBounds(type.index, nodes).count * bitsOf(type.element, nodes);
  if (type.kind === 'nodeset') return nodes;
  return type.kind === 'bool'
    ? 1
    : type.kind === 'node' || type.kind === 'unit'
      ? 0
      : 8 * WORD_BYTES;
}

/** Returns the figures, which grow as the machine runs. */
export function measureTraffic(
  state: MachineState,
  memory: MemorySystem,
  { blockBytes, network, nodes }: MachineConfig,
): () => TrafficResult {
  const { signals, messages, entries } = memory;
  const { organisation, events } = entries.layout.program;
  const sums = state.keep({
    bytes: 0,
    toHomeBytes: 0,
    fromHomeBytes: 0,
    localBytes: 0,
    rowOperations: 0,
    columnOperations: 0,
  });
  const sizeOf = ({ payload }: Event): number =>
    network.headerBytes +
    Math.ceil(payload.reduce((sum, it) => sum + bitsOf(it.type, nodes), 0) / 8);
  const sizes = events.map(sizeOf);
  if (organisation === 'bus') {
    signals.transacted.push((_entry, transfer) => {
      sums.bytes +=
        network.headerBytes +
        (transfer === Transfer.invalidate
          ? 0
          : transfer === Transfer.update
            ? WORD_BYTES
            : blockBytes);
    });
    return () => ({ bytes: sums.bytes });
  }
  signals.sent.push((_entry, message) => {
    const bytes =
      sizes[messages.get(message, Message.Event)] +
      (messages.data(message) === Data.None ? 0 : blockBytes);
    const home = entries.homeController(messages.get(message, Message.Block));
    const to = messages.get(message, Message.To);
    sums.bytes += bytes;
    if (to === home) sums.toHomeBytes += bytes;
    else if (messages.get(message, Message.From) === home) sums.fromHomeBytes += bytes;
    if (memory.nodeAt(message, Message.From) === memory.nodeAt(message, Message.To))
      sums.localBytes += bytes;
    if (to === MY_ROW) sums.rowOperations++;
    if (to === MY_COLUMN) sums.columnOperations++;
  });
  return () => {
    const { bytes, rowOperations, columnOperations, ...parts } = sums;
    return organisation === 'grid'
      ? { bytes, rowOperations, columnOperations }
      : { bytes, ...parts };
  };
}
