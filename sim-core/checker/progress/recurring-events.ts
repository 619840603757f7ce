import type { Memo } from '../memo';
import { componentsFrom } from './components';

/**
 * The messages that might go round for ever with no processor's help, by event. It may name too
 * many, but never too few. For most protocols it names none, and no state need be looked at.
 *
 * On such a cycle every unit comes back to where it was by deliveries alone, and every message that
 * is delivered is sent again. So deliveries that cannot do both are struck out, until none is left to strike.
 */
export function recurringEvents({ deliveries }: Memo): Set<number> {
  let steps = deliveries;
  for (let before = Infinity; steps.length < before;) {
    before = steps.length;
    const componentOf = componentsOf(steps);
    steps = steps.filter(({ from, to }) => componentOf.get(from) === componentOf.get(to));
    const sent = new Set(steps.flatMap((step) => step.sends));
    steps = steps.filter(({ event }) => sent.has(event));
  }
  return new Set(steps.map((step) => step.event));
}

function componentsOf(edges: readonly { from: number; to: number }[]): Map<number, number[]> {
  const successors = new Map<number, number[]>();
  for (const { from, to } of edges) {
    const known = successors.get(from);
    if (known) known.push(to);
    else successors.set(from, [to]);
  }
  const componentOf = new Map<number, number[]>();
  for (const component of componentsFrom(successors.keys(), (node) => successors.get(node) ?? []))
    for (const node of component) componentOf.set(node, component);
  return componentOf;
}
