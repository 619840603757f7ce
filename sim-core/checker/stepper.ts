import {
  Continuations,
  FRAME_POINT,
  FRAME_SAVED,
  NO_CONTINUATION,
} from '../../compiler/backends/javascript/continuations';
import type { Tag } from '../../compiler/ir/tags';
import { WORD_BYTES } from '../coherence/addresses';
import { Blocks } from '../coherence/blocks';
import { faultFor, type Surroundings } from '../coherence/controllers';
import { Entries, Entry, Flag } from '../coherence/entries';
import { Halt, type FailureKind } from '../coherence/halt';
import { Data, Message, Messages } from '../coherence/messages';
import { Signals } from '../coherence/signals';
import { Snooping } from '../coherence/snooping';
import { MachineState } from '../state/machine-state';
import { NONE } from '../state/table';
import { PAGE_BYTES, type Shape } from './model';
import { Access, rewrite, type Local, type Packet, type Unit } from './unit';

export type Stimulus =
  { node: number; access: Access } | { node: number; raise: number } | { packet: Packet };

export interface Outcome {
  unit: Unit;
  sends: Packet[];
  /** The access that the step performed, if any. */
  performed?: { isWrite: boolean; value: number };
  failure?: FailureKind;
}

/** A step as a pure function. It loads a unit into the simulator's own controllers, runs it, and reads it back. */
export class Stepper implements Surroundings {
  readonly fired: Float64Array;
  private readonly entries: Entries;
  private readonly messages: Messages;
  private readonly snooping: Snooping;
  private readonly continuations: Continuations;
  private readonly blocks: number[];
  private effects: Pick<Outcome, 'sends' | 'performed'> = { sends: [] };

  constructor(private readonly shape: Shape) {
    const { executable, model } = shape;
    const { layout, program } = executable;
    const state = new MachineState();
    const blocks = new Blocks(state, {
      nodes: model.nodes,
      blockBytes: WORD_BYTES,
      pageBytes: PAGE_BYTES,
    });
    const entries = (this.entries = new Entries(state, layout, blocks));
    const messages = (this.messages = new Messages(state, layout, 1));
    const continuations = (this.continuations = new Continuations(layout.frameWords));
    const counts = { fired: (this.fired = new Float64Array(program.handlers.length)), total: 0 };
    const ignore = (): void => {};
    this.snooping = new Snooping(
      {
        executable,
        entries,
        messages,
        signals: new Signals(),
        continuations,
        counts,
        surroundings: this,
      },
      { transacted: ignore, broadcast: ignore, snooped: ignore },
    );
    this.blocks = Array.from({ length: model.blocks }, (_, at) =>
      blocks.containing(0, at * PAGE_BYTES),
    );
  }

  /** In slot order. Ask before any step has run. */
  initialUnits(): Unit[] {
    const { unitsPerBlock, model, executable } = this.shape;
    const isBus = executable.program.organisation === 'bus';
    return this.blocks.flatMap((_, block) => {
      const locals = Array.from(
        { length: isBus ? model.nodes + 1 : unitsPerBlock },
        (_, controller) => this.save(block, controller),
      );
      return isBus ? [{ block, locals }] : locals.map((it) => ({ block, locals: [it] }));
    });
  }

  step(unit: Unit, stimulus: Stimulus): Outcome {
    const { block } = unit;
    this.effects = { sends: [] };
    for (const local of unit.locals) this.load(block, local);
    const failure = this.attempt(() => this.apply(block, stimulus));
    const locals = unit.locals.map((it) => this.save(block, it.controller));
    if (failure !== undefined) return { unit, sends: [], failure };
    const overflows = locals.some((it) => it.deferred.length > this.shape.model.queueBound);
    return {
      unit: { block, locals },
      ...this.effects,
      failure: overflows ? 'overflow' : undefined,
    };
  }

  /** `tags` are those of every cache. */
  holdsInvariants(block: number, home: Local, tags: readonly Tag[]): boolean {
    const entry = this.load(block, home);
    tags.forEach(
      (tag, node) => (this.entries.table.words[this.entryOf(block, node) + Entry.Tag] = tag),
    );
    const failure = this.attempt(() => this.snooping.requester.checkInvariants(entry));
    this.save(block, home.controller);
    return failure === undefined;
  }

  send(_entry: number, message: number): void {
    this.effects.sends.push(this.takePacket(message));
    // One step can send without end, long before the engine's own limit.
    if (this.effects.sends.length > this.shape.model.queueBound * (this.shape.model.nodes + 1))
      throw new Halt('overflow', '');
  }

  perform(entry: number): void {
    const { entries } = this;
    const isWrite = entries.has(entry, Flag.Writing);
    entries.unmark(entry, Flag.Reading | Flag.Writing | Flag.Stalled);
    if (isWrite) entries.table.words[entry + entries.bytes] = entries.get(entry, Entry.AccessValue);
    this.effects.performed = { isWrite, value: entries.table.words[entry + entries.bytes] };
  }

  invalidated(): void {}

  wroteBack(): void {}

  private attempt(action: () => void): FailureKind | undefined {
    try {
      action();
      return undefined;
    } catch (error) {
      if (error instanceof Halt) return error.kind;
      throw error;
    }
  }

  private apply(block: number, stimulus: Stimulus): void {
    const { snooping, entries } = this;
    const { requester } = snooping;
    if ('packet' in stimulus)
      return requester.step(
        this.entryOf(block, stimulus.packet.to),
        this.makeMessage(stimulus.packet),
      );
    const entry = this.entryOf(block, stimulus.node);
    if ('access' in stimulus) this.stall(entry, stimulus.access);
    const event =
      'raise' in stimulus
        ? stimulus.raise
        : faultFor(entries.tag(entry), stimulus.access !== Access.Read);
    if (event === undefined) return this.perform(entry);
    if (this.shape.executable.program.organisation === 'bus') snooping.prepare(entry);
    requester.raise(entry, event);
    snooping.finish();
  }

  private entryOf(block: number, controller: number): number {
    return this.entries.of(controller, this.blocks[block]);
  }

  private stall(entry: number, access: Access): void {
    if (access !== Access.None)
      this.entries.mark(
        entry,
        Flag.Stalled | (access === Access.Read ? Flag.Reading : Flag.Writing),
      );
    this.entries.table.words[entry + Entry.AccessValue] = Number(access === Access.Write1);
  }

  private load(block: number, local: Local): number {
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
    words[entry + entries.bytes] = local.data;
    words[entry + Entry.Flags] = (words[entry + Entry.Flags] & Flag.Home) | Flag.HasBytes;
    words[entry + Entry.Deferred] = local.deferred.reduceRight((next, packet) => {
      const message = this.makeMessage(packet);
      messages.link(message, next);
      return message;
    }, NONE);
    this.stall(entry, local.stalledOn);
    return entry;
  }

  /** Frees the entry's messages and continuations as it reads them. */
  private save(block: number, controller: number): Local {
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
    const write = entries.get(entry, Entry.AccessValue) === 1 ? Access.Write1 : Access.Write0;
    const stalledOn = entries.has(entry, Flag.Writing)
      ? write
      : entries.has(entry, Flag.Reading)
        ? Access.Read
        : Access.None;
    return {
      controller,
      tag: entries.tag(entry),
      data: words[entry + entries.bytes],
      stalledOn,
      state: words[record],
      parameters,
      variables,
      frames,
      deferred,
    };
  }

  private makeMessage({ event, block, from, to, data, payload }: Packet): number {
    const { messages } = this;
    const message = messages.create(event, this.blocks[block], from, to);
    const { words } = messages.table;
    words.set(payload, message + Message.Payload);
    words[message + Message.Data] = data === null ? Data.None : Data.Clean;
    words[message + messages.bytes] = data ?? 0;
    return message;
  }

  private takePacket(message: number): Packet {
    const { messages } = this;
    const { layout } = this.entries;
    const { words } = messages.table;
    const event = messages.get(message, Message.Event);
    const packet = {
      event,
      block: this.blocks.indexOf(messages.get(message, Message.Block)),
      from: messages.get(message, Message.From),
      to: messages.get(message, Message.To),
      data: messages.data(message) === Data.None ? null : words[message + messages.bytes],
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
}
