/** What the reader has chosen on the page. The editor keeps it while the tab is hidden, and across reloads. */
import { editor } from './editor';

interface SavedView {
  identity?: string;
  parts: Record<string, unknown>;
}

const { identity } = document.querySelector('main')?.dataset ?? {};
const found = editor?.getState() as SavedView | undefined;
const view: SavedView = found && found.identity === identity ? found : { identity, parts: {} };
editor?.setState(view);

export function recall<Part>(key: string): Part | undefined {
  return view.parts[key] as Part | undefined;
}

export function remember(key: string, part: unknown): void {
  view.parts[key] = part;
  editor?.setState(view);
}

export function keepScrollPosition(scroller: Element, key: string): void {
  scroller.scrollTo(recall<ScrollToOptions>(key));
  const source = scroller === document.scrollingElement ? document : scroller;
  source.addEventListener('scroll', () =>
    remember(key, { left: scroller.scrollLeft, top: scroller.scrollTop }),
  );
}
