import { Message, type Messages } from '../../model/messages';
import { NONE } from '../../engine/table';

/** Tempest's order. An engine that has no priorities ranks everything as a fault. */
export enum Rank {
  Fault,
  Timer,
  Message,
}

/** The events that arrived while an engine was busy: a queue for each rank. */
export class Inbox {
  size = 0;
  private readonly first = [NONE, NONE, NONE];
  private readonly last = [NONE, NONE, NONE];

  add(messages: Messages, message: number, rank: Rank): void {
    messages.link(message, NONE);
    if (this.first[rank] === NONE) this.first[rank] = message;
    else messages.link(this.last[rank], message);
    this.last[rank] = message;
    this.size++;
  }

  /** `NONE` if it is empty. */
  peek(): number {
    return this.first[Rank.Fault] || this.first[Rank.Timer] || this.first[Rank.Message];
  }

  take(messages: Messages): number {
    const message = this.peek();
    this.first[this.first.indexOf(message)] = messages.get(message, Message.Next);
    this.size--;
    return message;
  }
}
