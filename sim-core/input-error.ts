import type { Compilation } from '../compiler/compile';
import { hasErrors, type Diagnostic } from '../compiler/diagnostics';
import type { Program } from '../compiler/ir/program';
import { locate, type Location } from '../compiler/source';

/** Input that cannot be read or understood. The message says why, and the place says where. */
export class InputError extends Error {
  constructor(
    message: string,
    readonly place?: Location,
  ) {
    super(message);
  }
}

/** A mistake that `check` reports too, and so an editor shows already. */
export class DiagnosedError extends InputError {}

export function firstError(diagnostics: readonly Diagnostic[]): DiagnosedError {
  const [{ message, span }] = diagnostics.filter((it) => it.severity === 'error');
  return new DiagnosedError(message, locate(span));
}

/** The program, or else an `InputError` with the first mistake. */
export function programIn({ program, tree, diagnostics, settingErrors }: Compilation): Program {
  if (hasErrors(diagnostics)) throw firstError(diagnostics);
  if (settingErrors.length > 0) throw new InputError(settingErrors[0].message);
  if (program === undefined) throw new InputError(`'${tree.file.path}' holds no protocol.`);
  return program;
}
