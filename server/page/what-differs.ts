import { basename } from 'node:path';
import { plural } from '../../compiler/diagnostics';
import type { Recording } from '../../sim-core/recording/recording';
import { seriesClass, swatch } from './charts/series';
import {
  leadingSettings,
  type Differences,
  type SettingDifference,
  type TextDifference,
} from './differences';
import { element, figure, html, type Html } from './html';
import { linked, type Linker } from './sources';
import { breakable, dataTable } from './tables';

const MAX_LEADING_SETTINGS = 8;
const MAX_LINES = 60;

export interface NamedRun extends Recording {
  name: string;
  linkTo: Linker;
}

/** The head of a comparison: the settings that differ, and then the lines of source that do. */
export function whatDiffers(runs: readonly NamedRun[], differences: Differences): Html {
  const { settings, texts } = differences;
  const leading = leadingSettings(differences).slice(0, MAX_LEADING_SETTINGS);
  const others = settings.filter((it) => !leading.includes(it));
  const table = (rows: readonly SettingDifference[]): Html =>
    dataTable([
      ['Setting', ...runs.map(({ name }, at) => swatch(at, name))],
      ...rows.map(({ key, values }) => [breakable(key), ...values.map((it) => it ?? 'not set')]),
    ]);
  const origin = others.some((it) => it.isWritten) ? '' : ', from presets and defaults';
  return figure('What differs', [
    leading.length > 0 ? table(leading) : html`<p class="note">The settings are the same.</p>`,
    others.length > 0
      ? html`<details>
          <summary>${plural(others.length, 'more setting')}${origin}</summary>
          ${table(others)}
        </details>`
      : undefined,
    protocolNote(runs, differences),
    texts.map((it) => changedLines(it, runs)),
  ]);
}

function protocolNote(runs: readonly NamedRun[], { texts }: Differences): Html | undefined {
  const [first, second] = runs.map(({ result }) => result.protocol);
  if (first !== second)
    return html`<p class="note">The protocols differ: ${first} against ${second}.</p>`;
  const isEdited = texts.some(({ files: [{ path }] }) => path !== runs[0].workloadFile?.path);
  const [ranFirst, ranSecond] = runs.map(({ protocols }) => protocols.map((it) => it.name).join());
  if (isEdited || ranFirst === '' || ranFirst !== ranSecond) return undefined;
  return html`<p class="note">The protocol's text is the same.</p>`;
}

/** A line that only one run had is in that run's colour, and links to that run's text. */
function changedLines({ files, hunks }: TextDifference, runs: readonly NamedRun[]): Html {
  const names = [...new Set(files.map(({ path }) => basename(path)))];
  const subject =
    names.length > 1
      ? `The texts of ${names.join(' and ')} differ`
      : `The text of ${names[0]} differs`;
  if (hunks === undefined) return html`<p>${subject} throughout.</p>`;
  if (hunks.length === 0) return html`<p>${subject} only in its line endings.</p>`;
  const lines = hunks.flatMap(({ oldStart, newStart, lines: marked }) => {
    const next = [oldStart, newStart];
    return marked
      .filter((it) => !it.startsWith('\\'))
      .map((text) => {
        const [sign, run] = [text[0], text.startsWith('-') ? 0 : 1];
        const line = next[run];
        if (sign !== '+') next[0]++;
        if (sign !== '-') next[1]++;
        return element(
          'div',
          { class: sign === ' ' ? undefined : `changed ${seriesClass(run)}` },
          linked(runs[run].linkTo({ file: files[run].path, line, column: 1 }), line),
          element('code', {}, sign === '-' ? '−' : sign, text.slice(1)),
        );
      });
  });
  const rest = lines.length - MAX_LINES;
  return html`<p>${subject}:</p>
    <div class="changes">${lines.slice(0, MAX_LINES)}</div>
    ${rest > 0 ? html`<p class="note">And ${plural(rest, 'more line')}.</p>` : ''}`;
}
