import { diffLines } from 'diff';
import type { Compilation } from '../../../compiler/compile';
import type { Edit } from '../../../compiler/diagnostics';
import { format } from '../../../compiler/format/format';
import { isBroken } from './names';

const MAX_CHANGED_LINES = 2000;

/** Only the lines that change, so that marks and breakpoints on the others stay put. */
export function formattingEdits(compilation: Compilation): Edit[] {
  if (isBroken(compilation)) return [];
  const { file } = compilation.tree;
  const text = format(file);
  const changes = diffLines(file.text, text, { maxEditLength: MAX_CHANGED_LINES });
  if (changes === undefined) return [{ span: { file, start: 0, end: file.text.length }, text }];
  const edits: Edit[] = [];
  let at = 0;
  for (const { added, removed, value } of changes) {
    const start = at;
    if (!added) at += value.length;
    const last = edits.at(-1);
    if (added && last?.span.end === start) last.text += value;
    else if (added || removed)
      edits.push({ span: { file, start, end: at }, text: added ? value : '' });
  }
  return edits;
}
