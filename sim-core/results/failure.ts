import { locate } from '../../compiler/source';
import { Entry } from '../coherence/entries';
import type { Halt } from '../coherence/halt';
import type { Machine } from '../machine/machine';
import type { Failure, HistoryItem } from './result';

/** Where the halt names no line, the last handler that ran for the block there takes the blame. */
export function describeFailure(machine: Machine, halt: Halt, history: HistoryItem[]): Failure {
  const { at, event, span, waits } = halt.scene;
  const head = { kind: halt.kind, description: halt.message };
  const tail = { cycle: machine.cycle, waits, history };
  if (at === undefined) return { ...head, location: locate(span ?? machine.origin), ...tail };

  const { entries, entry } = at;
  const { program } = entries.layout;
  const state = entries.state(entry);
  const hasRun = entries.get(entry, Entry.LastHandler) > 0;
  const lastHandler = hasRun
    ? program.handlers[entries.get(entry, Entry.LastHandler) - 1]
    : undefined;
  const lastEvent = hasRun ? entries.get(entry, Entry.LastEvent) - 1 : undefined;
  const message = event ?? lastEvent;
  return {
    ...head,
    location: locate(span ?? lastHandler?.header ?? state.definition ?? state.declaration),
    node: entries.node(entry),
    role: entries.title(entry),
    block: entries.blocks.address(entries.get(entry, Entry.Block)),
    state: (halt.scene.state ?? state).name,
    message: message === undefined ? undefined : program.events[message].name,
    ...tail,
  };
}
