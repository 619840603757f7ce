/** Markup that is known to be safe. Anything else that goes into a template is escaped. */
export class Html {
  constructor(readonly text: string) {}
}

export type Content = Html | string | number | undefined | readonly Content[];

export type Attributes = Record<string, string | number | undefined>;

export function html(pieces: TemplateStringsArray, ...values: Content[]): Html {
  return new Html(
    pieces.map((piece, at) => piece.replace(/\n\s*/g, ' ') + render(values[at])).join(''),
  );
}

/** For elements with computed attributes, as in SVG. An undefined attribute is left out. */
export function element(tag: string, attributes: Attributes, ...children: Content[]): Html {
  const written = Object.entries(attributes).map(([name, value]) =>
    value === undefined
      ? ''
      : ` ${name}="${typeof value === 'number' ? rounded(value) : render(value)}"`,
  );
  return new Html(`<${tag}${written.join('')}>${render(children)}</${tag}>`);
}

/** A coordinate, without the digits that no screen shows. */
export function rounded(value: number): number {
  return Math.round(100 * value) / 100;
}

function render(content: Content): string {
  if (content instanceof Html) return content.text;
  if (typeof content === 'object') return content.map(render).join('');
  return String(content ?? '').replace(/[&<>"']/g, (it) => `&#${it.charCodeAt(0)};`);
}

/** Data for the page's script. */
export function embedded(data: unknown): Html {
  const json = JSON.stringify(data).replaceAll('<', '\\u003c');
  return element('script', { type: 'application/json' }, new Html(json));
}

/** The editor fills in the status, such as when the run was and whether it is stale. */
export function heading(title: string, subtitle?: string): Html {
  return html`<header>
    <h1>${title}</h1>
    ${subtitle && html`<p class="note">${subtitle}</p>`}
    <p class="status" role="status" hidden><span></span><button hidden>Run Again</button></p>
  </header>`;
}

export function figure(title: string, body: Content, note?: Content): Html {
  return html`<section>
    <h2>${title}</h2>
    ${note && html`<p class="note">${note}</p>`}${body}
  </section>`;
}
