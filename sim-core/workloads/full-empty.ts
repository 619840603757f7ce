import type { Instruction, Outcome } from '../../library/workloads/teapot';

type Bit = 'full' | 'empty';

export interface Behaviour {
  access: 'load' | 'store' | 'swap';
  trapsIf?: Bit;
  leaves?: Bit;
}

/** Sparcle's. The paper has `swapen` fill, against its name, and does not say that `swapet` empties. */
export const INSTRUCTIONS: Record<Instruction, Behaviour> = {
  ldn: { access: 'load' },
  lden: { access: 'load', leaves: 'empty' },
  ldt: { access: 'load', trapsIf: 'empty' },
  ldet: { access: 'load', trapsIf: 'empty', leaves: 'empty' },
  stn: { access: 'store' },
  stfn: { access: 'store', leaves: 'full' },
  stt: { access: 'store', trapsIf: 'full' },
  stft: { access: 'store', trapsIf: 'full', leaves: 'full' },
  swapn: { access: 'swap' },
  swapen: { access: 'swap', leaves: 'empty' },
  swapt: { access: 'swap', trapsIf: 'full' },
  swapet: { access: 'swap', trapsIf: 'empty', leaves: 'empty' },
};

/** Those of J- and L-structures, by their effect. Where an instruction would trap, a read waits and a write fails. */
export const ROUTINES = {
  peek: INSTRUCTIONS.ldt,
  touch: INSTRUCTIONS.ldt,
  take: INSTRUCTIONS.ldet,
  fill: INSTRUCTIONS.stft,
  reset: INSTRUCTIONS.lden,
};

export type Routine = keyof typeof ROUTINES;

export function isRoutine(name: string): name is Routine {
  return Object.hasOwn(ROUTINES, name);
}

export function behaviourOf(name: string): Behaviour {
  return isRoutine(name) ? ROUTINES[name] : INSTRUCTIONS[name as Instruction];
}

export function traps({ trapsIf }: Behaviour, isFull: boolean): boolean {
  return trapsIf === (isFull ? 'full' : 'empty');
}

/** As one number, which is what a thread gets back from any operation. */
export function packOutcome({ value, wasFull, trapped }: Outcome): number {
  return (value >>> 0) + 2 ** 32 * (Number(wasFull) + 2 * Number(trapped));
}

export function unpackOutcome(packed: number): Outcome {
  const flags = Math.floor(packed / 2 ** 32);
  return { value: packed | 0, wasFull: flags % 2 === 1, trapped: flags >= 2 };
}
