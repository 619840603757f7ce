import { Continuations } from '../../compiler/backends/javascript/continuations';
import { isOptional } from '../../compiler/ir/program';
import { declaresAccesses, judgesWrites } from '../../compiler/ir/storage-use';
import { NO_NODE } from '../../compiler/ir/types';
import { MachineState } from '../engine/machine-state';
import { InputError } from '../input-error';
import { WORD_BYTES } from '../model/addresses';
import { Blocks } from '../model/blocks';
import { faultFor, NO_HANDLER } from '../model/built-ins';
import { Entries, Entry, Flag } from '../model/entries';
import { type FailureKind, Halt } from '../model/halt';
import { Message, Messages } from '../model/messages';
import { type LedgerNote, OperationRule } from '../model/monitors/operation-rule';
import { Room } from '../model/room';
import { Signals } from '../model/signals';
import { Snooping } from '../model/snooping';
import { chooseInterleaved, type Surroundings } from '../model/surroundings';
import { CHOICES_PER_MOVE } from './batch';
import { type Choice, everyChoice } from './choices';
import type { Common, SharedVariables } from './commons';
import { keyOfLocal } from './keys';
import { PAGE_BYTES, startOfBlock } from './model';
import type { Shape } from './shape';
import { Access, type Local, type Packet, type Unit } from './unit';
import { UnitCodec } from './unit-codec';

export type Stimulus =
  | { node: number; access: Access; word: number }
  | { node: number; raise: number; values: number[]; word: number }
  | { packet: Packet };

export interface Performance {
  node: number;
  word: number;
  isWrite: boolean;
  value: number;
  /** What a write found in the copy, if that must be the latest value. */
  found?: number;
  /** What the word held just before a processor's own access. A `CommitWord` has none. */
  old?: number;
}

type Limits = readonly [queue: number, most: number][];

/** No queue is ever within this limit. */
export const STALLS: Limits = [[0, -1]];

export interface Outcome {
  unit: Unit;
  shared: SharedVariables[];
  sends: Packet[];
  notes: LedgerNote[];
  /** The accesses that the step performed. */
  performed: Performance[];
  /** For each queue that the step may send to, the most that it may hold beforehand. */
  limits: Limits;
  /** What each `Choose` gave, and from how many. */
  choices: Choice[];
  failure?: FailureKind;
  /** Snoopers offered different bytes in one transaction, so their order decided which were taken. */
  hasRivalOffers: boolean;
}

function noEffects(): Pick<Outcome, 'sends' | 'performed' | 'notes' | 'limits' | 'hasRivalOffers'> {
  return { sends: [], performed: [], notes: [], limits: [], hasRivalOffers: false };
}

/** A step as a pure function. It loads a unit into the simulator's own controllers, runs it, and reads it back. */
export class Stepper implements Surroundings {
  /** By handler and then event: whether the one has ever run for the other. */
  readonly reached: Uint8Array[];
  readonly operationRule: OperationRule;
  private readonly judgesWrites: boolean;
  private readonly keepsLedger: boolean;
  /** Set for the next message, if that is a timer. */
  private delay?: number;
  private readonly entries: Entries;
  private readonly messages: Messages;
  private readonly snooping: Snooping;
  private readonly codec: UnitCodec;
  private readonly room?: Room;
  choose: (count: number) => number = () => 0;
  private effects = noEffects();
  /** The bytes that a snooper first offered in this transaction. */
  private offer?: string;
  private readonly locals = new Map<string, Local>();

  /** If `isScripted`, the processors run a program of their own: words hold any value, and no gap is filled with accesses. */
  constructor(
    private readonly shape: Shape,
    private readonly isScripted = false,
  ) {
    const { executable, model } = shape;
    const { layout, program } = executable;
    const state = new MachineState();
    const blocks = new Blocks(state, {
      nodes: model.nodes,
      blockBytes: WORD_BYTES * model.words,
      pageBytes: PAGE_BYTES,
    });
    const entries = (this.entries = new Entries(state, layout, blocks));
    const messages = (this.messages = new Messages(state, layout, model.words));
    const continuations = new Continuations(layout.frameWords);
    const counts = { fired: new Float64Array(program.handlers.length), total: 0 };
    const signals = new Signals();
    this.judgesWrites = judgesWrites(program);
    this.keepsLedger = blocks.hasOneBitWords = !isScripted && declaresAccesses(program);
    this.operationRule = new OperationRule(layout, blocks);
    this.reached = program.handlers.map(() => new Uint8Array(program.events.length));
    signals.handling.push((_entry, message, handler) => {
      this.reached[handler][messages.get(message, Message.Event)] = 1;
    });
    const ignore = (): void => {};
    this.snooping = new Snooping(
      {
        executable,
        entries,
        messages,
        signals,
        continuations,
        counts,
        surroundings: this,
      },
      {
        transacted: ignore,
        broadcast: () => (this.offer = undefined),
        snooped: ignore,
        offered: (entry) => {
          const start = entry + entries.bytes;
          const bytes = entries.table.words.subarray(start, start + model.words).join();
          this.effects.hasRivalOffers ||= bytes !== (this.offer ??= bytes);
        },
      },
    );
    this.snooping.boundSteps(model.queueBound);
    const all = Array.from({ length: model.blocks }, (_, at) =>
      blocks.containing(0, startOfBlock(model, at)),
    );
    this.room =
      program.networks.length > 0 ? new Room(entries, messages, model.queueCapacity) : undefined;
    this.codec = new UnitCodec(entries, messages, continuations, all);
  }

  /** In slot order. Ask before any step has run. */
  initialUnits(): Unit[] {
    const { model, topology } = this.shape;
    return [...Array(model.blocks).keys()].flatMap((block) => {
      const locals = topology.controllers.map((_, controller) =>
        this.codec.save(block, controller),
      );
      return topology.isSnooped
        ? [{ block, locals }]
        : locals.map((it) => ({ block, locals: [it] }));
    });
  }

  /** In slot order too. */
  initialCommons(): Common[] {
    const { ghostSlots, ledgerSlots, slotByInstance, executable, model } = this.shape;
    const latest = new Array<number>(model.words).fill(0);
    return [
      ...ghostSlots.map((): Common => ({
        kind: 'variables',
        words: executable.layout.initialWords(executable.program.ghosts),
      })),
      ...ledgerSlots.map((): Common => ({ kind: 'ledger', open: [], unclaimed: 0, latest })),
      ...[...slotByInstance.keys()].map((instance): Common => ({
        kind: 'variables',
        instance,
        words: executable.layout.initialWords(executable.program.controllerVariables),
      })),
    ];
  }

  /** One for each way that the step's `Choose`s can go. */
  outcomes(unit: Unit, shared: readonly SharedVariables[], stimulus: Stimulus): Outcome[] {
    const outcomes = [];
    for (const { outcome, choices } of everyChoice((choose) =>
      this.step(unit, shared, stimulus, choose),
    )) {
      outcome.choices = choices;
      if (outcomes.push(outcome) > CHOICES_PER_MOVE)
        throw new InputError(
          `One step's calls of Choose can go more than ${CHOICES_PER_MOVE} ways, which is too many to check.`,
        );
    }
    return outcomes;
  }

  private step(
    unit: Unit,
    sharedBefore: readonly SharedVariables[],
    stimulus: Stimulus,
    choose: Stepper['choose'],
  ): Outcome {
    const { block } = unit;
    this.choose = choose;
    this.effects = noEffects();
    this.delay = undefined;
    const reached = this.localsReached(unit, stimulus);
    for (const local of reached) this.codec.load(block, local);
    this.loadShared(block, sharedBefore);
    const failure = this.attempt(() => this.apply(block, stimulus));
    const shared = sharedBefore.map((common) => ({
      ...common,
      words: [...this.codec.wordsOf(common, block)],
    }));
    const locals = unit.locals.map((it) =>
      reached.includes(it) ? this.interned(this.codec.save(block, it.controller)) : it,
    );
    const { sends, performed, notes, limits, hasRivalOffers } = this.effects;
    const outcome: Outcome = {
      unit,
      shared,
      sends,
      notes,
      performed,
      limits,
      choices: [],
      failure,
      hasRivalOffers,
    };
    if (limits === STALLS) return { ...outcome, ...noEffects(), limits, failure: undefined };
    if (failure !== undefined) return { ...outcome, sends: [] };
    outcome.unit = { block, locals };
    if (locals.some((it) => it.deferred.length > this.shape.model.queueBound))
      outcome.failure = 'overflow';
    return outcome;
  }

  /** `locals` are those of all the block's controllers. */
  holdsInvariants(
    block: number,
    locals: readonly Local[],
    shared: readonly SharedVariables[],
  ): boolean {
    for (const local of locals) this.codec.load(block, local);
    this.loadShared(block, shared);
    this.choose = () => 0;
    const home = this.codec.entryOf(block, this.shape.homeOf(block));
    const failure = this.attempt(() => this.snooping.requester.checkInvariants(home));
    for (const { controller } of locals) this.codec.save(block, controller);
    return failure === undefined;
  }

  private loadShared(block: number, shared: readonly SharedVariables[]): void {
    for (const common of shared) this.codec.wordsOf(common, block).set(common.words);
  }

  noted(_entry: number, note: LedgerNote): void {
    if (this.keepsLedger) this.effects.notes.push(note);
  }

  send(_entry: number, message: number): void {
    const packet = this.codec.takePacket(message);
    this.effects.sends.push(this.delay === undefined ? packet : { ...packet, delay: this.delay });
    this.delay = undefined;
    // One step can send without end, long before the engine's own limit.
    if (
      this.effects.sends.length >
      this.shape.model.queueBound * (this.shape.topology.highestNode + 1)
    )
      throw new Halt('overflow', '');
  }

  perform(entry: number): void {
    const { entries } = this;
    const isWrite = entries.has(entry, Flag.Writing);
    entries.unmark(entry, Flag.Reading | Flag.Writing | Flag.Stalled);
    this.touch(
      entry,
      isWrite,
      entries.get(entry, Entry.AccessWord),
      entries.get(entry, Entry.AccessValue),
    );
  }

  interleave(entry: number): void {
    if (this.isScripted) return;
    const access = chooseInterleaved(this.entries.tag(entry), this.shape.model.words, (count) =>
      this.choose(count),
    );
    if (access !== undefined) this.touch(entry, access.isWrite, access.word, access.value);
  }

  private touch(entry: number, isWrite: boolean, word: number, written: number): void {
    const { entries } = this;
    const at = entry + entries.bytes + word;
    const found = entries.table.words[at];
    if (isWrite) entries.table.words[at] = written;
    if (isWrite) this.noted(entry, { kind: 'write', word, value: written });
    entries.mark(entry, Flag.Used);
    this.effects.performed.push({
      node: entries.get(entry, Entry.Controller),
      word,
      isWrite,
      value: isWrite ? written : found,
      found: isWrite && this.judgesWrites ? found : undefined,
      old: found,
    });
  }

  committed(entry: number, word: number, value: number): void {
    this.effects.performed.push({
      node: this.entries.get(entry, Entry.Controller),
      word,
      isWrite: true,
      value,
    });
  }

  arrange(sendMode: 'Delay' | 'Bulk', cycles: number): void {
    if (sendMode === 'Delay') this.delay = cycles;
  }

  lost(): void {}

  stalled(): void {}

  answered(): void {}

  spend(): void {}

  hold(): void {}

  wroteBack(): void {}

  /** A transaction on a bus can reach any controller. A message reaches only its receivers. */
  private localsReached({ block, locals }: Unit, stimulus: Stimulus): Local[] {
    const { shape } = this;
    if (locals.length === 1 || !shape.topology.hasChannels) return locals;
    const reached =
      'node' in stimulus
        ? [stimulus.node]
        : shape.topology.receiversOf(
            stimulus.packet.from,
            stimulus.packet.to,
            shape.homeNodeOf(block),
          );
    return reached.map((controller) => locals[controller]);
  }

  /** A unit that spans a whole block is one of very many combinations of a few locals. */
  private interned(local: Local): Local {
    if (this.shape.unitsPerBlock > 1) return local;
    const key = `${local.controller} ${local.deferred.at(0)?.block} ${keyOfLocal(local)}`;
    const known = this.locals.get(key);
    if (known === undefined) this.locals.set(key, local);
    return known ?? local;
  }

  private attempt(action: () => void): FailureKind | undefined {
    try {
      action();
      return undefined;
    } catch (error) {
      if (!(error instanceof Halt)) throw error;
      this.snooping.release();
      return error.kind;
    }
  }

  private apply(block: number, stimulus: Stimulus): void {
    const { snooping, entries } = this;
    const { requester } = snooping;
    if ('packet' in stimulus) {
      const { to } = stimulus.packet;
      const message = this.codec.makeMessage(stimulus.packet);
      return to < NO_NODE
        ? snooping.carry(message, (entry, copy) => requester.step(entry, copy))
        : this.begin(this.codec.entryOf(block, to), message);
    }
    const entry = this.codec.entryOf(block, stimulus.node);
    this.codec.stall(entry, 'access' in stimulus ? stimulus.access : Access.None, stimulus.word);
    const event =
      'raise' in stimulus
        ? stimulus.raise
        : faultFor(entries.tag(entry), stimulus.access !== Access.Read);
    if (event === undefined) return this.perform(entry);
    if (isOptional(entries.layout.program.events[event]) && !requester.handles(entry, event))
      return;
    snooping.prepare(entry);
    const message = requester.createFault(entry, event);
    if ('raise' in stimulus)
      this.messages.table.words.set(stimulus.values, message + Message.Payload);
    requester.beginOperation(entry, message);
    this.begin(entry, message);
    snooping.finish();
  }

  /** It runs as if there were room, and notes what room it needs. */
  private begin(entry: number, message: number): void {
    const { requester } = this.snooping;
    const handler = requester.handlerOf(entry, this.messages.get(message, Message.Event));
    if (this.room && handler !== NO_HANDLER)
      this.effects.limits = [
        ...this.room.limitsFor(entry, message, this.shape.executable.program.handlers[handler]),
      ];
    if (requester.step(entry, message)) return;
    this.effects.limits = STALLS;
    this.messages.table.free(message);
  }
}
