import { simulateWell } from './simulate';

export function messagingOf(ni, workload, machine = {}) {
  return simulateWell({ machine: { nodes: 2, ni, ...machine }, workload }).messaging;
}

/** What each message adds to a figure once caches are warm. `figures` gives a list of them. */
export function perMessage(ni, workload, figures, machine) {
  const [fewer, more] = [32, 96].map((messages) =>
    figures(messagingOf(ni, { ...workload, messages }, machine)),
  );
  return more.map((it, at) => (it - fewer[at]) / 64);
}
