import { generateJavaScript, type Executable } from '../compiler/backends/javascript/generate';
import { compile, type Compilation } from '../compiler/compile';
import { errorAt, hasErrors, type Diagnostic } from '../compiler/diagnostics';
import type { SourceFile } from '../compiler/source';
import { InputError, type Files } from './host/files';
import { findFile, importResolver, readSource } from './host/library';
import { loadScenario, reportingAt } from './scenario/load';
import type { Scenario } from './scenario/scenario';

/** A scenario with its protocol compiled: all that a run needs. */
export interface Experiment {
  scenario: Scenario;
  executable: Executable;
  files: Files;
}

export interface Preparation {
  scenarioDiagnostics: Diagnostic[];
  /** Present once the scenario is valid and its protocol has been found. */
  compilation?: Compilation;
  /** Present when neither has errors. */
  experiment?: Experiment;
}

export function prepare(
  file: SourceFile,
  files: Files,
  overrides: readonly string[] = [],
): Preparation {
  const { scenario, diagnostics } = loadScenario(file, files, overrides);
  if (scenario === undefined) return { scenarioDiagnostics: diagnostics };
  const { settings, origins } = scenario;
  const { workload, constants } = settings;

  if (workload.kind === 'trace') {
    const key = ['workload', 'file'];
    reportingAt(origins, key, diagnostics, () => files.open(origins.pathFor(key, workload.file)));
  }
  const compilation = reportingAt(origins, ['protocol'], diagnostics, () => {
    const path = findFile(
      files,
      'protocol',
      settings.protocol,
      origins.folderFor(['protocol'], settings.protocol),
    );
    const compiled = compile(readSource(files, path), {
      resolveImport: importResolver(files),
      constants,
    });
    if (compiled.program === undefined && !hasErrors(compiled.diagnostics)) {
      throw new InputError(`'${path}' holds no protocol.`);
    }
    return compiled;
  });
  for (const { name, message } of compilation?.settingErrors ?? []) {
    diagnostics.push(errorAt(origins.spanAt(['constants', name], 'key'), 'constant', message));
  }

  const program = diagnostics.length === 0 ? compilation?.program : undefined;
  const experiment = program && {
    scenario,
    files,
    executable: generateJavaScript(program, settings.machine.nodes),
  };
  return { scenarioDiagnostics: diagnostics, compilation, experiment };
}
