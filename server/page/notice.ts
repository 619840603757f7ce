import { basename, resolve } from 'node:path';
import type { Location } from '../../compiler/source';
import { documentOf } from './document';
import { anchorOf, heading, html } from './html';
import type { Page } from './render';

export interface Notice {
  title: string;
  message: string;
  location?: Location;
}

/** A page with no figures, as for a run that could not start. */
export function renderNotice({ title, message, location }: Notice): Page {
  const link =
    location &&
    html`<p>
      <a href="#${anchorOf(0, location.line)}">${basename(location.file)}:${location.line}</a>
    </p>`;
  const body = html`${heading(title)}
    <p class="message">${message}</p>
    ${link}`;
  return { html: documentOf(title, body), sources: location ? [resolve(location.file)] : [] };
}
