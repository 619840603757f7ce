import { Halt } from '../../coherence/halt';
import { CachableQueue, Hand, type Receiver } from '../../messaging/cachable-queue';
import { forever, repeatUntil, waitUntil, when } from '../../messaging/microcode';
import { HEADER_WORDS, packetOf, withValidBit, type Packet } from '../../messaging/packet';
import { cdrReceiver } from '../../messaging/transfers/cdr';
import type { InterfaceConfig, SideConfig } from '../../scenario/interface-schema';
import { Actor, explore, World, type Interleavings } from './interleavings';

/** The scenario's design is checked at the smallest size that can wrap, fill and straddle blocks. */
const ENTRY_WORDS = HEADER_WORDS + 2;
const BLOCK_WORDS = 4;
const QUEUE_WORDS = 3 * ENTRY_WORDS;

/** Payload words are of both parities, so that a stale one can pass for a valid bit of either sense. */
const PACKETS: Packet[] = [2, 1, 2, 0, 2, 2, 1, 2, 2].map((length, serial) =>
  packetOf(
    { from: 0, to: 1, process: 0 },
    Array.from({ length }, (_, at) => 100 * (serial + 1) + at + 1),
  ),
);

export interface InterfaceVerification extends Interleavings {
  format: 1;
  checked: string[];
  /** The part at fault. */
  part?: string;
}

/** Checks each side's queue, or the receive side's CDR, by running the simulator's own code for it. */
export function verifyInterface(ni: InterfaceConfig): InterfaceVerification {
  const checks = new Map<string, () => Interleavings>();
  for (const side of ['send', 'receive'] as const)
    if (ni[side].transfer === 'queue') checks.set(`the ${side} queue`, () => checkQueue(ni[side]));
  if (ni.receive.transfer === 'cdr') checks.set('the receive CDR', () => checkCdr(ni));
  const total: InterfaceVerification = {
    format: 1,
    verdict: 'ok',
    states: 0,
    transitions: 0,
    trace: [],
    checked: [...checks.keys()],
  };
  for (const [part, check] of checks) {
    const outcome = check();
    total.states += outcome.states;
    total.transitions += outcome.transitions;
    if (outcome.verdict !== 'ok')
      return { ...total, ...outcome, states: total.states, transitions: total.transitions, part };
  }
  return total;
}

/** Starts a receiver that never stops polling, and explores until it has had every packet, once and whole. */
function receiveAll(
  world: World,
  actor: Actor,
  hand: Hand,
  { poll, take }: Receiver,
): Interleavings {
  const progress = world.state.keep({ received: 0 });
  const compare = (): void => {
    const expected = PACKETS.at(progress.received++);
    if (expected === undefined)
      throw new Halt('lost-data', 'The receiver read a message that was never sent.');
    if (withValidBit(hand.packet, 0).join() !== expected.join()) {
      throw new Halt(
        'lost-data',
        `Message ${progress.received} should be [${expected.join(', ')}], but the receiver read [${withValidBit(hand.packet, 0).join(', ')}].`,
      );
    }
  };
  actor.start(forever([poll, when(() => hand.ready, [take, compare])]));
  return explore(world, () => progress.received === PACKETS.length);
}

function checkQueue(side: SideConfig): Interleavings {
  const world = new World();
  const [start, head, tail] = [QUEUE_WORDS, BLOCK_WORDS, BLOCK_WORDS].map((it) =>
    world.allocate(it),
  );
  const layout = {
    start,
    size: QUEUE_WORDS,
    head,
    tail,
    entryWords: ENTRY_WORDS,
    blockWords: BLOCK_WORDS,
  };
  const queue = new CachableQueue(world.state, side, layout, {
    resized: () => {},
    happened: () => {},
  });
  const [sender, receiver] = ['The sender', 'The receiver'].map((it) => new Actor(world, it));
  const data = world.state.keep({ sent: 0, out: new Hand(), into: new Hand() });
  const { checkRoom, put } = queue.sender(sender, data.out);
  sender.start(
    forever([
      waitUntil(() => data.sent < PACKETS.length),
      () => void (data.out.packet = [...PACKETS[data.sent++]]),
      repeatUntil(checkRoom, () => data.out.ready),
      put,
    ]),
  );
  const { poll, take, release } = queue.receiver(receiver, data.into);
  return receiveAll(world, receiver, data.into, { poll, take: [take, release] });
}

function checkCdr(ni: InterfaceConfig): Interleavings {
  const world = new World();
  const { state } = world;
  const processor = new Actor(world, 'The processor');
  const { hand, incoming } = state.keep({
    hand: new Hand(),
    incoming: PACKETS.map((it) => [...it]),
  });
  const node = {
    number: 0,
    context: { state, ni, entryWords: ENTRY_WORDS, blockWords: BLOCK_WORDS },
    registers: {
      define: (behaviour: World['registers'][number]) => world.registers.push(behaviour) - 1,
    },
    allocate: (_home: string, words: number) => world.allocate(words),
    addThread: () => new Actor(world, 'The device'),
    erase: (address: number) => void world.memory.fill(0, address, address + BLOCK_WORDS),
    isReplaced: () => {
      world.wasAsked = true;
      return world.isReplacing;
    },
  };
  const network = { buffers: [{ incoming }], remove: () => void incoming.shift() };
  const [receiver] = cdrReceiver({ node, network, processor, hand, arrived: () => {} }).receivers;
  return receiveAll(world, processor, hand, receiver);
}
