import { lineAfter } from '../fixes';
import { type Event, type Handler, isOperation, type ResumePoint, type State } from '../ir/program';
import { statementsIn } from '../ir/walk';
import { covers } from '../source';
import type { Ending } from './paths';
import { type Subject, type Warning, warningAt } from './subject';

function isFault(event?: Event): boolean {
  return event !== undefined && !event.isMessage && !isOperation(event);
}

/** A stalled processor raises nothing more, so only messages can wake it. */
function isArrival({ event }: Ending): boolean {
  return event?.isMessage ?? true;
}

/** Follows each fault to its end, and on through the transient states that only a stalled processor is in. */
export function faultsThatNeverWake(subject: Subject): Warning[] {
  const { program, tracer } = subject;
  // Another fault cannot be waiting in a continuation, since the processor has only this one.
  const mayResume = ({ handler }: ResumePoint): boolean =>
    handler.isDefault || !handler.events.every(isFault);
  const canWake = statesThatCanWake(subject, mayResume);
  const wakesBeforeResuming = statesThatCanWake(subject, () => false);
  const waiting = waitingStates(subject);

  function strandings(handler: Handler, endings: Ending[]): Ending[] {
    const pending = new Set(endings);
    const stranded = [];
    for (const ending of pending) {
      const { hasWoken, hasDeferred, move, resume } = ending;
      if (hasWoken || hasDeferred || resume) continue;
      if (move?.kind !== 'suspend') {
        if (!canWake.has(move?.state ?? handler.state)) stranded.push(ending);
      } else if (!wakesBeforeResuming.has(move.state)) {
        for (const it of tracer.piece(program.resumePoints[move.point].body, {})) pending.add(it);
      }
    }
    return stranded;
  }

  return program.handlers.flatMap((handler) => {
    const isWaiting = waiting.has(handler.state) && canWake.has(handler.state);
    const events = handler.events.filter((it) => isFault(it) || (isWaiting && it.isMessage));
    const [stranded] = strandings(
      handler,
      events.flatMap((event) => tracer.piece(handler.body, tracer.startOf(handler, event))),
    );
    if (stranded === undefined) return [];
    const { move } = stranded;
    // A waiting state's tag still forbids the access, so the wake-up belongs where that state is left.
    const isSetOff = move?.kind === 'setState' && move.state.transient;
    const edits = (isSetOff ? move.state.handlers : [handler]).flatMap((it) =>
      (isSetOff ? statementsIn(it.body) : move ? [move] : [])
        .filter(
          (exit) =>
            exit.kind === 'setState' &&
            !exit.state.transient &&
            covers(it.span, exit.span.file, exit.span.start),
        )
        .map((exit) => lineAfter(exit.span, 'WakeUp;')),
    );
    return warningAt(
      handler.header,
      'never-wakes',
      `The stalled processor may never be woken: a path ends in '${(move?.state ?? handler.state).name}' without WakeUp, and no message from there on wakes it.`,
      edits.length > 0 ? [{ title: 'Add WakeUp', edits }] : [],
      handler,
    );
  });
}

function statesThatCanWake(
  { program, tracer }: Subject,
  mayResume: (point: ResumePoint) => boolean,
): Set<State> {
  const waking = new Set<State>();
  const sources = new Map(program.states.map((it) => [it, new Set<State>()]));
  for (const handler of program.handlers) {
    const own = tracer.firstPieces(handler);
    const endings = own.some((it) => it.resume)
      ? [...own, ...tracer.step(handler, undefined, mayResume)]
      : own;
    for (const { hasWoken, move } of endings.filter(isArrival)) {
      if (hasWoken) waking.add(handler.state);
      if (move) sources.get(move.state)?.add(handler.state);
    }
  }
  for (const state of waking) for (const source of sources.get(state) ?? []) waking.add(source);
  return waking;
}

/** The transient states that are entered only with the processor stalled. */
function waitingStates({ program, tracer }: Subject): Set<State> {
  const free = new Set(
    program.states.filter(
      (it) => !it.transient || it.parameters.some(({ type }) => type.kind === 'cont'),
    ),
  );
  const targets = new Map(program.states.map((it) => [it, new Set<State>()]));
  for (const handler of program.handlers) {
    for (const { event, hasWoken, move } of tracer.step(handler)) {
      if (move && hasWoken) free.add(move.state);
      else if (move && !isFault(event)) targets.get(handler.state)?.add(move.state);
    }
  }
  for (const state of free) for (const target of targets.get(state) ?? []) free.add(target);
  return new Set(program.states.filter((it) => !free.has(it)));
}
