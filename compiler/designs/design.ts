/**
 * A network interface's design. Its routines are checked and lowered to the same IR as a protocol's
 * handlers. Then each is written out flat, with its calls in line, so that an access can suspend it
 * anywhere and its whole state is some words and one number.
 */
import type { Expression, Place, Report, Routine, Variable } from '../ir/program';
import type { Type } from '../ir/types';
import type { Shrinking } from '../semantics/constants';
import type { Span } from '../source';

export const HEADER_WORDS = 2;
/** A packet's first word has its process from this bit up. */
export const PROCESS_SHIFT = 23;

/** The machine that a design is compiled for. */
export interface DesignShape {
  blockWords: number;
  /** Of the largest packet, with its header. */
  packetWords: number;
  processes: number;
  memoryCycles: number;
}

/** Why the bus was used. A `poll` looks for a message or for room; `control` is any other signal. */
export const PURPOSES = ['poll', 'head', 'tail', 'data', 'control'] as const;
export type Purpose = (typeof PURPOSES)[number];

/** What a design can tell the results and the debugger. */
export enum Note {
  Entry_Added,
  Entry_Removed,
  Queue_Full,
  Queue_Wrapped,
  Block_Prefetched,
  Block_Refetched,
}

export type Direction = 'send' | 'receive';
/** Code and data that share nothing with the other direction's can run, and be checked, without it. */
export type Half = Direction | 'both';
export type Side = 'driver' | 'device';

/** A variable that is declared `Shared`. */
export interface Structure {
  index: number;
  variable: Variable;
  /** If it is an array over `PROCESS`, each process's part is laid out by itself. */
  isPerProcess: boolean;
  /** Of one process's part, or else of the whole. */
  type: Type;
  words: number;
  /** From one element to the next, if it is `Aligned`. */
  stride?: number;
  isInDevice: boolean;
  isUncached: boolean;
  /** Absent if no code that can run uses it, or any that is declared with it. */
  half?: Half;
}

/** One call, written out in line. */
export interface Frame {
  routine: Routine;
  /** What stands for each of the routine's parameters and locals. */
  bindings: Map<Variable, Expression>;
  caller?: { frame: Frame; span: Span };
}

export interface Access {
  /** A `publish` stores its first word last, and a `peek` is a load that costs nothing. */
  kind: 'load' | 'store' | 'publish' | 'peek' | 'swap' | 'add' | 'compare' | 'evict' | 'erase';
  /** A structure's variable, or a register. */
  variable: Variable;
  structure?: Structure;
  purpose: Purpose;
  isDma: boolean;
}

/** A place in the flat code that the machine can name by number. */
export interface Site {
  span: Span;
  frame: Frame;
  side: Side;
  access?: Access;
  report?: Report;
  /** At each end of an `Await` that loads: the variables that its condition reads too. */
  polled?: Variable[];
}

/** `count` words from the `first` on, wrapping round within the `size` that begin at `start`. */
export interface Extent {
  process: Expression;
  start: Expression;
  size: number;
  first: Expression;
  count: Expression;
}

/** Expressions here have no effect, and touch only the node's own words. A jump names an index in the code. */
export type Instruction = { site: number } & (
  | { kind: 'statement' | 'end' | 'awake' | 'poll' }
  | { kind: 'assign'; target: Place; value: Expression }
  | { kind: 'clear'; target: Place }
  | { kind: 'move'; target: Place; source: Place; count: Expression }
  | { kind: 'jump' | 'sleep'; to: number }
  | { kind: 'branch'; condition: Expression; when: boolean; to: number }
  | { kind: 'report'; values: Expression[] }
  | { kind: 'access'; extent: Extent; buffer?: Place }
  | { kind: 'action'; action: Action; args: Expression[]; result?: Place }
);

/** These may suspend, as an access does. */
export const PAUSES = ['Spend', 'Fence', 'Flush'] as const;
/** These depend on their arguments alone. */
export const FUNCTIONS = ['Length', 'BitAnd', 'BitOr', 'BitXor'] as const;
/** These only ask. */
export const QUESTIONS = [...FUNCTIONS, 'Arrivals', 'Arrival', 'CanTransmit'] as const;
export type Action =
  | (typeof PAUSES | typeof QUESTIONS)[number]
  | 'Discard'
  | 'Transmit'
  | 'Interrupt'
  | 'IsReplaced'
  | 'Note'
  | 'KeepWords'
  | 'OverwriteBlocks';

/** The routines that the messaging software calls, known by their names. */
export type Hook =
  | 'Start'
  | 'CanSend'
  | 'Send'
  | 'CanReceive'
  | 'Receive'
  | 'BeginReceiving'
  | 'Mask'
  | 'Unmask'
  | 'IsAbsorbing';
export type Trigger = 'Load' | 'Store' | 'Snoop' | 'Evict' | 'Arrival';

/** Something that the machine runs: one of the driver's routines, a process of the device's, or a reaction. */
export interface Activity {
  index: number;
  routine: Routine;
  role: Hook | Trigger | 'process';
  side: Side;
  /** The register or the structure that a reaction is to. */
  subject?: Variable;
  half: Half;
  /** Whose cache, and whose figures, it uses. */
  direction: Direction;
  parameters: Variable[];
  result?: Variable;
  locals: Variable[];
  code: Instruction[];
}

export interface Design {
  name: string;
  span: Span;
  shape: DesignShape;
  /** The constants that have their `Verify` values, because it was compiled to be checked. */
  shrunk: ReadonlyMap<string, Shrinking>;
  packetType: Type;
  processType: Type;
  structures: Structure[];
  /** Its `Var`s, registers and wires, each with the half that uses it. */
  variables: Map<Variable, Half | undefined>;
  activities: Activity[];
  sites: Site[];
  /** Where every variable but a structure lies, in one node's words. */
  addresses: ReadonlyMap<Variable, number>;
  initialWords: Int32Array;
  /** Checks an expression typed at a debugger, with these in reach beside the design's names. Text is an error. */
  checkExpression(text: string, variables: readonly Variable[]): Expression | string;
}

export function performs({ code }: Activity, action: Action): boolean {
  return code.some((instruction) => instruction.kind === 'action' && instruction.action === action);
}

export function isIn(half: Half | undefined, wanted: Half): boolean {
  return half !== undefined && (half === wanted || half === 'both' || wanted === 'both');
}
