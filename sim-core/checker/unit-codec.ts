import {
  type Continuations,
  FRAME_POINT,
  FRAME_SAVED,
  NO_CONTINUATION,
} from '../../compiler/backends/javascript/continuations';
import { uses } from '../../compiler/ir/flow';
import { NONE } from '../engine/table';
import { type Entries, Entry, Flag } from '../model/entries';
import { Data, Message, type Messages } from '../model/messages';
import type { SharedVariables } from './commons';
import { Access, type Local, type Packet, rewrite } from './unit';

/** Moves the checker's canonical values into and out of the simulator's tables. */
export class UnitCodec {
  private readonly keepsUse: boolean;

  constructor(
    private readonly entries: Entries,
    private readonly messages: Messages,
    private readonly continuations: Continuations,
    private readonly blocks: readonly number[],
  ) {
    this.keepsUse = uses(entries.layout.program, 'WasUsed');
  }

  entryOf(block: number, controller: number): number {
    return this.entries.of(controller, this.blocks[block]);
  }

  stall(entry: number, access: Access, word: number): void {
    this.entries.table.words[entry + Entry.AccessWord] = word;
    if (access === Access.Operation) this.entries.mark(entry, Flag.Waiting);
    else if (access !== Access.None)
      this.entries.mark(
        entry,
        Flag.Stalled | (access === Access.Read ? Flag.Reading : Flag.Writing),
      );
    this.entries.table.words[entry + Entry.AccessValue] = Math.max(0, access - Access.Write0);
  }

  load(block: number, local: Local): number {
    const { entries, continuations, messages } = this;
    const { layout } = entries;
    const { states, variables, resumePoints } = layout.program;
    const entry = this.entryOf(block, local.controller);
    const record = entry + Entry.Record;
    const handles = local.frames.map((it) => continuations.capture(it.point, record));
    const live = { continuation: (value: number) => handles[value - 1] ?? NO_CONTINUATION };
    local.frames.forEach(({ point, saved }, at) =>
      continuations.words.set(
        rewrite(layout, resumePoints[point].saved, saved, 0, live),
        continuations.frameOf(handles[at]) + FRAME_SAVED,
      ),
    );
    const { words } = entries.table;
    words[record] = local.state;
    words.set(
      rewrite(layout, states[local.state].parameters, local.parameters, 0, live),
      record + 1,
    );
    words.set(rewrite(layout, variables, local.variables, 0, live), record + layout.variablesStart);
    words[entry + Entry.Tag] = local.tag;
    words.set(local.data, entry + entries.bytes);
    words[entry + Entry.Flags] =
      (words[entry + Entry.Flags] & Flag.Home) | Flag.HasBytes | (local.isUsed ? Flag.Used : 0);
    words[entry + Entry.Deferred] = local.deferred.reduceRight((next, packet) => {
      const message = this.makeMessage(packet);
      messages.link(message, next);
      return message;
    }, NONE);
    this.stall(entry, local.stalledOn, local.word);
    return entry;
  }

  /** Frees the entry's messages and continuations as it reads them. */
  save(block: number, controller: number): Local {
    const { entries, continuations, messages } = this;
    const { layout } = entries;
    const entry = this.entryOf(block, controller);
    const record = entry + Entry.Record;
    const { words } = entries.table;
    const handles: number[] = [];
    const canonical = {
      continuation(handle: number): number {
        if (!continuations.isLive(handle, record)) return 0;
        return handles.indexOf(handle) + 1 || handles.push(handle);
      },
    };
    const parameters = rewrite(
      layout,
      entries.state(entry).parameters,
      words,
      record + 1,
      canonical,
    );
    const variables = rewrite(
      layout,
      layout.program.variables,
      words,
      record + layout.variablesStart,
      canonical,
    );
    const frames = [];
    for (const handle of handles) {
      const frame = continuations.frameOf(handle);
      const point = continuations.words[frame + FRAME_POINT];
      frames.push({
        point,
        saved: rewrite(
          layout,
          layout.program.resumePoints[point].saved,
          continuations.words,
          frame + FRAME_SAVED,
          canonical,
        ),
      });
    }
    for (const handle of handles) continuations.release(handle);
    const deferred = messages
      .queueFrom(words[entry + Entry.Deferred])
      .map((it) => this.takePacket(it));
    words[entry + Entry.Deferred] = NONE;
    const write: Access = Access.Write0 + entries.get(entry, Entry.AccessValue);
    const stalledOn = entries.has(entry, Flag.Writing)
      ? write
      : entries.has(entry, Flag.Reading)
        ? Access.Read
        : entries.has(entry, Flag.Waiting)
          ? Access.Operation
          : Access.None;
    return {
      controller,
      tag: entries.tag(entry),
      data: this.blockAt(words, entry + entries.bytes),
      stalledOn,
      word: stalledOn === Access.None ? 0 : entries.get(entry, Entry.AccessWord),
      isUsed: this.keepsUse && entries.has(entry, Flag.Used),
      state: words[record],
      parameters,
      variables,
      frames: frames.slice(),
      deferred,
      key: undefined,
    };
  }

  /** The words of an instance's variables, or else of the block's ghosts, until the next entry is added. */
  wordsOf({ instance, words }: SharedVariables, block: number): Int32Array {
    const { entries } = this;
    const start =
      instance === undefined ? entries.ghostsOf(this.blocks[block]) : entries.variablesOf(instance);
    return entries.table.words.subarray(start, start + words.length);
  }

  makeMessage({ event, block, from, to, data, payload }: Packet): number {
    const { messages } = this;
    const message = messages.create(event, this.blocks[block], from, to);
    const { words } = messages.table;
    words.set(payload, message + Message.Payload);
    words[message + Message.Data] = data === null ? Data.None : Data.Clean;
    if (data !== null) words.set(data, message + messages.bytes);
    return message;
  }

  takePacket(message: number): Packet {
    const { messages } = this;
    const { layout } = this.entries;
    const { words } = messages.table;
    const event = messages.get(message, Message.Event);
    const packet = {
      event,
      block: this.blocks.indexOf(messages.get(message, Message.Block)),
      from: messages.get(message, Message.From),
      to: messages.get(message, Message.To),
      data:
        messages.data(message) === Data.None ? null : this.blockAt(words, message + messages.bytes),
      payload: rewrite(
        layout,
        layout.program.events[event].payload,
        words,
        message + Message.Payload,
        {},
      ),
    };
    messages.table.free(message);
    return packet;
  }

  private blockAt(words: Int32Array, start: number): number[] {
    const { blockWords } = this.entries.blocks;
    return blockWords === 1 ? [words[start]] : [...words.subarray(start, start + blockWords)];
  }
}
