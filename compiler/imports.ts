import { errorAt, type Diagnostic } from './diagnostics';
import { withInherited } from './extension';
import { excessIn, LIMITS } from './limits';
import { shadowedFile } from './shadowing';
import type { SourceFile } from './source';
import type { Import, Item, Tree } from './syntax/ast';
import { parse } from './syntax/parser';
import type { Parser } from './syntax/reparser';

/**
 * Finds the file that an `Import` names, or throws an error that says why it cannot. If it gives a
 * library's file although one of that name stands beside the importer, it tells `onShadowed` which.
 */
export type ImportResolver = (
  target: string,
  from: SourceFile,
  onShadowed?: (namesake: string) => void,
) => SourceFile;

export interface Loaded {
  /** Imported files come before those that import them, so the root is last. */
  trees: Tree[];
  items: Item[];
  diagnostics: Diagnostic[];
  warnings: Diagnostic[];
}

export function loadWithImports(
  root: SourceFile,
  resolve: ImportResolver,
  parser: Parser = parse,
): Loaded {
  const loaded: Loaded = { trees: [], items: [], diagnostics: [], warnings: [] };

  function load(file: SourceFile, importers: SourceFile[]): void {
    const { tree, diagnostics } = parser(file);
    loaded.diagnostics = loaded.diagnostics.concat(diagnostics);
    for (const item of tree.items) if (item.kind === 'import') follow(item, [...importers, file]);
    loaded.trees.push(tree);
  }

  function follow({ target }: Import, chain: SourceFile[]): void {
    const refuse = (message: string): void =>
      void loaded.diagnostics.push(errorAt(target.span, 'import', message));
    let file: SourceFile;
    try {
      file = resolve(target.text, target.span.file, (namesake) =>
        loaded.warnings.push(
          shadowedFile(target.span, target.text, namesake, (text) => [
            { span: target.span, text: JSON.stringify(text) },
          ]),
        ),
      );
    } catch (error) {
      return refuse(error instanceof Error ? error.message : String(error));
    }
    const paths = chain.map((it) => it.path);
    if (paths.includes(file.path)) {
      return refuse(
        `Imports go round in a circle: ${[...paths.slice(paths.indexOf(file.path)), file.path].join(' → ')}.`,
      );
    }
    if (chain.length > LIMITS.importDepth)
      return refuse(`Imports are nested more than ${LIMITS.importDepth} deep.`);
    if (!loaded.trees.some((it) => it.file.path === file.path)) load(file, chain);
  }

  load(root, []);
  const excess = excessIn(loaded.trees);
  if (excess !== undefined) return { ...loaded, diagnostics: [excess] };
  const modules = loaded.trees.flatMap(({ items }) => items.filter((it) => it.kind === 'module'));
  loaded.items = [...modules, ...withInherited(loaded.trees, loaded.diagnostics)];
  return loaded;
}
