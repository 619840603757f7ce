import { continuationFlow } from '../ir/continuations';
import { uses } from '../ir/flow';
import { applyBinary } from '../ir/operators';
import {
  type Event,
  type Expression,
  type Handler,
  type Program,
  type ResumePoint,
  type State,
  type Statement,
  Transfer,
  type Variable,
} from '../ir/program';
import { Tag, TAG, TAG_CHANGE, tagAfter } from '../ir/tags';
import { EVENT, STATE } from '../ir/types';
import { type Call, expressionsOf, operandsOf, subexpressions } from '../ir/walk';

const ALL_TAGS = [Tag.Invalid, Tag.Busy, Tag.ReadOnly, Tag.Writable];

/** What is known partway through a step. Any branch may be taken, unless it tests the tag, the event or the state. */
export interface Path {
  /** Absent where they are not known. */
  event?: Event;
  tag?: Tag;
  /** The state that the step began in. */
  state?: State;
  /** The last `SetState` or `Suspend`. */
  move?: Statement & { kind: 'setState' | 'suspend' };
  hasWoken?: boolean;
  hasDeferred?: boolean;
  hasFetched?: boolean;
}

/** A path at the end of one piece of a handler. */
export interface Ending extends Path {
  resume?: Expression;
  /** The piece, unless it is the handler's first. */
  point?: ResumePoint;
}

/** `change` is the tag change, if the statement has one and it is known. */
export type Observer = (
  statement: Statement & { kind: 'effect' },
  path: Path,
  change?: number,
) => void;

/** The arguments of a routine that are known events or tags. Other constants are a scenario's to change. */
type Bindings = ReadonlyMap<Variable, number | undefined>;

const UNBOUND: Bindings = new Map();

const SYMBOLIC = new Set([EVENT, STATE, TAG, TAG_CHANGE]);

/** Follows every path through handlers, and the routines that they call. */
export class Tracer {
  private readonly traced = new Map<Statement[], Map<number | string, Ending[]>>();
  private readonly moves = new Map<Path['move'], number>();
  /** Knowing the state has routines traced once for each, so it is known only if the protocol asks for it. */
  private readonly knowsState: boolean;
  /** What `step` gave for handlers with no tag known and any continuation allowed. Several checks ask. */
  private readonly steps = new Map<Handler, Ending[]>();

  constructor(
    private readonly program: Program,
    private readonly observe?: Observer,
  ) {
    this.knowsState = uses(program, 'State');
  }

  /** How one piece can end. Paths that fail are left out. */
  piece(body: Statement[], start: Path, bindings = UNBOUND): Ending[] {
    let known = this.traced.get(body);
    if (known === undefined) this.traced.set(body, (known = new Map<number | string, Ending[]>()));
    let key: number | string = this.keyOf(start);
    for (const symbol of bindings.values()) key = `${key} ${symbol}`;
    let endings = known.get(key);
    if (endings === undefined) {
      endings = [];
      for (const path of this.block(body, [copyOf(start)], bindings, endings)) endings.push(path);
      known.set(key, endings);
    }
    return endings;
  }

  /** How a handler can end, by way of those continuations that `mayResume` allows. */
  step(handler: Handler, tag?: Tag, mayResume?: (point: ResumePoint) => boolean): Ending[] {
    const isUsual = tag === undefined && mayResume === undefined;
    const known = isUsual ? this.steps.get(handler) : undefined;
    if (known !== undefined) return known;
    const pending = this.firstPieces(handler, tag);
    const ended: Ending[] = [];
    const seen = new Set<Ending[]>();
    for (const ending of pending) {
      if (ending.resume === undefined) ended.push(ending);
      else
        for (const point of continuationFlow(this.program).pointsOf(ending.resume)) {
          const endings = mayResume?.(point) === false ? [] : this.piece(point.body, ending);
          if (seen.size === seen.add(endings).size) continue;
          for (const next of endings) pending.push(withChange(next, 'point', point, next.resume));
        }
    }
    if (isUsual) this.steps.set(handler, ended);
    return ended;
  }

  /** How a handler's first piece can end, for any of its events. */
  firstPieces(handler: Handler, tag?: Tag): Ending[] {
    const endings: Ending[] = [];
    for (const event of handler.isDefault ? [...handler.events, undefined] : handler.events)
      for (const ending of this.piece(handler.body, this.startOf(handler, event, tag)))
        endings.push(ending);
    return endings;
  }

  startOf({ state }: Handler, event?: Event, tag?: Tag): Path {
    return copyOf({ event, tag, state: this.knowsState ? state : undefined });
  }

  private keyOf({ event, tag, state, move, hasWoken, hasDeferred, hasFetched }: Path): number {
    const { events, states } = this.program;
    let key = this.moves.get(move);
    if (key === undefined) this.moves.set(move, (key = this.moves.size));
    key = key * (events.length + 1) + (event?.index ?? events.length);
    if (this.knowsState) key = key * (states.length + 1) + (state?.index ?? states.length);
    key = key * (ALL_TAGS.length + 1) + (tag ?? ALL_TAGS.length);
    return 8 * key + (hasWoken ? 4 : 0) + (hasDeferred ? 2 : 0) + (hasFetched ? 1 : 0);
  }

  private distinct(paths: Path[]): Path[] {
    if (paths.length < 2) return paths;
    const byKey = new Map<number, Path>();
    for (const path of paths) byKey.set(this.keyOf(path), path);
    return byKey.size === paths.length ? paths : [...byKey.values()];
  }

  /** Returns the paths that run off the block's end. Those that leave it sooner go to `endings`. */
  private block(block: Statement[], paths: Path[], bindings: Bindings, endings: Ending[]): Path[] {
    for (const statement of block) {
      if (paths.length === 0) break;
      for (const expression of expressionsOf(statement))
        if (hasCall(expression)) paths = this.evaluate(expression, paths, bindings);
      const after = this.statement(statement, paths, bindings, endings);
      if (after !== paths) paths = this.distinct(after);
    }
    return paths;
  }

  private statement(
    statement: Statement,
    paths: Path[],
    bindings: Bindings,
    endings: Ending[],
  ): Path[] {
    switch (statement.kind) {
      case 'if': {
        const taking = (truth: number): Path[] =>
          paths.filter((it) => valueOf(statement.condition, it, bindings) !== 1 - truth);
        return this.block(statement.then, taking(1), bindings, endings).concat(
          this.block(statement.otherwise, taking(0), bindings, endings),
        );
      }
      case 'while':
      case 'drain': {
        for (let before = 0; before < paths.length;) {
          before = paths.length;
          paths = this.distinct([
            ...paths,
            ...this.block(statement.body, paths, bindings, endings),
          ]);
        }
        const condition = statement.kind === 'while' ? statement.condition : undefined;
        return condition?.kind === 'constant' && condition.value !== 0 ? [] : paths;
      }
      case 'call':
        return this.call(statement, paths, bindings);
      case 'effect':
        return this.effect(statement, paths, bindings);
      case 'broadcast':
        return paths.map((it) =>
          withChange(it, 'hasFetched', statement.transfer === Transfer.read),
        );
      case 'setState':
        return paths.map((it) => withChange(it, 'move', statement));
      case 'suspend':
        for (const it of paths) endings.push(withChange(it, 'move', statement));
        return [];
      case 'resume':
        for (const it of paths) endings.push(copyOf(it, statement.continuation));
        return [];
      case 'return':
        for (const it of paths) endings.push(it);
        return [];
      case 'report':
        return statement.fatal ? [] : paths;
      default:
        return paths;
    }
  }

  private evaluate(expression: Expression, paths: Path[], bindings: Bindings): Path[] {
    const parts = subexpressions(expression);
    const maySkip = parts.some((it) => it.kind === 'binary' && ['And', 'Or'].includes(it.operator));
    for (const part of parts.reverse()) {
      if (part.kind === 'call')
        paths = this.distinct([...this.call(part, paths, bindings), ...(maySkip ? paths : [])]);
    }
    return paths;
  }

  private call({ routine, args }: Call, paths: Path[], bindings: Bindings): Path[] {
    const after: Path[] = [];
    for (const path of paths) {
      let given: Map<Variable, number | undefined> | undefined;
      routine.parameters.forEach((parameter, at) => {
        if (SYMBOLIC.has(parameter.type))
          (given ??= new Map()).set(parameter, symbolOf(args[at], path, bindings));
      });
      for (const ending of this.piece(routine.body, path, given)) after.push(ending);
    }
    return after;
  }

  private effect(
    statement: Statement & { kind: 'effect' },
    paths: Path[],
    bindings: Bindings,
  ): Path[] {
    const { effect, args } = statement;
    if (effect === 'WakeUp' || effect === 'CompleteWrite' || effect === 'Answer')
      return paths.map((it) => withChange(it, 'hasWoken', true));
    if (effect === 'Enqueue' || effect === 'StallQueue')
      return paths.map((it) => withChange(it, 'hasDeferred', true));
    if (effect !== 'AccessChange' && effect !== 'RecvData') return paths;
    const after: Path[] = [];
    for (const path of paths) {
      const change = symbolOf(args[0], path, bindings);
      this.observe?.(statement, path, change);
      if (path.tag === undefined) after.push(path);
      else
        for (const tag of change === undefined ? ALL_TAGS : [tagAfter(change, path.tag)])
          if (tag !== undefined) after.push(withChange(path, 'tag', tag));
    }
    return after;
  }
}

/** Every path has all the fields, in one order, which keeps the JIT's code for them simple. */
function copyOf(path: Path, resume?: Expression): Ending {
  const { event, tag, state, move, hasWoken, hasDeferred, hasFetched } = path;
  return { event, tag, state, move, hasWoken, hasDeferred, hasFetched, resume, point: undefined };
}

function withChange<Field extends keyof Ending>(
  path: Path,
  field: Field,
  value: Ending[Field],
  resume?: Expression,
): Ending {
  const copy = copyOf(path, resume);
  copy[field] = value;
  return copy;
}

function hasCall(expression: Expression): boolean {
  if (expression.kind === 'constant' || expression.kind === 'variable') return false;
  return expression.kind === 'call' || operandsOf(expression).some(hasCall);
}

/** An event, a state, a tag or a tag change, if it is known. */
function symbolOf(expression: Expression, path: Path, bindings: Bindings): number | undefined {
  if (!SYMBOLIC.has(expression.type)) return undefined;
  if (expression.kind === 'constant') return expression.value;
  if (expression.kind === 'variable') return bindings.get(expression.variable);
  if (expression.kind !== 'query') return undefined;
  if (expression.query === 'State') return (path.move?.state ?? path.state)?.index;
  return expression.query === 'AccessTag' ? path.tag : path.event?.index;
}

/** 1, 0 or unknown. */
function valueOf(condition: Expression, path: Path, bindings: Bindings): number | undefined {
  if (condition.kind === 'unary') {
    const value = valueOf(condition.operand, path, bindings);
    return value === undefined ? undefined : 1 - value;
  }
  if (condition.kind !== 'binary') return undefined;
  const { operator } = condition;
  const isLogic = operator === 'And' || operator === 'Or';
  const evaluate = isLogic ? valueOf : symbolOf;
  const left = evaluate(condition.left, path, bindings);
  const right = evaluate(condition.right, path, bindings);
  const decisive = Number(operator === 'Or');
  if (isLogic && (left === decisive || right === decisive)) return decisive;
  if (left === undefined || right === undefined) return undefined;
  return isLogic ? left : applyBinary(operator, left, right);
}
