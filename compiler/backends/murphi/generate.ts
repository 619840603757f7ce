import {
  handlerFor,
  isOptional,
  keepsDefaultInvariant,
  type Event,
  type Program,
  type ResumePoint,
  type State,
  type Variable,
} from '../../ir/program';
import { TAG, TAG_CHANGE } from '../../ir/tags';
import { indented } from '../names';
import { Bodies } from './bodies';
import { BROADCAST, BUILT_INS, NETWORK, SNOOPING, stepProcedure } from './support';
import { Vocabulary } from './types';

export interface MurphiOptions {
  nodes: number;
  blocks: number;
  reorder: number;
  queueBound: number;
  livelock: boolean;
}

/** The model that `teapot verify` explores, state for state. Each error's text starts with its verdict. */
export function generateMurphi(program: Program, options: MurphiOptions): string {
  const words = new Vocabulary(program);
  const isBus = program.organisation === 'bus';
  const main = new Bodies(words, '');
  const code = [
    ...helpers(words),
    BUILT_INS,
    ...continuations(words),
    ...(isBus
      ? [SNOOPING, ...controller(words, new Bodies(words, 'Snoop_')), BROADCAST]
      : [NETWORK]),
    ...controller(words, main),
    ...rules(words, main, options),
  ];
  const head = [
    `-- ${program.name}, exported by Teapot Workbench.`,
    '-- Check it with: rumur --deadlock-detection off',
    '',
  ];
  return [...head, ...declarations(words, options), ...code].join('\n');
}

function declarations(
  words: Vocabulary,
  { nodes, blocks, reorder, queueBound }: MurphiOptions,
): string[] {
  const { states, events, resumePoints, variables, organisation } = words.program;
  const fields = (
    owners: (State | Event | ResumePoint)[],
    of: (index: number) => Variable[],
  ): string[] =>
    owners.flatMap((owner, index) =>
      of(index).map((it, at) => `${words.field(owner, it, at)} : ${words.type(it.type)};`),
    );
  const record = (name: string, lines: string[]): string[] => [
    `${name} : record`,
    ...indented(lines.length > 0 ? lines : ['none : 0..0;']),
    'end;',
  ];
  const records = [
    ...record(
      'Parameters',
      fields(states, (at) => states[at].parameters),
    ),
    ...record(
      'Payload',
      fields(events, (at) => events[at].payload),
    ),
    ...record('Frame', ['point : Point;', ...fields(resumePoints, (at) => resumePoints[at].saved)]),
    ...record('Message', [
      'event : Event; block : Block; sender : Member; data : Data; payload : Payload;',
    ]),
    ...record('Queue', ['count : 0..Bound; items : array [Position] of Message;']),
    ...record('Entry', [
      'state : State; parameters : Parameters; tag : Tag; data : Data; stalledOn : Access;',
      ...variables.map((it) => `v_${it.name} : ${words.type(it.type)};`),
      'frames : array [Handle] of Frame; deferred : Queue;',
    ]),
    ...record('Context', [
      'block : Block; self : Member; inHand : Message; data, supplied : Data; resume : Cont; frame : Frame;',
      'changed, deferring, refault, shared, snooping, inInvariant : boolean;',
    ]),
  ];
  const ends = organisation === 'directory' ? nodes + Math.min(nodes, blocks) : nodes;
  return [
    'const',
    ...indented([
      `Nodes : ${nodes}; Blocks : ${blocks}; Reorder : ${reorder}; Bound : ${queueBound};`,
      `Frames : ${Math.max(1, Math.min(resumePoints.length, 3))}; -- Handlers that one controller may have suspended for a block.`,
      'NoNode : -1; NoData : 2;',
    ]),
    'type',
    ...indented([
      'Int : -32768..32767; Data : 0..2; Block : 0..Blocks - 1; Position : 0..Bound - 1;',
      '-- A separate directory, or the memory, is the node after the last cache.',
      `Cache : 0..Nodes - 1; Member : 0..Nodes; Node : -1..Nodes; End_ : 0..${ends - 1};`,
      `NodeSet : array [Member] of boolean; Cont : 0..Frames; Handle : 1..Frames; Point : 0..${resumePoints.length};`,
      'Access : enum { Nothing, Read, Write0, Write1 };',
      `Tag : enum { ${TAG.members.map((_, at) => words.value(TAG, at)).join(', ')} };`,
      `Change : enum { ${TAG_CHANGE.members.join(', ')} };`,
      `State : enum { ${states.map((it) => words.state(it)).join(', ')} };`,
      `Event : enum { ${events.map((it) => words.event(it)).join(', ')} };`,
      ...words.declarations,
      ...records,
    ]),
    'var',
    '  entries : array [Block] of array [Member] of Entry;',
    '  latest : array [Block] of Data;',
    ...(organisation === 'bus' ? [] : ['  net : array [End_] of array [End_] of Queue;']),
    '',
  ];
}

function helpers(words: Vocabulary): string[] {
  const { organisation, initialCache, events } = words.program;
  const sendable = events
    .filter((it) => it.isMessage && it.payload.length === 0)
    .map((it) => `event = ${words.event(it)}`);
  return [
    'function HomeOf(b : Block) : Member;',
    `begin return ${organisation === 'home' ? 'b % Nodes' : 'Nodes'}; end;`,
    '',
    'function IsAbsent(e : Entry) : boolean;',
    `begin return e.tag = Tag_Invalid & e.state = ${words.state(initialCache)}; end;`,
    '',
    'function Sendable(event : Event) : Event;',
    `begin assert ${sendable.join(' | ') || 'false'} "error: this event cannot be sent"; return event; end;`,
  ];
}

/** A continuation that has been resumed becomes 0 wherever it is held, and one that is held nowhere is freed. */
function continuations(words: Vocabulary): string[] {
  const { states, variables, resumePoints } = words.program;
  const guarded = (condition: string, lines: string[]): string[] =>
    lines.length > 0 ? [`if ${condition} then ${lines.join(' ')} end;`] : [];
  const atEach = (statement: (place: string) => string): string[] => {
    const visit = ({ type }: Variable, place: string): string[] =>
      words.forEachScalar(type, place, (leaf, it) => (leaf.kind === 'cont' ? [statement(it)] : []));
    const saved = resumePoints.flatMap((point, index) =>
      guarded(
        `e.frames[f].point = ${index + 1}`,
        point.saved.flatMap((it, at) => visit(it, `e.frames[f].${words.field(point, it, at)}`)),
      ),
    );
    return indented([
      ...states.flatMap((state) =>
        guarded(
          `e.state = ${words.state(state)}`,
          state.parameters.flatMap((it, at) =>
            visit(it, `e.parameters.${words.field(state, it, at)}`),
          ),
        ),
      ),
      ...variables.flatMap((it) => visit(it, `e.v_${it.name}`)),
      ...(saved.length > 0 ? [`for f : Handle do ${saved.join(' ')} end;`] : []),
    ]);
  };
  return [
    ...[
      'procedure Forget(var e : Entry; k : Handle);',
      'begin',
      ...atEach((it) => `if ${it} = k then ${it} := 0; end;`),
      'end;',
      '',
    ],
    ...[
      'function IsHeld(e : Entry; k : Handle) : boolean;',
      'begin',
      ...atEach((it) => `if ${it} = k then return true; end;`),
      '  return false;',
      'end;',
      '',
    ],
    'procedure Collect(var e : Entry);',
    'begin',
    '  for pass : Handle do for k : Handle do',
    '    if e.frames[k].point != 0 & !IsHeld(e, k) then undefine e.frames[k]; e.frames[k].point := 0; end;',
    '  end; end;',
    'end;',
  ];
}

function controller(words: Vocabulary, bodies: Bodies): string[] {
  const { routines, handlers, resumePoints, states, events } = words.program;
  const dispatch = states.flatMap((state) => [
    `case ${words.state(state)}:`,
    '  switch m.event',
    ...state.handlers.flatMap((handler) => {
      const taken = events
        .filter((it) => handlerFor(state, it) === handler)
        .map((it) => words.event(it));
      return taken.length > 0 ? `  case ${taken.join(', ')}: ${bodies.nameOf(handler)}(c, e);` : [];
    }),
    `  else error "unhandled: in ${state.name}";`,
    '  end;',
  ]);
  return [
    ...routines.flatMap((it) => bodies.routine(it)),
    ...handlers.flatMap((it) => bodies.handler(it)),
    ...resumePoints.flatMap((it) => bodies.resumePoint(it)),
    '-- Runs the handler for an event, and says whether it deferred it.',
    `function ${bodies.prefix}Offer(var c : Context; var e : Entry; m : Message) : boolean;`,
    'begin',
    ...indented([
      'c.inHand := m; c.deferring := false; c.resume := 0;',
      'if isundefined(m.data) then undefine c.data; else c.data := m.data; end;',
      ...['switch e.state', ...dispatch, 'end;'],
      'while c.resume != 0 do',
      '  Forget(e, c.resume);',
      '  c.frame := e.frames[c.resume];',
      '  undefine e.frames[c.resume]; e.frames[c.resume].point := 0; c.resume := 0;',
      ...resumePoints.map(
        (it, at) => `  if c.frame.point = ${at + 1} then ${bodies.nameOf(it)}(c, e); end;`,
      ),
      'end;',
      'return c.deferring;',
    ]),
    'end;',
    stepProcedure(bodies.prefix),
  ];
}

function rules(words: Vocabulary, bodies: Bodies, { livelock }: MurphiOptions): string[] {
  const { program } = words;
  const { states, events, variables, organisation, invariants } = program;
  const isBus = organisation === 'bus';
  const checks = invariants.map(
    (it) =>
      `${bodies.nameOf(it)}(c, entries[b][HomeOf(b)]${it.parameters.map(() => ', 0').join('')});`,
  );
  const raising = events.filter(isOptional).flatMap((event) => {
    const willing = states
      .filter((it) => handlerFor(it, event))
      .map((it) => `e.state = ${words.state(it)}`);
    if (willing.length === 0) return [];
    return [
      `rule "${event.name}" !IsStalled(n) & ${event.span ? '' : 'n != HomeOf(b) & '}(${willing.join(' | ')}) ==>`,
      `var c : Context; begin Begin_(c, b, n); Step(c, e, Raised(b, ${words.event(event)})); CheckInvariants(b); end;`,
    ];
  });
  const delivery = [
    'ruleset from : End_; to_ : End_; at : 0..Reorder do',
    '  rule "deliver" at < net[from][to_].count ==>',
    '  var c : Context; m : Message; self : Member;',
    '  begin',
    '    m := net[from][to_].items[at];',
    '    Pull(net[from][to_], at);',
    '    self := to_ < Nodes ? to_ : Nodes;',
    '    Begin_(c, m.block, self); Step(c, entries[m.block][self], m); CheckInvariants(m.block);',
    '  end;',
    'end;',
    '',
  ];
  const inFlight = isBus
    ? 'false'
    : 'exists from : End_ do exists to_ : End_ do net[from][to_].count > 0 end end';
  const singleWriter = [
    'invariant "coherence: a Writable copy is the only valid one"',
    '  forall b : Block do forall n : Cache do forall other : Cache do',
    '    n != other & entries[b][n].tag = Tag_Writable -> entries[b][other].tag = Tag_Invalid | entries[b][other].tag = Tag_Busy',
    '  end end end;',
  ];
  return [
    'procedure CheckInvariants(b : Block);',
    checks.length > 0
      ? `var c : Context; begin Begin_(c, b, HomeOf(b)); c.inInvariant := true; ${checks.join(' ')} end;`
      : 'begin end;',
    '',
    'startstate begin',
    '  for b : Block do',
    '    latest[b] := 0;',
    '    for n : Member do alias e : entries[b][n] do',
    '      undefine e;',
    `      if n = HomeOf(b) then e.state := ${words.state(program.initialHome)}; e.tag := Tag_Writable; e.data := 0;`,
    `      else e.state := ${words.state(program.initialCache)}; e.tag := Tag_Invalid; e.data := NoData; end;`,
    '      e.stalledOn := Nothing; e.deferred.count := 0;',
    '      for k : Handle do e.frames[k].point := 0; end;',
    ...variables
      .flatMap((it) => words.initialise(it.type, `e.v_${it.name}`))
      .map((it) => `      ${it}`),
    '    end; end;',
    '    CheckInvariants(b);',
    '  end;',
    ...(isBus
      ? []
      : [
          '  for from : End_ do for to_ : End_ do undefine net[from][to_]; net[from][to_].count := 0; end; end;',
        ]),
    'end;',
    '',
    'ruleset n : Cache; b : Block do alias e : entries[b][n] do',
    '  ruleset access : Access do',
    '    rule "access" access != Nothing & !IsStalled(n) ==>',
    '    var c : Context;',
    '    begin',
    '      Begin_(c, b, n); e.stalledOn := access;',
    '      if Allows(e) then Perform(c, e); else Step(c, e, FaultAt(b, e)); end;',
    '      CheckInvariants(b);',
    '    end;',
    '  end;',
    ...indented(raising),
    'end; end;',
    '',
    ...(isBus ? [] : delivery),
    ...(keepsDefaultInvariant(program) ? singleWriter : []),
    'invariant "deadlock: a processor is stalled and no message is in flight"',
    `  (exists n : Cache do IsStalled(n) end) -> (${inFlight});`,
    ...(livelock
      ? [
          'ruleset n : Cache do',
          '  liveness "livelock: a stalled access can never complete" !IsStalled(n);',
          'end;',
        ]
      : []),
    '',
  ];
}
