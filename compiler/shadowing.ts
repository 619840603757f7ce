import type { Diagnostic, Edit } from './diagnostics';
import type { Span } from './source';

/**
 * A bare name means the library's item, so that a stray file cannot change a run. But someone who
 * has copied that item seldom expects it. `naming` gives the edits that put another reference there.
 * A name that the user did not write is `implied` for a key, by a default or a preset.
 */
export function shadowedFile(
  span: Span,
  name: string,
  namesake: string,
  naming: (reference: string) => Edit[],
  implied?: { key: string; source: string },
): Diagnostic {
  const qualified = `library:${name}`;
  const subject = implied ? `'${name}', ${implied.source} ${implied.key},` : `'${name}'`;
  const advice = implied ? `Set ${implied.key} to` : 'Write';
  return {
    severity: 'warning',
    code: 'shadowed-file',
    message: `${subject} comes from the library, so your '${namesake}' is not used. ${advice} '${namesake}' for your file, or '${qualified}' for the library's.`,
    span,
    fixes: [
      { title: `Use your '${namesake}'`, edits: naming(namesake) },
      { title: `Use the library's '${name}'`, edits: naming(qualified) },
    ],
  };
}
