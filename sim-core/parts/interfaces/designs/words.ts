/** Names the words of a design's structures and registers, as its source would. */

import { DataPrinter } from '../../../../compiler/backends/javascript/values';
import { lowestIndexOf } from '../../../../compiler/designs/accesses';
import type { Structure } from '../../../../compiler/designs/design';
import type { Variable } from '../../../../compiler/ir/program';
import { offsetOfField, type Type, wordsOf } from '../../../../compiler/ir/types';
import type { SharedPlace } from './installation';

const PRINTER = new DataPrinter();

export interface Word {
  name: string;
  type: Type;
}

/** The innermost part of a value that holds one of its words. */
function wordIn({ name, type }: Word, offset: number): Word {
  if (type.kind === 'array') {
    const size = wordsOf(type.element, 0);
    const index = PRINTER.scalar(type.index, lowestIndexOf(type) + Math.floor(offset / size));
    return wordIn({ name: `${name}[${index}]`, type: type.element }, offset % size);
  }
  const field =
    type.kind === 'record' &&
    type.fields.findLast((each) => offsetOfField(type, each, 0) <= offset);
  return field
    ? wordIn(
        { name: `${name}.${field.name}`, type: field.type },
        offset - offsetOfField(type, field, 0),
      )
    : { name, type };
}

/** One process's part of a structure, or else the whole. */
export function partOf({ variable, isPerProcess, type }: Structure, process: number): Word {
  return { name: isPerProcess ? `${variable.name}[${process}]` : variable.name, type };
}

export function sharedWord({ structure, process, word }: SharedPlace): Word {
  const { stride = 1 } = structure;
  return wordIn(
    partOf(structure, process),
    Math.floor(word / stride) * filledWords(structure) + (word % stride),
  );
}

/** How many of the words in each stride are an element's, and not a gap's. */
export function filledWords({ stride, type }: Structure): number {
  return stride !== undefined && type.kind === 'array' ? wordsOf(type.element, 0) : 1;
}

/** Some words of a register, with the values that go to them or come from them. */
export function registerWords(
  register: Variable,
  start: number,
  words: readonly number[],
): { name: string; value: string } {
  if (words.length > 1) return { name: register.name, value: `[${words.join(', ')}]` };
  const { name, type } = wordIn(register, start);
  return { name, value: PRINTER.scalar(type, words[0]) };
}
