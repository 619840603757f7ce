import type { ProtocolSpace } from '../protocol-space';
import { mayAddUpToFailure, type Presence, type Share, type Shares } from './shares';

interface ChannelShare extends Share {
  messages: number;
}

/** How many messages each block can have in each channel. Together they may pass the checker's bound. */
export class ChannelShares implements Shares {
  /** By channel and then block. */
  private readonly shares: Map<number, ChannelShare>[][];

  constructor(private readonly space: ProtocolSpace) {
    const { channels, model } = space.memo.shape;
    this.shares = channels.map(() =>
      Array.from({ length: model.blocks }, () => new Map<number, ChannelShare>()),
    );
  }

  note(vector: Int32Array, { block, channels, stalled, depth }: Presence): boolean {
    const { catalogue, shape } = this.space.memo;
    let isNew = false;
    for (const slot of channels) {
      const messages = catalogue.channel(slot, vector[slot]).length;
      const known = this.shares[slot - shape.firstChannel][block];
      const key = stalled * (shape.model.queueBound + 1) + messages;
      if (known.has(key)) continue;
      known.set(key, { stalled, depth, messages });
      isNew = true;
    }
    return isNew;
  }

  mayFailWithin(steps: number): boolean {
    const { queueBound } = this.space.memo.shape.model;
    return this.shares.some((ofChannel) =>
      mayAddUpToFailure(
        ofChannel.map((ofBlock) => [...ofBlock.values()]),
        steps,
        {
          add: (first, second) => ({ ...first, messages: first.messages + second.messages }),
          keyOf: ({ stalled, messages }) => `${stalled} ${messages}`,
          fails: ({ messages }) => messages > queueBound,
        },
      ),
    );
  }
}
