import { NO_NODE } from '../../compiler/ir/types';
import { isSnooped, lineIn } from '../../compiler/ir/program';
import { splitAddress } from '../coherence/addresses';
import { Entry } from '../coherence/entries';
import type { MemorySystem } from '../coherence/memory-system';
import { Message } from '../coherence/messages';
import { eventName } from '../coherence/narration';
import { addressOf } from '../debug/frames';
import type { Experiment } from '../experiment';
import type { Machine } from '../machine/machine';
import { run, type RunOptions } from '../run';
import type { Result } from './result';

/** A message, for the sequence chart. `sent` and `arrived` number the ends of all messages in order. */
export interface Arrow {
  type: string;
  block: string;
  from: string;
  to: string;
  sent: number;
  arrived?: number;
  cycle?: number;
  /** Of the handler that took it, or else of the one that sent it. */
  line: number;
}

export interface Transition {
  from: string;
  to: string;
  event: string;
  count: number;
  line: number;
}

/** One protocol's part in a run. */
export interface ProtocolRecord {
  name: string;
  path: string;
  text: string;
  states: { name: string; line: number; transient: boolean }[];
  messageLines: Record<string, number>;
  handlers: Result['handlers'];
  transitions: Transition[];
  arrows: Arrow[];
}

/** A result, with what else the results page draws. It is plain data. */
export interface Recording {
  title: string;
  result: Result;
  /** Those that ran: the scenario's own, and then that of the nodes' buses. */
  protocols: ProtocolRecord[];
}

export function record(experiment: Experiment, title: string, options: RunOptions = {}): Recording {
  let recorders: Recorder[] = [];
  const observe = (machine: Machine): void =>
    void (recorders = machine.memories.map((it) => new Recorder(machine, it)));
  const result = run(experiment, { ...options, observe });
  const protocols = recorders.map((it, at) =>
    it.finish(at === 0 ? result.handlers : (result.messaging?.handlers ?? {})),
  );
  const used = protocols.filter((it) => Object.values(it.handlers).some(({ fired }) => fired > 0));
  return { title, result, protocols: used.length > 0 || result.messaging ? used : protocols };
}

/** Two runs of one scenario, before and after an edit, need different titles. */
export function toldApart(runs: readonly Recording[]): Recording[] {
  const isAmbiguous = runs.length === 2 && runs[0].title === runs[1].title;
  return runs.map((it, at) =>
    isAmbiguous ? { ...it, title: `${it.title} (${at === 0 ? 'before' : 'after'})` } : it,
  );
}

class Recorder {
  private readonly arrows: Arrow[] = [];
  private readonly inFlight = new Map<number, Arrow>();
  /** By handler, then by event and next state. */
  private readonly counts: Map<number, number>[];
  private ends = 0;
  private line = 0;

  constructor(
    private readonly machine: Machine,
    private readonly memory: MemorySystem,
  ) {
    const { signals, entries, messages } = memory;
    const { handlers, states } = entries.layout.program;
    const lines = handlers.map((it) => lineIn(entries.layout.program, it.header));
    this.counts = handlers.map(() => new Map<number, number>());
    signals.handling.push((_entry, _message, handler) => void (this.line = lines[handler]));
    signals.sent.push((entry, message) => {
      const arrow = this.begin(entry, message);
      if (arrow === undefined) return;
      if (messages.get(message, Message.To) <= NO_NODE) arrow.arrived = this.ends++;
      else this.inFlight.set(message, arrow);
    });
    signals.arrived.push((entry, message) => {
      const isSnoop = isSnooped(entries.layout.program) && !this.inFlight.has(message);
      const arrow = isSnoop ? this.begin(entry, message) : this.inFlight.get(message);
      if (arrow !== undefined) arrow.arrived = this.ends++;
      if (arrow !== undefined) this.inFlight.set(message, arrow);
    });
    signals.handled.push((entry, message, handler, deferred) => {
      if (deferred) return;
      const key = messages.get(message, Message.Event) * states.length + entries.state(entry).index;
      this.counts[handler].set(key, (this.counts[handler].get(key) ?? 0) + 1);
      const arrow = this.inFlight.size > 0 ? this.inFlight.get(message) : undefined;
      if (arrow === undefined) return;
      arrow.line = lines[handler];
      this.inFlight.delete(message);
    });
  }

  finish(handlers: Result['handlers']): ProtocolRecord {
    const { program } = this.memory.entries.layout;
    const { states, events, span } = program;
    const lineOf = (it: typeof span | undefined): number => lineIn(program, it);
    return {
      name: program.name,
      path: span.file.path,
      text: span.file.text,
      states: states.map(({ name, definition, transient }) => ({
        name,
        line: lineOf(definition),
        transient,
      })),
      messageLines: Object.fromEntries(events.map((it) => [it.name, lineOf(it.span)])),
      handlers,
      transitions: program.handlers.flatMap(({ index, state, header }) =>
        [...this.counts[index]].map(([key, count]) => ({
          from: state.name,
          to: states[key % states.length].name,
          event: events[Math.floor(key / states.length)].name,
          count,
          line: lineOf(header),
        })),
      ),
      arrows: this.arrows,
    };
  }

  private begin(entry: number, message: number): Arrow | undefined {
    const { memory, machine } = this;
    const { chart } = machine.experiment.scenario.settings;
    if (this.arrows.length >= chart.messages || (machine.cycle ?? Infinity) < chart.fromCycle)
      return undefined;
    const { entries, blocks } = memory;
    if (chart.block !== undefined) {
      const { high, low } = splitAddress(chart.block);
      if (
        entries.get(entry, Entry.Block) !==
        blocks.find(entries.seating ? entries.node(entry) : high, low)
      )
        return undefined;
    }
    const [from, to] = ([Message.From, Message.To] as const).map((end) =>
      this.laneOf(entry, message, end),
    );
    const arrow = {
      type: eventName(memory, message),
      block: `${addressOf(memory, entry)}${entries.seating ? ` on node ${entries.node(entry)}` : ''}`,
      from,
      to,
      sent: this.ends++,
      cycle: machine.cycle,
      line: this.line,
    };
    this.arrows.push(arrow);
    return arrow;
  }

  private laneOf(entry: number, message: number, end: Message.From | Message.To): string {
    const { entries, messages } = this.memory;
    const controller = messages.get(message, end);
    if (entries.seating)
      return `${entries.node(entry)} ${controller === NO_NODE ? 'bus' : entries.seating.titleOf(controller)}`;
    if (controller <= NO_NODE) return 'bus';
    return `${this.memory.nodeAt(message, end)} ${controller === entries.layout.nodes ? 'directory' : 'node'}`;
  }
}
