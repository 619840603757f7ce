import type { Location } from '../../compiler/source';
import { pageOf, type Page } from './document';
import { heading, html } from './html';
import { placeLink, Sources } from './sources';

export interface Notice {
  title: string;
  message: string;
  location?: Location;
}

/** A page with no figures, as for a run that could not start. */
export function renderNotice({ title, message, location }: Notice): Page {
  const sources = new Sources();
  const body = html`${heading(title)}
    <p class="message">${message}</p>
    <p>${placeLink(sources.linker(), location)}</p>`;
  return pageOf(title, body, sources);
}
