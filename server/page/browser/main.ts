import type { PageStatus, ToPage } from '../messages';
import { editor } from './editor';
import { attachSequenceChart } from './sequence-chart';

document.querySelectorAll<HTMLElement>('.sequence').forEach(attachSequenceChart);
document.body.classList.toggle('in-editor', editor !== undefined);

for (const button of document.querySelectorAll<HTMLElement>('[data-save]'))
  button.addEventListener('click', () =>
    editor?.postMessage({ save: button.dataset.save === 'csv' ? 'csv' : 'json' }),
  );

// In the editor a link opens the file. Elsewhere it goes to the listing at the foot of the page.
document.addEventListener(
  'click',
  (event) => {
    const link = event.target instanceof Element ? event.target.closest('a') : null;
    const [, id, listing, line] =
      /^#(source-(\d+)-(\d+))$/.exec(
        link?.getAttribute('href') ?? link?.getAttribute('xlink:href') ?? '',
      ) ?? [];
    if (id === undefined) return;
    if (editor === undefined)
      return document.getElementById(id)?.closest('details')?.setAttribute('open', '');
    event.preventDefault();
    event.stopPropagation();
    editor.postMessage({ listing: Number(listing), line: Number(line) });
  },
  true,
);

function showStatus({ text, isStale }: PageStatus): void {
  const status = document.querySelector<HTMLElement>('.status');
  status?.toggleAttribute('hidden', text === '' && !isStale);
  status?.classList.toggle('is-stale', isStale);
  status?.querySelector('span')?.replaceChildren(text);
  status?.querySelector('button')?.toggleAttribute('hidden', !isStale);
}

function update(content: string | undefined): void {
  const main = document.querySelector('main');
  const scrolled = document.querySelector('.state-table')?.scrollLeft;
  main?.classList.toggle('stale', content === undefined);
  if (main !== null && content !== undefined) main.innerHTML = content;
  document.querySelector('.state-table')?.scrollTo({ left: scrolled });
}

if (editor !== undefined) {
  window.addEventListener('message', ({ data }: MessageEvent<ToPage>) =>
    'status' in data ? showStatus(data.status) : update(data.content),
  );
  document
    .querySelector('.status button')
    ?.addEventListener('click', () => editor?.postMessage({ runAgain: true }));
  editor.postMessage({ ready: true });
}
