import type { Loaded } from '../imports';
import { Consistency, FENCES, type Program, type ResumePoint } from '../ir/program';
import { splitHandler } from '../ir/split';
import type { Type } from '../ir/types';
import { joined, statementsReachedFrom } from '../ir/walk';
import type * as Ast from '../syntax/ast';
import { ATOMICITY, CONSISTENCY, machineScope, ORDERING, SHARING } from './builtins';
import type { Constants } from './constants';
import { Context, Findings } from './context';
import { checkControllers } from './controllers';
import { Declarations } from './declarations';
import { checkGhosts } from './ghosts';
import { checkHooks } from './hooks';
import { checkInterconnect } from './interconnect';
import { checkInvariants } from './invariants';
import { checkNetworks, checkStalls } from './networks';
import { checkOwnership } from './ownership';

import { defining } from './repairs';
import { Routines } from './routines';
import { Scope } from './scope';
import { checkLoose, collectModules, referToNames } from './sections';
import { StateChecker } from './states';

/**
 * Checks a file's items, after the modules that it imports, and lowers them. There is no program
 * if the file holds only modules; and the program is only fit to run if no error was found.
 */
export function checkProtocol(
  { items, trees }: Pick<Loaded, 'items' | 'trees'>,
  constants: Constants,
  findings: Findings,
  blockWords: number,
): Program | undefined {
  const modules = new Context(findings, new Scope(machineScope(blockWords)));
  const routines = new Routines();
  const declarations = new Declarations(constants, routines);
  const [protocol, ...others] = items.filter(
    (it): it is Ast.Section => it.kind === 'protocol' || it.kind === 'interface',
  );
  const definitions = items.filter((it) => it.kind === 'definition');

  collectModules(modules, items, declarations);
  const context = protocol ? modules.within(protocol.span) : modules;
  for (const other of others)
    context.error(other.name.span, 'misplaced', 'A file holds one protocol.');
  if (protocol === undefined) {
    routines.checkBodies();
    if (definitions.length > 0) {
      context.error(
        definitions[0].name.span,
        'misplaced',
        "States need a 'Protocol' block that declares them.",
      );
    }
    return undefined;
  }

  findings.protocol = protocol;
  findings.bodies = definitions;
  referToNames(
    context,
    protocol,
    definitions.flatMap((it) => [it.protocol ?? [], it.prefixes ?? []].flat()),
  );
  declarations.collect(context, protocol);
  const roles = checkControllers(context, protocol, declarations);
  const networks = checkNetworks(context, protocol, declarations.events, roles?.medium);
  const orderedRoutines = routines.checkBodies();
  const checker = new StateChecker(context, protocol);
  for (const definition of definitions) checker.check(definition);
  for (const item of trees[trees.length - 1].items)
    if (item.kind === 'definition') checker.noteNamesLeftOut(item);
  for (const state of declarations.states) {
    if (state.definition !== undefined) continue;
    context.error(
      state.declaration,
      'undefined-state',
      `'${state.name}' is declared but has no body: add 'State ${protocol.name.text}.${state.name} … Begin … End;'.`,
      [defining(protocol, state)],
    );
  }

  if (roles === undefined) return undefined;
  const { handlers } = checker;
  const { medium } = roles;
  const inHandlers = statementsReachedFrom(joined(handlers.map(({ body }) => body)));
  checkInterconnect(context, medium, inHandlers);
  checkInvariants(context, routines.invariants, inHandlers);
  checkStalls(context, handlers, networks.length > 0);
  const ordering = declared(context.scope, ORDERING);
  if (ordering !== undefined && networks.length > 0)
    context.error(
      networks[0].span,
      'misplaced',
      'Each network says whether it is Ordered, so the protocol cannot also have a constant of type ORDERING.',
    );
  const hooks = checkHooks(context, orderedRoutines);
  if (declarations.ghosts.length > 0) checkGhosts(context, handlers, hooks);
  const consistency: Consistency = declared(context.scope, CONSISTENCY) ?? Consistency.Strict;
  const hasFences = FENCES.every((name) =>
    declarations.events.some((it) => it.name === name && !it.isMessage),
  );
  if (consistency === Consistency.Phased && !hasFences)
    context.error(
      protocol.name.span,
      'unknown-name',
      "A Phased protocol must declare 'Operation RELEASE, ACQUIRE;'.",
    );
  const resumePoints: ResumePoint[] = [];
  for (const handler of handlers) splitHandler(handler, resumePoints);
  const { variables, controllerVariables, ghosts, events, states } = declarations;
  const { text: name, span } = protocol.name;
  const program: Program = {
    name,
    ...roles,
    consistency,
    needsOrder: medium === 'grid' || ordering === ORDERING.members.indexOf('InOrder'),
    isInterleaved: declared(context.scope, ATOMICITY) === ATOMICITY.members.indexOf('Interleaved'),
    bearsFalseSharing:
      declared(context.scope, SHARING) !== SHARING.members.indexOf('NoFalseSharing'),
    blockWords,
    hooks,
    variables,
    controllerVariables,
    ghosts,
    networks,
    events,
    states,
    handlers,
    resumePoints,
    routines: orderedRoutines,
    invariants: routines.invariants,
    span,
    checkExpression: (text, inReach) => checkLoose(context.scope, text, inReach),
  };
  checkOwnership(context, program);
  return program;
}

/** The value of the protocol's own constant of a type. */
function declared(scope: Scope, type: Type): number | undefined {
  const constants = scope.visible('value').filter((it) => it.kind === 'constant');
  return constants.find((it) => it.type === type && it.declaration !== undefined)?.value;
}
