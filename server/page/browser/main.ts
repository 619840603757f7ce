import { attachSequenceChart } from './sequence-chart';

declare const acquireVsCodeApi: (() => { postMessage(message: unknown): void }) | undefined;

const editor = typeof acquireVsCodeApi === 'function' ? acquireVsCodeApi() : undefined;

document.querySelectorAll<HTMLElement>('.sequence').forEach(attachSequenceChart);
document.body.classList.toggle('in-editor', editor !== undefined);

for (const button of document.querySelectorAll<HTMLElement>('[data-save]'))
  button.addEventListener('click', () => editor?.postMessage({ save: button.dataset.save }));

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

// The editor updates a diagram in place, so that it stays scrolled as it is. No content means that it is out of date.
if (editor !== undefined) {
  window.addEventListener(
    'message',
    ({ data: { content } }: MessageEvent<{ content?: string }>) => {
      const main = document.querySelector('main');
      const scrolled = document.querySelector('.state-table')?.scrollLeft;
      main?.classList.toggle('stale', content === undefined);
      if (main !== null && content !== undefined) main.innerHTML = content;
      document.querySelector('.state-table')?.scrollTo({ left: scrolled });
    },
  );
}
