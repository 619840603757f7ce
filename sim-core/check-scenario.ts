import type { Diagnostic } from '../compiler/diagnostics';
import type { SourceFile } from '../compiler/source';
import { prepare } from './experiment';
import type { Files } from './host/files';
import { loadScenario } from './scenario/load';
import { Plan } from './sweep/plan';

/** This runs at each keystroke. */
const MAX_TRIED = 64;

/** All that can be told of a scenario without running it. */
export function checkScenario(file: SourceFile, files: Files): Diagnostic[] {
  const { scenarioDiagnostics, protocolDiagnostics, experiment } = prepare(file, files);
  const ofLists = experiment?.scenario.settings.sweep ? sweepWarnings(file, files) : [];
  return [...scenarioDiagnostics, ...ofLists, ...protocolDiagnostics];
}

/**
 * Mistakes in the lists of a scenario that is otherwise sound. They are warnings, because a run
 * ignores the lists. Each value is tried beside the first of every other list.
 */
function sweepWarnings(file: SourceFile, files: Files): Diagnostic[] {
  const plan = new Plan(file, files);
  const firsts = plan.axes.map(() => 0);
  const trials = plan.axes
    .flatMap(({ values }, axis) => values.map((_, at) => firsts.with(axis, at)))
    .sort((a, b) => Math.max(...a) - Math.max(...b))
    .slice(0, MAX_TRIED);
  const found = trials
    .flatMap((it) => loadScenario(file, files, plan.overlaysFor(it)).diagnostics)
    .filter((it) => it.severity === 'error' && it.code !== 'conflict' && it.span.file === file);
  const distinct = new Map(found.map((it) => [it.span.start, it]));
  return [...plan.diagnostics, ...distinct.values()].map((it) => ({ ...it, severity: 'warning' }));
}
