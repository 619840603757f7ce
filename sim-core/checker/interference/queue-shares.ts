import { keyOfWords } from '../keys';
import type { HeadLimit, ProtocolSpace } from '../protocol-space';
import { mayAddUpToFailure, type Presence, type Share, type Shares } from './shares';

interface QueueShare extends Share {
  /** The queue of each message in flight, in order. */
  messages: number[];
  /** In order too, and none repeated. */
  limits: HeadLimit[];
}

/** Which queues each block can have messages in, and what would block them. Together they may block every queue in use. */
export class QueueShares implements Shares {
  /** By block. */
  private readonly shares: Map<string, QueueShare>[];

  constructor(private readonly space: ProtocolSpace) {
    this.shares = space.memo.tables.homes.map(() => new Map<string, QueueShare>());
  }

  note(vector: Int32Array, { block, channels, stalled, depth }: Presence): boolean {
    const { catalogue, tables } = this.space.memo;
    const messages = channels.flatMap((slot) =>
      catalogue.channel(slot, vector[slot]).map(() => tables.queueBySlot[slot]),
    );
    const share = tidy({ stalled, depth, messages, limits: this.space.headLimits(vector) });
    const key = keyOf(share);
    if (this.shares[block].has(key)) return false;
    this.shares[block].set(key, share);
    return true;
  }

  mayFailWithin(steps: number): boolean {
    return mayAddUpToFailure(this.suspects(), steps, {
      add: (first, second) =>
        tidy({
          ...first,
          messages: [...first.messages, ...second.messages],
          limits: [...first.limits, ...second.limits],
        }),
      keyOf,
      fails: (sum) => isStuck(sum, NO_HELP),
    });
  }

  /** Strikes out each share that can move whatever the other blocks do, until none is left to strike. Usually none is left at all. */
  private suspects(): QueueShare[][] {
    let suspects = this.shares.map((ofBlock) => [...ofBlock.values()]);
    for (let before = Infinity; suspects.flat().length < before;) {
      before = suspects.flat().length;
      const worst = suspects.map(worstOf);
      suspects = suspects.map((shares, block) => {
        const others = worst.toSpliced(block, 1);
        const help = {
          messages: others.flatMap(({ messages }) => messages),
          limits: others.flatMap(({ limits }) => limits),
        };
        return shares.filter((share) => isStuck(share, help));
      });
    }
    return suspects;
  }
}

type Pressure = Pick<QueueShare, 'messages' | 'limits'>;

const NO_HELP: Pressure = { messages: [], limits: [] };

/** Whether each queue that has one of the first's messages can be blocked, by the two together. */
function isStuck(own: Pressure, help: Pressure): boolean {
  const isPassed =
    (blocked: number) =>
    ({ queue, watched, most }: HeadLimit): boolean =>
      queue === blocked && loadOf(own, watched) + loadOf(help, watched) > most;
  return own.messages.every(
    (queue) => own.limits.some(isPassed(queue)) || help.limits.some(isPassed(queue)),
  );
}

function loadOf({ messages }: Pressure, queue: number): number {
  return messages.reduce((load, other) => load + Number(other === queue), 0);
}

/** The highest load of each queue, and every limit. */
function worstOf(shares: readonly QueueShare[]): Pressure {
  const loads = new Map<number, number>();
  for (const share of shares)
    for (const queue of share.messages)
      loads.set(queue, Math.max(loads.get(queue) ?? 0, loadOf(share, queue)));
  return {
    messages: [...loads].flatMap(([queue, load]) => new Array<number>(load).fill(queue)),
    limits: distinct(shares.flatMap(({ limits }) => limits)),
  };
}

function tidy(share: QueueShare): QueueShare {
  return {
    ...share,
    messages: share.messages.toSorted((a, b) => a - b),
    limits: distinct(share.limits),
  };
}

function distinct(limits: readonly HeadLimit[]): HeadLimit[] {
  const compare = (a: HeadLimit, b: HeadLimit): number =>
    a.queue - b.queue || a.watched - b.watched || a.most - b.most;
  return limits
    .toSorted(compare)
    .filter((limit, at, sorted) => at === 0 || compare(limit, sorted[at - 1]) !== 0);
}

function keyOf({ stalled, messages, limits }: QueueShare): string {
  const words = [stalled, messages.length, ...messages];
  for (const { queue, watched, most } of limits) words.push(queue, watched, most);
  return keyOfWords(words);
}
