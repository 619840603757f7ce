import { LIMITS } from '../limits';
import { SourceFile, type Span } from '../source';
import type { Item, Tree } from './ast';
import { parse, type Parsed } from './parser';

export type Parser = (file: SourceFile) => Pick<Parsed, 'tree' | 'diagnostics'>;

/**
 * A parser for an editor. It keeps each file's last tree that had no mistake, and reads again only
 * the items that an edit has touched. The others move to the new text, which spoils the earlier tree.
 */
export class Reparser {
  private readonly trees = new Map<string, Tree>();
  private readonly spans = new WeakMap<Item, Span[]>();

  readonly parse: Parser = (file) => {
    const before = this.trees.get(file.path);
    const tree = before?.file.text === file.text ? before : before && this.patch(before, file);
    const parsed = tree ? { tree, diagnostics: [] } : parse(file);
    if (parsed.diagnostics.length === 0) this.trees.set(file.path, parsed.tree);
    return parsed;
  };

  clear(): void {
    this.trees.clear();
  }

  /** Nothing, if the new text may not read the same alone as in its place. Recovery from a mistake depends on all that follows. */
  private patch({ file: old, items, comments }: Tree, file: SourceFile): Tree | undefined {
    if (file.text.length > LIMITS.tokens) return undefined;
    const { start, end } = differenceOf(old.text, file.text);
    const growth = file.text.length - old.text.length;
    const earlier = items.filter(({ span }) => span.end < start);
    const later = items.filter(({ span }) => span.start > end);
    const [from, to] = [earlier.at(-1)?.span.end ?? 0, later.at(0)?.span.start ?? old.text.length];
    const { tree: middle, diagnostics } = parse(
      new SourceFile(file.path, file.text.slice(from, to + growth)),
    );
    const isClosed = (item: Item | undefined): boolean =>
      item === undefined || item.span.file.text[item.span.end - 1] === ';';
    const runsOn = later.length > 0 && middle.comments.at(-1)?.end === middle.file.text.length;
    if (diagnostics.length > 0 || runsOn || ![earlier.at(-1), middle.items.at(-1)].every(isClosed))
      return undefined;

    const parts = [
      { items: earlier, comments: comments.filter((it) => it.start < from), shift: 0 },
      { items: middle.items, comments: middle.comments, shift: from },
      { items: later, comments: comments.filter((it) => it.start >= to), shift: growth },
    ];
    for (const part of parts)
      for (const spans of [part.comments, ...part.items.map((item) => this.spansOf(item))])
        for (const span of spans) {
          span.file = file;
          span.start += part.shift;
          span.end += part.shift;
        }
    return {
      file,
      items: parts.flatMap((part) => part.items),
      comments: parts.flatMap((part) => part.comments),
    };
  }

  private spansOf(item: Item): Span[] {
    const spans = this.spans.get(item) ?? spansIn(item);
    this.spans.set(item, spans);
    return spans;
  }
}

/** The part of the old text that the new one does not have. */
function differenceOf(old: string, text: string): { start: number; end: number } {
  const most = Math.min(old.length, text.length);
  const start = longest(most, (from, to) => old.slice(from, to) === text.slice(from, to));
  const kept = longest(
    most - start,
    (from, to) =>
      old.slice(old.length - to, old.length - from) ===
      text.slice(text.length - to, text.length - from),
  );
  return { start, end: old.length - kept };
}

/** How far, up to `most`, two texts agree. Halving leaves the comparing to native code. */
function longest(most: number, agree: (from: number, to: number) => boolean): number {
  let [low, high] = [0, most];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (agree(low, middle)) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** Each is given once, although several nodes may share it. */
function spansIn(item: Item): Span[] {
  const spans: Span[] = [];
  const nodes = new Set<object>([item]);
  for (const node of nodes) {
    if (isSpan(node)) spans.push(node);
    else
      for (const child of Object.values(node) as unknown[])
        if (typeof child === 'object' && child !== null) nodes.add(child);
  }
  return spans;
}

function isSpan(node: object): node is Span {
  return 'file' in node && node.file instanceof SourceFile;
}
