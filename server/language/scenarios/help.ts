import type { Hover } from 'vscode-languageserver';
import type { SourceFile } from '../../../compiler/source';
import type { Files } from '../../../sim-core/host/files';
import { libraryItems } from '../../../sim-core/host/library';
import { count } from '../../../sim-core/reports/figures';
import { formatPath, type KeyPath } from '../../../sim-core/scenario/layer';
import { loadScenario } from '../../../sim-core/scenario/load';
import { valueAt } from '../../../sim-core/scenario/merge';
import { code, codeBlock, escapeMarkdown, markdown } from '../markdown';
import { rangeOf } from '../workspace';
import { choicesOf, fileKeyAt, meaningOf, schemasAt } from './keys';
import { placeAt } from './place';

/** A key's unit is the end of its name. */
const UNITS: [RegExp, string][] = [
  [/BusCycles$/, 'bus cycles'],
  [/cycles?$/i, 'processor cycles'],
  [/bytes$/i, 'bytes, or a size such as `8KiB`'],
  [/MHz$/, 'megahertz'],
];

/** Paragraphs of Markdown on a key: its meaning, unit, range and default. */
export function keyHelp(path: KeyPath, data: unknown): string[] {
  const schemas = schemasAt(path, data);
  const choices = choicesOf(schemas).map((it) => code(it.value));
  const unit = UNITS.find(([ending]) => ending.test(String(path.at(-1))))?.[1];
  const { minimum, maximum } = schemas.find((it) => it.maximum !== undefined) ?? {};
  const fallback = schemas.find(
    (it) => typeof it.default !== 'object' && it.default !== undefined,
  )?.default;
  const facts = [
    unit && `**Unit** ${unit}`,
    minimum !== undefined &&
      maximum !== undefined &&
      `**Range** ${count(minimum)} to ${count(maximum)}`,
    choices.length > 0 && `**Values** ${choices.join(', ')}`,
    fallback !== undefined && `**Default** ${code(JSON.stringify(fallback).replaceAll('"', ''))}`,
  ];
  const isKind = path.at(-1) === 'kind' && schemas.length > 1;
  const description = isKind
    ? 'Decides which other keys there are.'
    : schemas.find((it) => it.description)?.description;
  return [description ?? '', facts.filter(Boolean).join(' · ')];
}

/** On a value: a preset's summary and settings, or what a choice means. */
export function valueHelp(files: Files, path: KeyPath, value: string, data: unknown): string[] {
  const shelf = fileKeyAt(path)?.shelf;
  const item = shelf && libraryItems(files, shelf).find((it) => it.name === value);
  if (item === undefined)
    return [choicesOf(schemasAt(path, data)).find((it) => it.value === value)?.description ?? ''];
  const settings =
    shelf === 'protocol'
      ? ''
      : files
          .readText(item.path)
          .replace(/^#.*\n/, '')
          .trim();
  return [escapeMarkdown(item.summary), settings && codeBlock('yaml', settings)];
}

export function scenarioHoverAt(files: Files, file: SourceFile, offset: number): Hover | undefined {
  const place = placeAt(file.text, offset);
  if (place === undefined) return undefined;
  const { part, data, start, end } = place;
  const range = rangeOf({ file, start, end });
  const path = meaningOf(place.path);
  const ofValue = part === 'value' ? valueHelp(files, path, file.text.slice(start, end), data) : [];
  if (ofValue.some(Boolean)) return { contents: markdown(ofValue), range };
  const help = keyHelp(path, data);
  const section = schemasAt(path, data).some((it) => it.properties)
    ? valueAt(loadScenario(file, files).scenario?.settings, path)
    : undefined;
  const inEffect = Object.entries(
    typeof section === 'object' && section !== null ? section : {},
  ).flatMap(([key, value]) =>
    typeof value === 'object' || value === undefined ? [] : `${key}: ${String(value)}`,
  );
  if (inEffect.length > 0)
    help.push('In effect, with presets and defaults:', codeBlock('yaml', inEffect.join('\n')));
  return help.some(Boolean)
    ? { contents: markdown([code(formatPath(path)), ...help]), range }
    : undefined;
}
