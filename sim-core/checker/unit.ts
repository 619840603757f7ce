import type { Layout } from '../../compiler/backends/javascript/layout';
import type { Variable } from '../../compiler/ir/program';
import type { Tag } from '../../compiler/ir/tags';
import { indexBounds, type Type } from '../../compiler/ir/types';

/** Everything here is canonical: equal states have equal JSON. */
export interface Packet {
  event: number;
  block: number;
  from: number;
  to: number;
  /** The block's one word, if it carries the block. */
  data: number | null;
  payload: number[];
}

export enum Access {
  None,
  Read,
  Write0,
  Write1,
}

/** One controller's state for a block. A `CONT` is 1 + an index into `frames`, or 0 if it is dead. */
export interface Local {
  controller: number;
  tag: Tag;
  data: number;
  stalledOn: Access;
  state: number;
  parameters: number[];
  variables: number[];
  frames: { point: number; saved: number[] }[];
  deferred: Packet[];
}

export interface Unit {
  block: number;
  locals: Local[];
}

export interface Rewriting {
  /** Where each node goes. A separate directory, and `NoNode`, stay. */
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
  const moved = (node: number): number => rewriting.nodes?.[node] ?? node;
  const visit = (type: Type, at: number): number[] => {
    if (type.kind === 'node') return [moved(words[at])];
    if (type.kind === 'cont') return [rewriting.continuation?.(words[at]) ?? words[at]];
    if (type.kind === 'nodeset') {
      const set = new Array<number>(layout.wordsOf(type)).fill(0);
      for (let node = 0; node <= layout.nodes; node++)
        set[moved(node) >> 5] |= ((words[at + (node >> 5)] >>> node) & 1) << moved(node);
      return set;
    }
    if (type.kind !== 'array') return [words[at]];
    const elements: number[][] = [];
    for (let index = 0; index < indexBounds(type.index, layout.nodes).count; index++) {
      elements[type.index.kind === 'node' ? moved(index) : index] = visit(
        type.element,
        at + index * layout.wordsOf(type.element),
      );
    }
    return elements.flat();
  };
  return [...layout.pack(variables, start)].flatMap(([{ type }, at]) => visit(type, at));
}

export function permutePacket(layout: Layout, packet: Packet, nodes: readonly number[]): Packet {
  const { from, to, event, payload } = packet;
  return {
    ...packet,
    from: nodes[from] ?? from,
    to: nodes[to] ?? to,
    payload: rewrite(layout, layout.program.events[event].payload, payload, 0, { nodes }),
  };
}

export function permuteUnit(
  layout: Layout,
  { block, locals }: Unit,
  nodes: readonly number[],
): Unit {
  const { states, variables, resumePoints } = layout.program;
  const move = (list: readonly Variable[], words: number[]): number[] =>
    rewrite(layout, list, words, 0, { nodes });
  const moved = locals.map((it) => ({
    ...it,
    controller: nodes[it.controller] ?? it.controller,
    parameters: move(states[it.state].parameters, it.parameters),
    variables: move(variables, it.variables),
    frames: it.frames.map(({ point, saved }) => ({
      point,
      saved: move(resumePoints[point].saved, saved),
    })),
    deferred: it.deferred.map((packet) => permutePacket(layout, packet, nodes)),
  }));
  return { block, locals: moved.sort((a, b) => a.controller - b.controller) };
}
