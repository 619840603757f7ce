/** Strings that are equal just when the values are, so that maps can number them. */
import type { Local, Packet, Unit } from './unit';

/** Equal for equal units of one slot. */
export function keyOfUnit({ locals }: Unit): string {
  return locals.length === 1 ? keyOfLocal(locals[0]) : locals.map(keyOfLocal).join('');
}

/** Every list's length is fixed by what precedes it, or is given. */
export function keyOfLocal(local: Local): string {
  if (local.key !== undefined) return local.key;
  const { tag, data, stalledOn, word, isUsed, state, parameters, variables, frames, deferred } =
    local;
  const words = [tag, word, 2 * stalledOn + Number(isUsed), state, frames.length, deferred.length];
  append(words, data);
  append(words, parameters);
  append(words, variables);
  for (const { point, saved } of frames) {
    words.push(point);
    append(words, saved);
  }
  for (const packet of deferred) appendContent(words, packet);
  return (local.key = keyOfWords(words));
}

export function keyOfPacket(packet: Packet): string {
  const words = [packet.block, packet.to, packet.delay ?? -1];
  appendContent(words, packet);
  return keyOfWords(words);
}

function appendContent(words: number[], { event, from, data, payload }: Packet): void {
  words.push(event, from, data === null ? 0 : 1);
  if (data !== null) append(words, data);
  append(words, payload);
}

function append(words: number[], more: readonly number[]): void {
  for (const word of more) words.push(word);
}

/** The character that comes before the four bytes of a word that has no character of its own. */
const ESCAPE = 255;
/** A call can take only so many arguments. */
const CODES_AT_ONCE = 8192;

/** A character for each small word, which is several times as quick to build and to hash as their digits. */
export function keyOfWords(words: readonly number[]): string {
  let key = '';
  const codes: number[] = [];
  for (const word of words) {
    if (word >= -1 && word < ESCAPE - 1) codes.push(word + 1);
    else codes.push(ESCAPE, word & 255, (word >> 8) & 255, (word >> 16) & 255, word >>> 24);
    if (codes.length > CODES_AT_ONCE) key += String.fromCharCode(...codes.splice(0));
  }
  return key + String.fromCharCode(...codes);
}
