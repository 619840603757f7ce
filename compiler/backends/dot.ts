import { nextStates } from '../ir/flow';
import type { Handler, Program } from '../ir/program';

function eventsOf({ events, isDefault }: Handler): string[] {
  return [...events.map((it) => it.name), ...(isDefault ? ['DEFAULT'] : [])];
}

/** The state diagram, for Graphviz. Transient states are dashed, and initial ones have a double border. */
export function generateDot(program: Program): string {
  const quoted = (text: string): string => JSON.stringify(text);
  const nodes = program.states.map((state) => {
    const isInitial = state === program.initialCache || state === program.initialHome;
    return `  ${quoted(state.name)} [style=${quoted(state.transient ? 'rounded,dashed' : 'rounded')}, peripheries=${isInitial ? 2 : 1}];`;
  });
  const labels = new Map<string, string[]>();
  for (const handler of program.handlers) {
    for (const next of nextStates(program, handler)) {
      const edge = `${quoted(handler.state.name)} -> ${quoted(next.name)}`;
      labels.set(edge, [...(labels.get(edge) ?? []), ...eventsOf(handler)]);
    }
  }
  const edges = [...labels].map(
    ([edge, events]) => `  ${edge} [label=${quoted(events.join('\n'))}];`,
  );
  const head = [
    `digraph ${quoted(program.name)} {`,
    '  node [shape=box, fontname=Helvetica];',
    '  edge [fontname=Helvetica, fontsize=10];',
  ];
  return [...head, ...nodes, ...edges, '}', ''].join('\n');
}
