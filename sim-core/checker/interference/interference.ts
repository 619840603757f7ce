/**
 * The partial-order reduction. Steps for different blocks commute, and one block can only delay
 * another: it stalls a processor, takes a frame, or has a message ahead in a channel. So any run, with
 * the other blocks' steps left out, is still a run, and the search may move one block at a time.
 *
 * That finds every failure but those that blocks cause together, by filling a channel or by blocking
 * queues. This module looks for states, one from each block, that might add up to such a failure.
 */
import type { TraceStep } from '../../model/trace-step';
import type { ProtocolSpace } from '../protocol-space';
import { type Search, STATES_PER_BUDGET_CHECK } from '../search';
import type { Shape } from '../shape';
import { UnitField } from '../tables';
import { ChannelShares } from './channel-shares';
import { QueueShares } from './queue-shares';
import type { Presence, Shares } from './shares';

/** A controller's own variables would let one block change what another does. */
export function hasIndependentBlocks({ model, slotByInstance }: Shape): boolean {
  return model.blocks > 1 && slotByInstance.size === 0;
}

/** Whether blocks might fail together within so many steps. It may say so wrongly, but never misses a case. */
export function mayInterfere(
  search: Search<TraceStep>,
  space: ProtocolSpace,
  steps: number,
  mayGoOn: () => boolean,
): boolean | 'incomplete' {
  const { store, levels } = search;
  const { tables } = space.memo;
  const kinds: Shares[] = [
    new ChannelShares(space),
    ...(tables.queues > 0 ? [new QueueShares(space)] : []),
  ];
  const scratch = space.start;
  for (let state = 0, depth = 0; state < store.count; state++) {
    if (state % STATES_PER_BUDGET_CHECK === 0 && !mayGoOn()) return 'incomplete';
    if (state === levels[depth + 1]) depth++;
    store.idsAt(state, scratch);
    for (const shares of kinds) noteWithRenamings(space, shares, scratch, depth);
  }
  return kinds.some((shares) => shares.mayFailWithin(steps));
}

/** A stored state stands for its renamings too. Those of a state that adds nothing have been noted already. */
function noteWithRenamings(
  space: ProtocolSpace,
  shares: Shares,
  first: Int32Array,
  depth: number,
): void {
  const { catalogue, tables } = space.memo;
  const pending = [first];
  for (const vector of pending) {
    const presence = presenceOf(space, vector, depth);
    if (presence === undefined || !shares.note(vector, presence)) continue;
    for (const swap of tables.swaps.keys()) pending.push(catalogue.orbits.renamed(vector, swap));
  }
}

/** Nothing, for a state with no message in flight. */
function presenceOf(space: ProtocolSpace, vector: Int32Array, depth: number): Presence | undefined {
  const { catalogue, tables } = space.memo;
  const channels = space.busyChannels(vector);
  if (channels.length === 0) return undefined;
  const [message] = catalogue.channel(channels[0], vector[channels[0]]);
  let stalled = 0;
  for (let slot = 0; slot < tables.unitSlots; slot++)
    stalled |= tables.rows[slot].words[vector[slot] * UnitField.Words + UnitField.Stalled];
  return { block: catalogue.packet(message).block, channels, stalled, depth };
}
