import type { Layout } from '../../compiler/backends/javascript/layout';
import type { Variable } from '../../compiler/ir/program';
import type { Tag } from '../../compiler/ir/tags';
import { indexBounds, offsetOfField, type Type } from '../../compiler/ir/types';
import type { Renaming } from './symmetry/swaps';

/** Everything here is canonical: equal states have equal fields. */
export interface Packet {
  event: number;
  block: number;
  from: number;
  to: number;
  /** The block's words, if it carries the block. */
  data: number[] | null;
  payload: number[];
  /** The cycles that a timer was set for. */
  delay?: number;
}

/** A write of any larger value is that much above `Write0`. */
export enum Access {
  None,
  Read,
  Operation,
  Write0,
  Write1,
}

/** One controller's state for a block. A `CONT` is 1 + an index into `frames`, or 0 if it is dead. */
export interface Local {
  controller: number;
  tag: Tag;
  data: number[];
  stalledOn: Access;
  /** The word that the stalled access is for, and otherwise 0. */
  word: number;
  /** Always false for a protocol that never asks. */
  isUsed: boolean;
  state: number;
  parameters: number[];
  variables: number[];
  frames: { point: number; saved: number[] }[];
  deferred: Packet[];
  /** Kept by `keyOfLocal`. */
  key: string | undefined;
}

export interface Unit {
  block: number;
  locals: Local[];
}

export interface Rewriting {
  /** Where each controller goes. Those that it leaves out, and `NoNode`, stay. */
  nodes?: readonly number[];
  continuation?: (value: number) => number;
}

/** The words of variables laid end to end, with their nodes or continuations renamed. */
export function rewrite(
  layout: Layout,
  variables: readonly Variable[],
  words: ArrayLike<number>,
  start: number,
  rewriting: Rewriting,
): number[] {
  if (variables.length === 0) return [];
  const moved = (node: number): number => rewriting.nodes?.[node] ?? node;
  // It is made at its full length, since millions may be kept and one that has grown has room to spare.
  const length = variables.reduce((sum, { type }) => sum + layout.wordsOf(type), 0);
  const result = new Array<number>(length).fill(0);
  const visit = (type: Type, from: number, to: number): void => {
    if (type.kind === 'node') result[to] = moved(words[from]);
    else if (type.kind === 'cont')
      result[to] = rewriting.continuation?.(words[from]) ?? words[from];
    else if (type.kind === 'nodeset') {
      for (let node = 0; node <= layout.highestNode; node++)
        result[to + (moved(node) >> 5)] |=
          ((words[from + (node >> 5)] >>> node) & 1) << moved(node);
    } else if (type.kind === 'array') {
      const size = layout.wordsOf(type.element);
      for (let index = 0; index < indexBounds(type.index, layout.highestNode).count; index++) {
        const place = type.index.kind === 'node' ? moved(index) : index;
        visit(type.element, from + index * size, to + place * size);
      }
    } else if (type.kind === 'record') {
      for (const field of type.fields) {
        const offset = offsetOfField(type, field, layout.highestNode);
        visit(field.type, from + offset, to + offset);
      }
    } else result[to] = words[from];
  };
  let offset = 0;
  for (const { type } of variables) {
    visit(type, start + offset, offset);
    offset += layout.wordsOf(type);
  }
  return result;
}

export function permutePacket(
  layout: Layout,
  packet: Packet,
  { controllers: nodes, blocks }: Renaming,
): Packet {
  const { event, block, from, to, data, payload, delay } = packet;
  const moved = {
    event,
    block: blocks[block],
    from: nodes[from] ?? from,
    to: nodes[to] ?? to,
    data,
    payload: rewrite(layout, layout.program.events[event].payload, payload, 0, { nodes }),
  };
  return delay === undefined ? moved : { ...moved, delay };
}

export function permuteUnit(layout: Layout, { block, locals }: Unit, renaming: Renaming): Unit {
  const { controllers: nodes, blocks } = renaming;
  const { states, variables, resumePoints } = layout.program;
  const move = (list: readonly Variable[], words: number[]): number[] =>
    rewrite(layout, list, words, 0, { nodes });
  const moved = locals.map((it) => ({
    controller: nodes[it.controller] ?? it.controller,
    tag: it.tag,
    data: it.data,
    stalledOn: it.stalledOn,
    word: it.word,
    isUsed: it.isUsed,
    state: it.state,
    parameters: move(states[it.state].parameters, it.parameters),
    variables: move(variables, it.variables),
    frames: it.frames.map(({ point, saved }) => ({
      point,
      saved: move(resumePoints[point].saved, saved),
    })),
    deferred: it.deferred.map((packet) => permutePacket(layout, packet, renaming)),
    key: undefined,
  }));
  return { block: blocks[block], locals: moved.sort((a, b) => a.controller - b.controller) };
}
