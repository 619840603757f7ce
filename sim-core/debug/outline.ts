import type { Variable } from '../../compiler/ir/program';
import { covers, type SourceFile, type Span } from '../../compiler/source';
import { declarationsIn, innerBlocks, type Body, type Statement } from '../../compiler/syntax/ast';
import { parse } from '../../compiler/syntax/parser';

/** What a protocol's file says, and its compiled program has forgotten. */
interface Outline {
  /** Every handler and routine as written, in order, whether or not the program kept it. */
  bodies: { span: Span; body: Body }[];
  /** The whole of each `For`, by where its variable is named. */
  loops: Map<number, Span>;
}

const outlines = new WeakMap<SourceFile, Outline>();

export function outlineOf(file: SourceFile): Outline {
  const outline = outlines.get(file) ?? readOutline(file);
  outlines.set(file, outline);
  return outline;
}

/** The variable that a `For` declares is in reach only inside that loop. */
export function isInScope({ span: declaration }: Variable, place: Span): boolean {
  if (declaration === undefined) return false;
  const loop = outlineOf(declaration.file).loops.get(declaration.start);
  return loop === undefined || covers(loop, place.file, place.start);
}

function readOutline(file: SourceFile): Outline {
  const { tree } = parse(file);
  const bodies = [
    ...declarationsIn(tree).filter((declaration) => declaration.kind === 'routine'),
    ...tree.items.flatMap((item) => (item.kind === 'definition' ? item.handlers : [])),
  ]
    .flatMap(({ span, body }) => (body ? { span, body } : []))
    .sort((a, b) => a.span.start - b.span.start);
  const loops = new Map<number, Span>();
  const visit = (statement: Statement): void => {
    if (statement.kind === 'for' && statement.extent)
      loops.set(statement.variable.span.start, statement.extent);
    innerBlocks(statement).flat().forEach(visit);
  };
  for (const { body } of bodies) body.statements.forEach(visit);
  return { bodies, loops };
}
