/**
 * A short cut for the simplest models, about twice as fast as the kernel's passes. Its code is written
 * out for one packing, so that a state's ids stay in registers. It takes only the states in which all
 * is well and all is known, and stops at any other, which the passes then judge.
 */
import { breaksSingleWriter } from '../../model/monitors/invariants';
import type { Batch } from '../batch';
import { historyAfter } from '../history';
import { lookUp } from '../memo-table';
import { OutcomeField } from '../outcomes';
import { Field, idIn, replaceId } from '../packing';
import { type Tables, UnitField } from '../tables';

/** Adds successors to the batch, without labels. Returns the state that it stopped at, or `to`. */
export type Express = (
  tables: Tables,
  source: Int32Array,
  from: number,
  to: number,
  batch: Batch,
) => number;

/** The JIT is slow to optimise a longer function, or never does. */
const MOST_SLOTS = 20;

const CALLED = { breaksSingleWriter, historyAfter, idIn, lookUp, replaceId };

/** A thread has a new kernel for each round, but need not compile again. */
let latest: { code: string; express: Express } | undefined;

export function expressFor(tables: Tables): Express | undefined {
  const { needsResolving, hasInvariants, limitsMisses, movesOneBlock } = tables;
  const isSimple =
    !(needsResolving || hasInvariants || limitsMisses || movesOneBlock) &&
    tables.queues + tables.ledgerSlots.length === 0;
  if (!isSimple || tables.width + tables.readers.flat().length > MOST_SLOTS) return undefined;
  const code = `return (tables, source, from, to, batch) => { ${bodyFor(tables)} };`;
  if (latest?.code !== code) {
    const make = Reflect.construct(Function, [...Object.keys(CALLED), code]) as (
      ...called: unknown[]
    ) => Express;
    latest = { code, express: make(...Object.values(CALLED)) };
  }
  return latest.express;
}

function bodyFor(tables: Tables): string {
  const { width, unitSlots, unitsPerBlock, firstChannel, positions, readers, homes } = tables;
  const { fields, stride } = tables.packing;
  const field = (slot: number, part: Field): number => fields[Field.Words * slot + part];
  const unit = (slot: number, part: UnitField): string =>
    `rows${slot}[id${slot} * ${UnitField.Words} + ${part}]`;
  const ofUnits = (from: number, count: number, part: UnitField): string =>
    each(from, from + count, (slot) => unit(slot, part), ' | ');

  /** `changes` are the new ids of slots other than the unit's. */
  const take = (slot: number, changes: [slot: number, id: string][]): string => {
    const all = [...changes, [slot, 'next'], [width - 1, 'history']] as const;
    const changesIn = (word: number): string =>
      all
        .filter(([changed]) => field(changed, Field.Word) === word)
        .map(([changed, id]) => ` ^ ((${id} ^ id${changed}) << ${field(changed, Field.Shift)})`)
        .join('');
    return `
      const next = code[outcome + ${OutcomeField.Next}], sends = code[outcome + ${OutcomeField.Sends}];
      const history = code[outcome + ${OutcomeField.Performed}] === 0 ? id${width - 1}
        : historyAfter(tables, id${width - 1}, outcome, ${tables.blockBySlot[slot]}, stalled, inFlight);
      if ((next | history) < 0) break states;
      moves++;
      ${changes.length === 0 ? `if (sends === 0 && next === id${slot} && history === id${width - 1}) continue;` : ''}
      const start = end++ * ${stride};
      ${each(0, stride, (word) => `out[start + ${word}] = word${word}${changesIn(word)};`)}
      for (let at = outcome + ${OutcomeField.Words}, last = at + sends; at < last; at++) {
        const channel = messages[2 * code[at]];
        const longer = lookUp(pushes, idIn(fields, out, start, channel), code[at]);
        if (longer < 0) break states;
        replaceId(fields, out, start, channel, longer);
      }`;
  };
  const moveProcessors = (slot: number): string => `{
    const offered = ${unit(slot, UnitField.Moves)};
    if (offered === 0) break states;
    for (let move = offered + 1, lastMove = offered + code[offered]; move <= lastMove; move++) {
      const outcome = code[move];
      if ((code[outcome + ${OutcomeField.Actor}] & stalled) !== 0) continue;
      ${take(slot, [])}
    }
  }`;
  const deliver = (channel: number): string => `
    if (id${channel} !== 0) for (let row = 2 * id${channel} * ${positions}, lastRow = row + ${2 * positions}; row < lastRow; row += 2) {
      const message = rows${channel}[row];
      if (message < 0) break;
      ${readers[channel - firstChannel]
        .map(
          (slot, _, all) => `if (${all.length === 1 || `messages[2 * message + 1] === ${slot}`}) {
            const outcome = lookUp(deliveries, id${slot}, message);
            if (outcome < 0) break states;
            ${take(slot, [[channel, `rows${channel}[row + 1]`]])}
          }`,
        )
        .join(' else ')}
    }`;
  const judge = (block: number): string => {
    const tags = [UnitField.Valid, UnitField.WritableOrBusy].map((part) =>
      ofUnits(block * unitsPerBlock, unitsPerBlock, part),
    );
    return tables.checksSingleWriter ? `if (breaksSingleWriter(${tags.join()})) break states;` : '';
  };
  return `
    const { deliveries, pushes } = tables, { fields } = tables.packing;
    const code = tables.code.words, messages = tables.messages.words, out = batch.vectors.words;
    ${each(0, width - 1, (slot) => `const rows${slot} = tables.rows[${slot}].words;`)}
    let state = from, count = batch.count, transitions = 0;
    states: for (; state < to; state++) {
      ${each(0, stride, (word) => `const word${word} = source[state * ${stride} + ${word}];`)}
      ${each(0, width, (slot) => `const id${slot} = (word${field(slot, Field.Word)} >> ${field(slot, Field.Shift)}) & ${field(slot, Field.Mask)};`)}
      const stalled = ${ofUnits(0, unitSlots, UnitField.Stalled)};
      const inFlight = 0 ${each(firstChannel, width - 1, (slot) => `| id${slot}`)};
      if (inFlight === 0 && stalled !== 0) break states;
      ${each(0, homes.length, judge)}
      let end = count, moves = 0;
      ${each(0, unitSlots, moveProcessors)}
      ${each(firstChannel, width - 1, deliver)}
      count = end;
      transitions += moves;
    }
    batch.count = count;
    batch.transitions += transitions;
    return state;`;
}

function each(from: number, to: number, write: (at: number) => string, between = '\n'): string {
  return Array.from({ length: to - from }, (_, at) => write(from + at)).join(between);
}
