import type { FailureKind } from '../coherence/halt';
import { MOVES_PER_SLOT, NO_MOVE, type Batch, type Gap } from './batch';
import { FAILURES } from './model';
import { Field } from './packing';
import { MEMO, OutcomeField, OVERFULL, Performed, UnitField, type Tables } from './tables';

/**
 * The inner loop: judges a range of states and adds their successors to the batch, by table
 * look-ups alone. Returns the first state that it had no room for, or `to`.
 */
export type Kernel = (
  tables: Tables,
  source: Int32Array,
  from: number,
  to: number,
  batch: Batch,
  onlyJudges: boolean,
) => number;

/** It is written out for one packing, so that a state's ids live in registers. Loops over arrays of ids took twice as long. */
export function compileKernel(tables: Tables): Kernel {
  const parameters = ['tables', 'source', 'from', 'to', 'batch', 'onlyJudges'];
  return Reflect.construct(Function, [...parameters, new KernelWriter(tables).body()]) as Kernel;
}

function range(from: number, to: number): number[] {
  return Array.from({ length: to - from }, (_, at) => from + at);
}

function each(items: number[], write: (item: number) => string, separator = '\n'): string {
  return items.map(write).join(separator);
}

function fail(failure: FailureKind | { index: string }, label: string | number): string {
  const index =
    typeof failure === 'string' ? FAILURES.findIndex((it) => it === failure) : failure.index;
  return `failures.push(${index}, state, ${label});`;
}

/** It only assigns: an operation that the JIT has never seen run would throw the optimised code away. */
function skip(kind: Gap['kind'], slot: string | number, id: string): string {
  return `{ kind = '${kind}'; gapSlot = ${slot}; gapId = ${id}; break expand; }`;
}

class KernelWriter {
  private readonly words: number[];
  private readonly units: number[];
  private readonly channels: number[];
  private readonly latest: number;

  constructor(private readonly tables: Tables) {
    this.latest = tables.width - 1;
    this.words = range(0, tables.packing.stride);
    this.units = range(0, tables.unitSlots);
    this.channels = range(tables.unitSlots, this.latest);
  }

  body(): string {
    const { words, units, channels, latest, tables } = this;
    return `
      const { deliveries, pushes, tagSets, verdicts } = tables;
      const { fields } = tables.packing;
      const code = tables.code.words, messages = tables.messages.words;
      const { failures, labels } = batch, out = batch.vectors.words;
      ${each(range(0, latest), (slot) => `const rows${slot} = tables.rows[${slot}].words;`)}
      let state = from;
      for (; state < to; state++) {
        const failuresBefore = failures.length;
        let count = batch.count, transitions = 0, stalled = 0, isCoherent = true;
        let kind = '', gapSlot = 0, gapId = 0, message = 0, valid = 0, writableOrBusy = 0;
        ${each(words, (at) => `const word${at} = source[state * ${words.length} + ${at}];`)}
        ${each(range(0, latest + 1), (slot) => `const id${slot} = ${this.read(slot)};`)}
        expand: {
          ${each(range(0, tables.homes.length), (block) => this.judge(block))}
          if (!isCoherent) ${fail('coherence', NO_MOVE)}
          else if ((${each(channels, (slot) => `id${slot} | `, '')}0) === 0 && stalled !== 0) ${fail('deadlock', NO_MOVE)}
          if (onlyJudges) continue;
          ${each(units, (slot) => this.moveProcessors(slot))}
          ${each(channels, (slot) => this.deliverMessages(slot))}
          batch.count = count;
          batch.transitions += transitions;
          continue;
        }
        while (failures.length > failuresBefore) failures.pop();
        if (kind === '') break;
        batch.skipped.push({ state, kind, slot: gapSlot, id: gapId, message, valid, writableOrBusy });
      }
      return state;`;
  }

  private field(slot: number, field: Field): number {
    return this.tables.packing.fields[Field.Words * slot + field];
  }

  private read(slot: number): string {
    return `(word${this.field(slot, Field.Word)} >>> ${this.field(slot, Field.Shift)}) & ${this.field(slot, Field.Mask)}`;
  }

  private judge(block: number): string {
    const { unitsPerBlock, checksSingleWriter, hasInvariants, homes } = this.tables;
    const slots = range(block * unitsPerBlock, (block + 1) * unitsPerBlock);
    const union = (field: UnitField): string =>
      each(slots, (slot) => `rows${slot}[id${slot} * ${UnitField.Words} + ${field}]`, ' | ');
    const singleWriter = `if (((valid & (valid - 1)) !== 0) & ((valid & writableOrBusy) !== 0)) isCoherent = false;`;
    const invariants = `
      const id = id${homes[block]};
      const known = verdicts.find(id * ${homes.length} + ${block}, tagSets.find(valid, writableOrBusy));
      if (known === 0) ${skip('verdict', homes[block], 'id')}
      if (verdicts.words[known + ${MEMO}] === 0) isCoherent = false;`;
    return `{
      stalled |= ${union(UnitField.Stalled)};
      valid = ${union(UnitField.Valid)};
      writableOrBusy = ${union(UnitField.WritableOrBusy)};
      ${checksSingleWriter ? singleWriter : ''}
      ${hasInvariants ? invariants : ''}
    }`;
  }

  private moveProcessors(slot: number): string {
    return `{
      const moves = rows${slot}[id${slot} * ${UnitField.Words} + ${UnitField.Moves}];
      if (moves === 0) ${skip('moves', slot, `id${slot}`)}
      steps: for (let index = 0, end = code[moves]; index < end; index++) {
        const outcome = code[moves + 1 + index];
        if ((code[outcome + ${OutcomeField.Actor}] & stalled) !== 0) continue;
        ${this.apply(slot, slot)}
      }
    }`;
  }

  private deliverMessages(slot: number): string {
    const { positions, unitSlots, readers } = this.tables;
    const targets = readers[slot - unitSlots];
    const deliverTo = (unit: number): string => `
      if (${targets.length === 1 || `messages[2 * message + 1] === ${unit}`}) {
        const known = deliveries.find(id${unit}, message);
        if (known === 0) ${skip('delivery', unit, `id${unit}`)}
        const outcome = deliveries.words[known + ${MEMO}];
        ${this.apply(unit, slot)}
      }`;
    return `
      if (id${slot} !== 0) steps: for (let index = 0; index < ${positions}; index++) {
        const row = 2 * (id${slot} * ${positions} + index);
        message = rows${slot}[row];
        if (message < 0) break;
        ${each(targets, deliverTo, ' else ')}
      }`;
  }

  /** Takes `outcome`, a step of `unit`. `slot` is the channel that it takes a message from, or else the unit. */
  private apply(unit: number, slot: number): string {
    const { words, latest } = this;
    const block = Math.floor(unit / this.tables.unitsPerBlock);
    const label = `${slot * MOVES_PER_SLOT} + index`;
    const changes = new Map([
      [unit, `next ^ id${unit}`],
      [latest, `written << ${block}`],
    ]);
    if (slot !== unit) changes.set(slot, `rows${slot}[row + 1] ^ id${slot}`);
    const changed = (word: number): string =>
      [...changes]
        .filter(([it]) => this.field(it, Field.Word) === word)
        .map(([it, change]) => ` ^ ((${change}) << ${this.field(it, Field.Shift)})`)
        .join('');
    return `
      const next = code[outcome + ${OutcomeField.Next}];
      const performed = code[outcome + ${OutcomeField.Performed}] >> ((id${latest} >> ${block}) & 1);
      const sends = code[outcome + ${OutcomeField.Sends}];
      const written = (performed & ${Performed.Changes0}) >> ${Math.log2(Performed.Changes0)};
      transitions++;
      if (next < 0) { ${fail({ index: '~next' }, label)} continue; }
      if ((performed & ${Performed.StaleAt0}) !== 0) { ${fail('stale-data', label)} continue; }
      ${slot === unit ? `if ((sends | written | (next ^ id${unit})) === 0) continue;` : ''}
      if (count === labels.length) break expand;
      const start = count * ${words.length};
      ${each(words, (at) => `out[start + ${at}] = word${at}${changed(at)};`)}
      for (let sent = 0; sent < sends; sent++) {
        message = code[outcome + ${OutcomeField.Words} + sent];
        const slot = messages[2 * message], field = ${Field.Words} * slot;
        const at = start + fields[field + ${Field.Word}], shift = fields[field + ${Field.Shift}];
        const word = out[at], id = (word >>> shift) & fields[field + ${Field.Mask}];
        const known = pushes.find(id, message);
        if (known === 0) ${skip('push', 'slot', 'id')}
        const longer = pushes.words[known + ${MEMO}];
        if (longer === ${OVERFULL}) { ${fail('overflow', label)} continue steps; }
        out[at] = word ^ ((id ^ longer) << shift);
      }
      labels[count++] = ${label};`;
  }
}
