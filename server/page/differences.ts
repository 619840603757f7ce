/** How two runs' inputs differ, and the names that the runs take from that. */
import { structuredPatch, type StructuredPatchHunk } from 'diff';
import { basename, dirname } from 'node:path';
import type { SourceText } from '../../sim-core/recording/inputs';
import type { Recording } from '../../sim-core/recording/recording';
import { settingInWords } from './words';

/** Texts further apart than this are different files, and not an edit of one. */
const MAX_EDITED_LINES = 400;
const MAX_NAMING_SETTINGS = 2;
const INTERFACE_PRESET = 'machine.ni.preset';

export interface SettingDifference {
  key: string;
  values: (string | undefined)[];
  /** Whether the user wrote it in either run. The others follow from presets and defaults. */
  isWritten: boolean;
}

export interface TextDifference {
  files: [SourceText, SourceText];
  /** Absent if the texts have little in common. */
  hunks?: StructuredPatchHunk[];
}

export interface Differences {
  settings: SettingDifference[];
  texts: TextDifference[];
}

export function differencesBetween(first: Recording, second: Recording): Differences {
  const keys = new Set([...Object.keys(first.settings), ...Object.keys(second.settings)]);
  const settings = [...keys].flatMap((key) => {
    const [a, b] = [first, second].map((run) =>
      key in run.settings ? run.settings[key] : undefined,
    );
    const isWritten = a?.isWritten === true || b?.isWritten === true;
    return a?.value === b?.value ? [] : { key, values: [a?.value, b?.value], isWritten };
  });
  const texts = counterparts(first, second)
    .filter(([a, b]) => a.text !== b.text)
    .map(([a, b]): TextDifference => ({
      files: [a, b],
      hunks: structuredPatch('', '', a.text, b.text, '', '', {
        context: 1,
        stripTrailingCr: true,
        maxEditLength: MAX_EDITED_LINES,
      })?.hunks,
    }));
  return { settings, texts };
}

/** Files that play the same part in both runs: those of one name, and the two that hold one protocol. */
function counterparts(first: Recording, second: Recording): [SourceText, SourceText][] {
  const pairs = new Map<string, [SourceText, SourceText]>();
  const pair = (a: SourceText | undefined, b: SourceText | undefined): void => {
    if (a && b && !pairs.has(a.path)) pairs.set(a.path, [a, b]);
  };
  const namesake = (file: SourceText, others: readonly SourceText[]): SourceText | undefined =>
    others.find(({ path }) => path === file.path) ??
    others.find(({ path }) => basename(path) === basename(file.path));
  const others = second.protocols.flatMap((it) => it.files);
  for (const { name, files } of first.protocols) {
    pair(files[0], second.protocols.find((it) => it.name === name)?.files[0]);
    for (const file of files) pair(file, namesake(file, others));
  }
  if (first.workloadFile && second.workloadFile)
    pair(first.workloadFile, namesake(first.workloadFile, [second.workloadFile]));
  return [...pairs.values()];
}

/** The settings that the user changed, or if presets alone changed, theirs. */
export function leadingSettings({ settings }: Differences): SettingDifference[] {
  const written = settings.filter((it) => it.isWritten);
  return written.length > 0 ? written : settings;
}

/** Short names that tell the runs apart, such as `ni2w` and `cni32qm`, or `nodes 4` and `nodes 16`. */
export function namesOf(runs: readonly Recording[], differences: Differences): string[] {
  const settings = withOneInterface(leadingSettings(differences), runs);
  const titles = runs.map((run) => run.title);
  const haveOwnTitles = titles[0] !== titles[1];
  if (settings.length > MAX_NAMING_SETTINGS && haveOwnTitles) return titles;
  if (settings.length > 0) {
    const naming = settings.slice(0, MAX_NAMING_SETTINGS);
    const more = settings.length > naming.length ? ', …' : '';
    return runs.map((_, at) => naming.map((it) => settingAsName(it, at)).join(', ') + more);
  }
  if (differences.texts.length > 0) return textsAsNames(differences.texts[0]);
  return haveOwnTitles ? titles : ['first run', 'second run'];
}

/** Where only one run has a design, the other goes by its preset. */
function withOneInterface(
  settings: SettingDifference[],
  runs: readonly Recording[],
): SettingDifference[] {
  const design = settings.find(({ key }) => key === 'machine.ni.design');
  if (!design?.values.includes(undefined)) return settings;
  const presets = runs.map((run) =>
    INTERFACE_PRESET in run.settings ? run.settings[INTERFACE_PRESET].value : undefined,
  );
  const values = design.values.map((value, at) => value ?? presets[at]);
  return settings.flatMap((it) =>
    it === design ? { ...design, values } : it.key === INTERFACE_PRESET ? [] : it,
  );
}

/** A word such as `dash` speaks for itself, and a number or a flag needs its setting's name. */
function settingAsName({ key, values }: SettingDifference, run: number): string {
  const value = values[run];
  const [words, unit] = settingInWords(key.replace(/^.*\]\./, '')).split(', ');
  // A flag or a number that is not set has a default, whereas a file or a part is just absent.
  if (value === undefined)
    return `${values.some((it) => it && /^(true|false|[-\d].*)$/.test(it)) ? 'default' : 'no'} ${words}`;
  if (value === 'true' || value === 'false') return `${words} ${value === 'true' ? 'on' : 'off'}`;
  if (/^[-\d[]/.test(value)) return [words, value, unit].filter(Boolean).join(' ');
  const haveOneName = new Set(values.map((it) => basename(it ?? ''))).size === 1;
  return haveOneName ? value : basename(value);
}

function textsAsNames({ files, hunks = [] }: TextDifference): string[] {
  const paths = files.map((it) => it.path);
  if (paths[0] !== paths[1]) return paths.map((it) => `${basename(dirname(it))}/${basename(it)}`);
  const name = basename(paths[0]);
  if (hunks.length === 0) return [name, `${name} rewritten`];
  const [{ newStart, lines }] = hunks;
  const line = newStart + lines.findIndex((it) => !it.startsWith(' '));
  const place = hunks.length > 1 ? `in ${hunks.length} places` : `at line ${line}`;
  return [name, `${name} edited ${place}`];
}
