/** Turns each of a design's activities into a function that runs it from one suspension to the next. */
import { lowestIndexOf } from '../../designs/accesses';
import { type Activity, type Design, type Instruction, PAUSES } from '../../designs/design';
import { maySuspend } from '../../designs/flow';
import type { Expression, Place, Variable } from '../../ir/program';
import { initialWords, isAggregate, wordsOf } from '../../ir/types';
import { grouped, LIMITS } from '../../limits';
import { emitAddress, emitExpression, load, type Places } from './arithmetic';
import { BasicSupport } from './basic-support';
import { DataPrinter } from './values';

/** What a run of an activity gives, unless it is the index at which to go on once an operation is done. */
export const FINISHED = -1;
export const AWAKE = -2;
const ASLEEP = -3;

/** A sleeper gives less than `AWAKE`. This is the index of the `Await` that it is to try again. */
export function retryAt(outcome: number): number {
  return ASLEEP - outcome;
}

/** An access touches `count` words from the `first` on, wrapping round within the `size` that begin at `start`. */
export interface WordExtent {
  process: number;
  start: number;
  size: number;
  first: number;
  count: number;
}

/** What generated code calls. A packet or a buffer is an address in the node's words. True suspends it. */
export interface DesignRuntime {
  /** Set to learn whether an `Await` would end, and no more. */
  readonly isTesting: boolean;
  access(site: number, extent: WordExtent, buffer: number): boolean;
  /** An `Await` that loads is about to try its condition; and has found it true. */
  poll(site: number): void;
  polled(): void;
  statement(site: number): void;
  print(site: number, text: string): void;
  fail(site: number, description: string, isLoss?: boolean): never;
  Spend(site: number, cycles: number): boolean;
  Fence(site: number): boolean;
  Flush(site: number): boolean;
  Length(site: number, packet: number): number;
  BitAnd(site: number, one: number, other: number): number;
  BitOr(site: number, one: number, other: number): number;
  BitXor(site: number, one: number, other: number): number;
  Arrivals(site: number): number;
  Arrival(site: number, index: number, into: number): void;
  Discard(site: number, index: number): void;
  CanTransmit(site: number): boolean;
  Transmit(site: number, packet: number): void;
  Interrupt(site: number): void;
  IsReplaced(site: number): boolean;
  Note(site: number, note: number): void;
  KeepWords(site: number, count: number): void;
  OverwriteBlocks(site: number, overwrites: number): void;
}

export type RunActivity = (
  words: Int32Array,
  runtime: DesignRuntime,
  support: DesignSupport,
  from: number,
) => number;

const generated = [new WeakMap<Activity, RunActivity>(), new WeakMap<Activity, RunActivity>()];

/** Steppable code does the same, but tells the runtime of each statement first. */
export function codeFor(design: Design, activity: Activity, isSteppable: boolean): RunActivity {
  const known = generated[Number(isSteppable)];
  const run =
    known.get(activity) ??
    (Reflect.construct(Function, [
      'm',
      'rt',
      'lib',
      'pc',
      new Writer(design, isSteppable).activity(activity),
    ]) as RunActivity);
  known.set(activity, run);
  return run;
}

export class DesignSupport extends BasicSupport {
  constructor(
    private readonly design: Design,
    private readonly runtime: DesignRuntime,
  ) {
    super();
  }

  protected fail(site: number, description: string): never {
    return this.runtime.fail(site, description);
  }

  fitting(site: number, count: number, room: number): number {
    return count >= 0 && count <= room
      ? count
      : this.fail(site, `${count} words cannot be copied: the array has ${room} from there on.`);
  }

  /** The two stretches may overlap. */
  move(words: Int32Array, to: number, from: number, count: number): void {
    if (to < from) this.copy(words, to, words, from, count);
    else for (let at = count - 1; at >= 0; at--) words[to + at] = words[from + at];
  }

  endless(site: number): never {
    return this.fail(
      site,
      `This does not seem to end: it has looped ${grouped(LIMITS.loopIterations)} times without an access or an Await.`,
    );
  }

  report(site: number, words: Int32Array, values: number[]): void {
    const { report } = this.design.sites[site];
    if (report === undefined) return;
    const text = this.textOf(report, new DataPrinter(), words, values);
    if (report.fatal) this.runtime.fail(site, text || 'The design called Error.', report.isLoss);
    if (!this.runtime.isTesting) this.runtime.print(site, text);
  }
}

class Writer implements Places {
  readonly nodes = 0;
  private present = 0;

  constructor(
    private readonly design: Design,
    private readonly isSteppable: boolean,
  ) {}

  activity({ code }: Activity): string {
    const labels = new Set([
      0,
      ...code.flatMap((instruction, at) =>
        'to' in instruction ? instruction.to : maySuspend(instruction) ? at + 1 : [],
      ),
    ]);
    const lines = code.map(
      (instruction, at) =>
        (labels.has(at) ? `case ${at}: ` : '') + this.instruction(instruction, at),
    );
    return `"use strict"; for (let turns = 0; ; ) switch (pc) {\n${lines.join('\n')}\n}`;
  }

  read(variable: Variable): string {
    return load(variable.type, this.addressOf(variable));
  }

  addressOf(variable: Variable): string {
    return String(this.design.addresses.get(variable));
  }

  site(): number {
    return this.present;
  }

  emitOther(): never {
    throw new TypeError('Flat code has no calls in its expressions.');
  }

  private instruction(instruction: Instruction, at: number): string {
    const site = (this.present = instruction.site);
    const value = (expression: Expression): string => emitExpression(this, expression);
    const address = (place: Place): string => emitAddress(this, place);
    const jump = (to: number): string =>
      `${to <= at ? `if (++turns > ${LIMITS.loopIterations}) lib.endless(${site}); ` : ''}pc = ${to}; continue;`;
    switch (instruction.kind) {
      case 'statement':
        return this.isSteppable ? `if (!rt.isTesting) rt.statement(${site});` : '';
      case 'end':
        return `return ${FINISHED};`;
      case 'awake':
        return this.design.sites[site].polled
          ? 'rt.polled();'
          : `if (rt.isTesting) return ${AWAKE};`;
      case 'poll':
        return this.design.sites[site].polled ? `rt.poll(${site});` : '';
      case 'sleep':
        return `return ${ASLEEP - instruction.to};`;
      case 'jump':
        return jump(instruction.to);
      case 'branch':
        return `if (${value(instruction.condition)} ${instruction.when ? '!==' : '==='} 0) { ${jump(instruction.to)} }`;
      case 'assign': {
        const { target } = instruction;
        return isAggregate(target.type)
          ? `lib.copy(m, ${address(target)}, m, ${value(instruction.value)}, ${wordsOf(target.type, 0)});`
          : `m[${address(target)}] = ${value(instruction.value)};`;
      }
      case 'clear': {
        const words = initialWords(instruction.target.type, 0);
        const start = address(instruction.target);
        if (words.length === 1) return `m[${start}] = ${words[0]};`;
        return words.some(Boolean)
          ? `m.set([${words.join()}], ${start});`
          : `m.fill(0, ${start}, ${start} + ${words.length});`;
      }
      case 'move': {
        const { target, source } = instruction;
        const count = this.fitting(this.fitting(value(instruction.count), target), source);
        return `lib.move(m, ${address(target)}, ${address(source)}, ${count});`;
      }
      case 'report':
        return `lib.report(${site}, m, [${instruction.values.map(value).join(', ')}]);`;
      case 'access': {
        const { extent, buffer } = instruction;
        const count =
          extent.count.kind === 'constant' && buffer?.kind !== 'element'
            ? value(extent.count)
            : this.fitting(value(extent.count), buffer);
        const fields = [
          `process: ${value(extent.process)}`,
          `start: ${value(extent.start)}`,
          `size: ${extent.size}`,
          `first: ${value(extent.first)}`,
          `count: ${count}`,
        ];
        const args = [site, `{ ${fields.join(', ')} }`, buffer ? address(buffer) : 0];
        return `if (rt.access(${args.join(', ')})) return ${at + 1};`;
      }
      case 'action': {
        const { action, result } = instruction;
        const into = result && isAggregate(result.type) ? [address(result)] : [];
        const call = `rt.${action}(${[site, ...instruction.args.map(value), ...into].join(', ')})`;
        if (PAUSES.some((pause) => pause === action)) return `if (${call}) return ${at + 1};`;
        return result && into.length === 0 ? `m[${address(result)}] = +${call};` : `${call};`;
      }
    }
  }

  /** Checks that so many words lie between an element and the end of its array. */
  private fitting(count: string, place: Place | undefined): string {
    if (place?.kind !== 'element') return count;
    const end = lowestIndexOf(place.array.type) + wordsOf(place.array.type, 0);
    return `lib.fitting(${this.present}, ${count}, ${end} - ${emitExpression(this, place.index)})`;
  }
}
