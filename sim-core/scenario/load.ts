import type { z } from 'zod';
import { type Diagnostic, didYouMean, errorAt, hasErrors } from '../../compiler/diagnostics';
import type { SourceFile } from '../../compiler/source';
import { conflictsIn } from '../assembly/conflicts';
import { runsOwnProtocol, type Scenario } from '../assembly/experiment';
import { scenarioSchema, type Settings } from '../assembly/schema';
import type { Files } from '../host/files';
import { findFile, readSource, type Shelf } from '../host/library';
import { InputError } from '../input-error';
import { formatPath, type KeyPath, leafPaths, startsWith, valueAt } from '../schema/key-paths';
import { Origins, type Overlay } from '../schema/origins';
import { displacedDesigns, displacementWarning, withoutDesign } from './interface-choice';
import { Layer, type Override, overrideLayer } from './layer';
import { isEmptying, mergeLayers } from './merge';
import { shadowedFiles } from './shadowed-files';

export interface LoadedScenario {
  diagnostics: Diagnostic[];
  /** Present when there are no errors. */
  scenario?: Scenario;
}

/** Placing a mistake takes a search of the file. */
const MAX_EXPLAINED = 100;

/** Sections whose `preset` names a file of keys to start from. A machine's may name an interface's. */
const PRESETS: [KeyPath, Shelf][] = [
  [['machine'], 'machine'],
  [['machine', 'ni'], 'interface'],
];

/** Reads a scenario over its presets, and under any `key.path=value` overrides. */
export function loadScenario(
  file: SourceFile,
  files: Files,
  overrides: readonly Override[] = [],
): LoadedScenario {
  const main = new Layer(file);
  const layers = [
    main,
    ...overrides.map((it) => (typeof it === 'string' ? overrideLayer(it) : it)),
  ];
  const origins = new Origins(files, main, layers);
  const diagnostics = layers.flatMap((it) => it.diagnostics);
  if (diagnostics.length > 0) return { diagnostics };

  const own = [...layers];
  const libraryPresets: Overlay[] = [];
  let displaced: Overlay[] = [];
  const merged = (some: readonly Overlay[]): unknown =>
    mergeLayers(some.map((layer) => (displaced.includes(layer) ? withoutDesign(layer) : layer)));
  for (const [section, shelf] of PRESETS) {
    // An interface's preset may name a design itself, so this is decided before that is read.
    displaced = displacedDesigns(layers);
    const key = [...section, 'preset'];
    const preset = valueAt(mergeLayers(layers), key);
    if (typeof preset !== 'string' || preset === '') continue;
    reportingAt(origins, key, diagnostics, () => {
      const path = findFile(files, shelf, preset, origins.folderFor(key, preset));
      const layer = new Layer(readSource(files, path), section);
      if (files.isSamePath(files.folderOf(files.folderOf(path)), files.libraryRoot))
        libraryPresets.push(layer);
      diagnostics.push(...layer.diagnostics);
      const emptied = layers.findLastIndex(
        ({ prefix, data }) => prefix.length > 0 && startsWith(section, prefix) && isEmptying(data),
      );
      layers.splice(emptied + 1, 0, layer);
    });
  }

  const displacedOverrides = own.slice(1).filter((layer) => displaced.includes(layer));
  diagnostics.push(...displacedOverrides.flatMap(displacementWarning));

  const ownData = merged(own);
  const data = merged(layers);
  const parsed = scenarioSchema.safeParse(data);
  if (!parsed.success)
    diagnostics.push(
      ...parsed.error.issues.slice(0, MAX_EXPLAINED).flatMap((it) => explain(it, data, origins)),
    );
  const conflicts = parsed.success
    ? conflictsIn(parsed.data, (path) => valueAt(ownData, path) !== undefined)
    : [];
  for (const { path, message, warning } of conflicts) {
    const span = origins.spanAt(path);
    diagnostics.push(
      warning
        ? { severity: 'warning', code: warning, message, span }
        : errorAt(span, 'conflict', message),
    );
  }
  const scenario = parsed.data && {
    settings: withMachineProtocol(parsed.data, origins),
    origins,
    written: leafPaths(merged(layers.filter((layer) => !libraryPresets.includes(layer)))),
  };
  if (scenario !== undefined) diagnostics.push(...shadowedFiles(files, main, data, scenario));
  diagnostics.sort((a, b) => a.span.start - b.span.start);
  return hasErrors(diagnostics) ? { diagnostics } : { diagnostics, scenario };
}

function withMachineProtocol(settings: Settings, origins: Origins): Settings {
  const { protocol, constants } = settings.machine;
  if (protocol === undefined) return settings;
  const isNamed = origins.has(['protocol']);
  if (isNamed && !runsOwnProtocol(settings)) return settings;
  return {
    ...settings,
    protocol: isNamed ? settings.protocol : protocol,
    constants: { ...constants, ...settings.constants },
  };
}

/** Follows a key that names a file. If that fails, the error is placed at the key's value. */
export function reportingAt<Value>(
  origins: Origins,
  path: KeyPath,
  diagnostics: Diagnostic[],
  follow: () => Value,
): Value | undefined {
  try {
    return follow();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    diagnostics.push(errorAt(origins.spanAt(path), 'unreadable', error.message));
    return undefined;
  }
}

export function explain(issue: z.core.$ZodIssue, data: unknown, origins: Origins): Diagnostic[] {
  const path = issue.path.map((key) => (typeof key === 'number' ? key : String(key)));
  if (issue.code === 'unrecognized_keys') {
    const hints = issue.message.split('\n');
    return issue.keys
      .slice(0, MAX_EXPLAINED)
      .map((key, at) =>
        errorAt(
          origins.spanAt([...path, key], 'key'),
          'unknown-key',
          `Unknown key '${formatPath([...path, key])}'.${hints[at]}`,
        ),
      );
  }
  if (issue.code === 'custom' && issue.params?.isSentence === true) {
    return [errorAt(origins.spanAt(path, 'key'), 'conflict', issue.message)];
  }
  const name = path.length === 0 ? 'A scenario' : `'${formatPath(path)}'`;
  const given = valueAt(data, path);
  const span = origins.spanAt(path);
  if (given === undefined || given === null) {
    const lack = given === null ? 'has no value' : 'is missing';
    return [errorAt(span, 'missing-key', `${name} ${lack}. It must be ${issue.message}.`)];
  }
  const shown = typeof given === 'object' ? '' : `, not ${JSON.stringify(given).slice(0, 60)}`;
  const isChoice = issue.code === 'invalid_value' || path.at(-1) === 'kind';
  const hint =
    isChoice && typeof given === 'string' ? didYouMean(given, issue.message.split(/, | or /)) : '';
  return [errorAt(span, 'invalid-value', `${name} must be ${issue.message}${shown}.${hint}`)];
}
