import { arrowsOf, eventNamesOf } from '../ir/flow';
import type { Program } from '../ir/program';

/** The state diagram, for Graphviz. Transient states are dashed, and initial ones have a double border. */
export function generateDot(program: Program): string {
  const quoted = (text: string): string => JSON.stringify(text);
  const nodes = program.states.map((state) => {
    const isInitial = state === program.initialCache || state === program.initialHome;
    return `  ${quoted(state.name)} [style=${quoted(state.transient ? 'rounded,dashed' : 'rounded')}, peripheries=${isInitial ? 2 : 1}];`;
  });
  const edges = arrowsOf(program).map(
    ({ from, to, handlers }) =>
      `  ${quoted(from.name)} -> ${quoted(to.name)} [label=${quoted(handlers.flatMap(eventNamesOf).join('\n'))}];`,
  );
  const head = [
    `digraph ${quoted(program.name)} {`,
    '  node [shape=box, fontname=Helvetica];',
    '  edge [fontname=Helvetica, fontsize=10];',
  ];
  return [...head, ...nodes, ...edges, '}', ''].join('\n');
}
