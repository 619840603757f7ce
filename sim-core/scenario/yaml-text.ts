/** A text as YAML must have it, and the way back to the text as it was written. */
export interface YamlText {
  text: string;
  originalOffset(offset: number): number;
}

const SPACES_FOR_TAB = '  ';
/** Text from a web page has no-break spaces where YAML needs plain ones. */
const PASTED_SPACES = /(?:^|[:,-])[ \u00a0]+/gm;

/** A lone CR ends a line. Where no line is indented by spaces alone, a leading tab is one level. */
export function asYaml(original: string): YamlText {
  const lines = original
    .replace(/\r(?!\n)/g, '\n')
    .replace(PASTED_SPACES, (it) => it.replaceAll('\u00a0', ' '));
  if (/^ +[^\s#]/m.test(lines)) return { text: lines, originalOffset: (it) => it };
  const added: number[] = [];
  const text = lines.replace(/^\t+/gm, (tabs: string, start: number) => {
    for (let at = 0; at < tabs.length; at++) added.push(start + at + added.length);
    return SPACES_FOR_TAB.repeat(tabs.length);
  });
  return {
    text,
    originalOffset: (offset) => offset - 1 - added.findLastIndex((it) => it < offset),
  };
}
