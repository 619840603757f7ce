import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { URI } from 'vscode-uri';

const linesByPath = new Map<string, string[]>();

/** A link to where the manual explains a code. An editor opens the page as text, so the link names a line. */
export function explanationOf(libraryRoot: string, code: string, isInScenario: boolean): string {
  const path = join(libraryRoot, '..', 'docs', 'diagnostics.md');
  const lines =
    linesByPath.get(path) ?? (existsSync(path) ? readFileSync(path, 'utf8').split(/\r?\n/) : []);
  linesByPath.set(path, lines);
  const explains = (line: string): boolean =>
    line === `### ${code}` || (line.startsWith('|') && line.split('|')[1].includes(`\`${code}\``));
  // Protocols and scenarios share a few codes, and the scenarios' come last.
  const at = isInScenario ? lines.findLastIndex(explains) : lines.findIndex(explains);
  return URI.file(path)
    .with({ fragment: at < 0 ? '' : `L${at + 1}` })
    .toString();
}
