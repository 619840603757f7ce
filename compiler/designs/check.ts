import type { Loaded } from '../imports';
import type { Routine, Variable } from '../ir/program';
import { initialWord, initialWords, type Type, wordsOf } from '../ir/types';
import { grouped, LIMITS } from '../limits';
import type { Constants } from '../semantics/constants';
import { Context, type Findings } from '../semantics/context';
import { Declarations } from '../semantics/declarations';
import { checkAs } from '../semantics/expressions';
import { Routines } from '../semantics/routines';
import { Scope } from '../semantics/scope';
import { checkLoose, collectModules, referToNames } from '../semantics/sections';
import { constantValue } from '../semantics/type-expressions';
import type * as Ast from '../syntax/ast';
import type { Surroundings } from './accesses';
import { CodeBuilder, rootOf, TooLong } from './code-builder';
import type { Activity, Design, DesignShape, Site, Structure } from './design';
import { maySuspend } from './flow';
import { checkOwners, divideIntoHalves } from './halves';
import { designScope, type DesignTypes, HOME, typesFor } from './intrinsics';
import { Lowering } from './lowering';
import { HOOKS, type Role, roleOf } from './roles';

/** Checks an interface, after the modules that it imports, and lowers it. Nothing, if that finds an error first. */
export function checkDesign(
  { items }: Pick<Loaded, 'items'>,
  section: Ast.Section,
  constants: Constants,
  findings: Findings,
  shape: DesignShape,
): Design | undefined {
  const types = typesFor(shape);
  const modules = new Context(findings, new Scope(designScope(shape, types, section.name.span)));
  const routines = new Routines();
  const declarations = new Declarations(constants, routines);
  findings.protocol = section;
  findings.mostWords = LIMITS.sharedWords;
  collectModules(modules, items, declarations);
  const context = modules.within(section.span);
  for (const item of items)
    if (item !== section && item.kind !== 'module' && item.kind !== 'import')
      context.error(
        item.name.span,
        'misplaced',
        'A file that holds an interface holds only modules beside it.',
      );
  referToNames(context, section);
  declarations.collect(context, section);
  routines.checkBodies();

  const structures = [...declarations.origins]
    .filter(([{ storage }]) => storage === 'shared')
    .map(([variable, { placement }], index) => ({
      index,
      ...checkStructure(context, variable, placement, shape, types),
    }));
  const roles = [...routines.origins].flatMap(([routine, node]) => {
    const role = roleOf(context, routine, node, types);
    return role ? { routine, ...role } : [];
  });
  checkRoles(context, roles);
  if (findings.diagnostics.length > 0) return undefined;

  const sites: Site[] = [];
  const surroundings = {
    context,
    ...types,
    structures: new Map(structures.map((structure) => [structure.variable, structure])),
  };
  const activities = roles
    .flatMap((role) => lowerActivity(role, surroundings, sites) ?? [])
    .map((activity, index) => ({ ...activity, index }));
  checkOwners(context, activities, sites);
  const halves = divideIntoHalves(activities, sites);
  for (const structure of structures) {
    const origin = declarations.origins.get(structure.variable);
    const company = structures.filter(
      ({ variable }) => declarations.origins.get(variable) === origin,
    );
    structure.half = [structure, ...company]
      .map(({ variable }) => halves.get(variable))
      .find(Boolean);
  }
  const variables = declarations.variables.filter(({ storage }) => storage !== 'shared');
  const own = [...variables, ...activities.flatMap(({ locals }) => locals)];
  if (!fitsInNode(context, section, own, structures)) return undefined;

  let words = 0;
  return {
    name: section.name.text,
    span: section.name.span,
    shape,
    shrunk: constants.shrunk,
    ...types,
    structures,
    variables: new Map(variables.map((variable) => [variable, halves.get(variable)])),
    activities,
    sites,
    addresses: new Map(
      own.map((variable) => [
        variable,
        (words += wordsOf(variable.type, 0)) - wordsOf(variable.type, 0),
      ]),
    ),
    initialWords: Int32Array.from(own.flatMap(({ type }) => initialWords(type, 0))),
    checkExpression: (text, inReach) => checkLoose(context.scope, text, inReach),
  };
}

function checkStructure(
  context: Context,
  variable: Variable,
  placement: Ast.Placement | undefined,
  { blockWords }: DesignShape,
  { processType }: DesignTypes,
): Omit<Structure, 'index'> {
  const { isAligned = false, isUncached = false, home } = placement ?? {};
  const refuse = (message: string): void =>
    variable.span && context.error(variable.span, 'type-mismatch', message);
  const whole = variable.type;
  const isPerProcess = whole.kind === 'array' && whole.index === processType;
  const type = isPerProcess ? whole.element : whole;
  const isInDevice =
    home !== undefined &&
    constantValue(context, home, checkAs(context, home, HOME)) === HOME.members.indexOf('Device');
  if (isAligned && type.kind !== 'array')
    refuse(
      "Every structure starts on a block. 'Aligned' is for an array, each of whose elements then does too.",
    );
  if (isUncached && isInDevice) refuse("What is in the device and uncached is a 'Register'.");
  if (!startsAtZero(type))
    refuse('Shared memory starts as zeroes, so every range in it must include 0.');
  const elementWords = isAligned && type.kind === 'array' ? wordsOf(type.element, 0) : undefined;
  const stride = elementWords && Math.ceil(elementWords / blockWords) * blockWords;
  const words = wordsOf(type, 0) * (stride && elementWords ? stride / elementWords : 1);
  return {
    variable,
    isPerProcess,
    type,
    words: Math.round(words),
    stride,
    isInDevice,
    isUncached,
    half: undefined,
  };
}

function startsAtZero(type: Type): boolean {
  if (type.kind === 'array') return startsAtZero(type.element);
  return type.kind === 'record'
    ? type.fields.every((field) => startsAtZero(field.type))
    : initialWord(type) === 0;
}

function checkRoles(context: Context, roles: readonly (Role & { routine: Routine })[]): void {
  for (const { routine, role, subject } of roles) {
    const first = roles.find((other) => other.role === role && other.subject === subject);
    if (role !== 'process' && first?.routine !== routine)
      context.error(routine.span, 'duplicate-name', `'${routine.name}' is already declared.`);
    const partner =
      role === 'CanSend'
        ? 'Send'
        : role === 'Send'
          ? 'CanSend'
          : role === 'CanReceive'
            ? 'Receive'
            : role === 'Receive'
              ? 'CanReceive'
              : undefined;
    if (partner !== undefined && context.scope.find('routine', partner) === undefined)
      context.error(
        routine.span,
        'missing-body',
        `A driver that has ${role} also needs '${HOOKS[partner]}'.`,
      );
  }
}

/** Nothing for a process or a reaction that has nothing to do, with these constants. */
function lowerActivity(
  { routine, ...role }: Role & { routine: Routine },
  surroundings: Surroundings,
  sites: Site[],
): Omit<Activity, 'index'> | undefined {
  const { context } = surroundings;
  const { span } = routine;
  const builder = new CodeBuilder(sites, role.side, { routine, bindings: new Map() });
  const mayWait = role.side === 'driver' || role.role === 'process';
  const lowering = new Lowering(builder, surroundings, mayWait);
  const places = routine.parameters.map((parameter) => builder.local(parameter.type, parameter));
  routine.parameters.forEach((parameter, at) => builder.frame.bindings.set(parameter, places[at]));
  const parameters = places.flatMap((place) => rootOf(place) ?? []);
  const returned = routine.result && builder.local(routine.result);
  try {
    lowering.declareLocals();
    const to = builder.here;
    lowering.body(returned);
    builder.emit(span, role.role === 'process' ? { kind: 'jump', to } : { kind: 'end' });
  } catch (error) {
    if (!(error instanceof TooLong)) throw error;
    return void context.error(
      span,
      'limit',
      `With its calls written out, this has more than ${grouped(LIMITS.instructions)} steps.`,
    );
  }
  const { code, locals } = builder;
  for (const { site } of mayWait ? [] : code.filter(maySuspend))
    context.error(
      sites[site].span,
      'misplaced',
      `'${routine.name}' takes no time, so it cannot wait or touch a Shared structure. Leave that to a Device process.`,
    );
  const isIdle = code.every(({ kind }) => ['statement', 'clear', 'jump', 'end'].includes(kind));
  if (isIdle && !['Send', 'Receive'].includes(role.role)) return undefined;
  const result =
    role.role === 'Receive'
      ? parameters.find(({ type }) => type === surroundings.packetType)
      : returned && rootOf(returned);
  return { routine, ...role, half: 'both', direction: 'send', parameters, result, locals, code };
}

function fitsInNode(
  context: Context,
  { name }: Ast.Section,
  own: readonly Variable[],
  structures: readonly Structure[],
): boolean {
  const total = (sizes: number[]): number => sizes.reduce((sum, size) => sum + size, 0);
  const limits: [string, number, number][] = [
    ['variables', total(own.map(({ type }) => wordsOf(type, 0))), LIMITS.variableWords],
    [
      'structures',
      total(
        structures.map(
          ({ words, variable, type }) => (words * wordsOf(variable.type, 0)) / wordsOf(type, 0),
        ),
      ),
      LIMITS.sharedWords,
    ],
  ];
  const excess = limits.find(([, words, most]) => words > most);
  if (excess)
    context.error(
      name.span,
      'limit',
      `An interface's ${excess[0]} may have at most ${grouped(excess[2])} words in all.`,
    );
  return excess === undefined;
}
