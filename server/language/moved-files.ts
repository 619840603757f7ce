import { dirname, isAbsolute, join, relative, sep } from 'node:path';
import type { FileRename } from 'vscode-languageserver';
import type { Edit } from '../../compiler/diagnostics';
import { textOf } from '../../compiler/source';
import { isInside } from '../../sim-core/host/node-disk';
import { linksIn } from './links';
import { pathOf, type Workspace } from './workspace';

/** What YAML reads as the same text without quotation marks, even inside brackets. */
const PLAIN = /^[\w./][\w./ -]*\.[a-z]\w*$/i;

/** Where a file is once these files or folders have moved. */
export function pathAfter(moves: readonly FileRename[], path: string): string {
  const move = moves.find(({ oldUri }) => isInside(pathOf(oldUri), path));
  return move ? join(pathOf(move.newUri), relative(pathOf(move.oldUri), path)) : path;
}

/** The edits that keep imports and scenarios naming the same files after the moves. */
export function editsForMoves(workspace: Workspace, moves: readonly FileRename[]): Edit[] {
  return [...workspace.protocolUris(), ...workspace.scenarioUris()].flatMap((uri) =>
    linksIn(workspace, uri).flatMap(({ span, uri: targetUri }): Edit | [] => {
      const [file, target] = [pathOf(uri), pathOf(targetUri)];
      const written = textOf(span);
      const reference = written.replace(/^["']|["']$/g, '');
      const spell = (from: string, to: string): string =>
        isAbsolute(reference) ? to : relative(dirname(from), to).replaceAll(sep, '/');
      const path = spell(pathAfter(moves, file), pathAfter(moves, target));
      if (isInside(workspace.libraryRoot, target) || path === spell(file, target)) return [];
      // A bare name would mean the library's item.
      const needsDot =
        !/[./]/.test(path) || (reference.startsWith('./') && !path.startsWith('../'));
      const text = needsDot ? `./${path}` : path;
      return {
        span,
        text: reference === written && PLAIN.test(text) ? text : JSON.stringify(text),
      };
    }),
  );
}
