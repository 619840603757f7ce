import type { DiagramUpdate, PageStatus, ToPage } from '../messages';
import { editor } from './editor';
import { keepScrollPosition, remember } from './saved-view';
import { attachSequenceChart } from './sequence-chart';
import { attachTable } from './tables';
import { Viewer } from './viewer';

function attachFigures(): void {
  document.querySelectorAll<HTMLElement>('.sequence').forEach(attachSequenceChart);
  document.querySelectorAll<HTMLElement>('.viewer').forEach((root) => Viewer.attach(root));
  document.querySelectorAll<HTMLElement>('.table').forEach(attachTable);
}

/** In the editor a link opens the file. Elsewhere it goes to the listing at the foot of the page. */
function followLink(event: MouseEvent): void {
  const link = event.target instanceof Element ? event.target.closest('a') : null;
  const [, id, listing, line] =
    /^#(source-(\d+)-(\d+))$/.exec(link?.getAttribute('href') ?? '') ?? [];
  if (id === undefined) return;
  if (editor === undefined)
    return document.getElementById(id)?.closest('details')?.setAttribute('open', '');
  event.preventDefault();
  event.stopPropagation();
  editor.postMessage({ listing: Number(listing), line: Number(line) });
}

/** Outside the editor, a place in a file that has no listing is only text. */
function unlinkUnlisted(): void {
  for (const link of document.querySelectorAll<HTMLAnchorElement>('a.place'))
    if (document.getElementById(link.hash.slice(1)) === null) link.removeAttribute('href');
}

function showStatus({ text, isStale }: PageStatus, canRunAgain: boolean): void {
  const status = document.querySelector<HTMLElement>('.status');
  status?.toggleAttribute('hidden', text === '' && !isStale);
  status?.classList.toggle('is-stale', isStale);
  status?.querySelector('span')?.replaceChildren(text);
  status?.querySelector('button')?.toggleAttribute('hidden', !(isStale && canRunAgain));
}

/** A diagram is replaced in place, so that it stays scrolled, zoomed and focused as it is. */
function updateDiagram({ uri, content, problem }: DiagramUpdate): void {
  remember('uri', uri);
  const main = document.querySelector('main');
  if (main !== null && content !== undefined) {
    const top = scrollY;
    main.innerHTML = content;
    attachFigures();
    scrollTo({ top });
  }
  main?.classList.toggle('stale', problem !== undefined);
  showStatus({ text: problem ?? '', isStale: problem !== undefined }, false);
}

document.body.classList.toggle('in-editor', editor !== undefined);
document.addEventListener('click', followLink, true);
attachFigures();

if (editor === undefined) unlinkUnlisted();
else {
  keepScrollPosition(document.documentElement, 'page');
  for (const save of ['csv', 'json'] as const)
    document
      .querySelector(`[data-save=${save}]`)
      ?.addEventListener('click', () => editor?.postMessage({ save }));
  for (const action of ['run', 'debug'] as const)
    for (const button of document.querySelectorAll<HTMLElement>(`[data-action=${action}]`))
      button.addEventListener('click', () =>
        editor?.postMessage({ point: Number(button.dataset.point), action }),
      );
  document
    .querySelector('.status button')
    ?.addEventListener('click', () => editor?.postMessage({ runAgain: true }));
  addEventListener('message', ({ data }: MessageEvent<ToPage>) => {
    if ('status' in data) showStatus(data.status, true);
    else updateDiagram(data.diagram);
  });
  editor.postMessage({ ready: true });
}
