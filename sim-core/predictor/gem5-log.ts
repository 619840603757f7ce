import { plural } from '../../compiler/diagnostics';
import { count } from '../display/figures';
import { LogPredictor } from './log-predictor';

/** `4657 0 Directory GetS I>S_M [0x4ac0, line 0x4ac0]`, and perhaps a comment. Long names leave no space between them. */
const TRANSITION =
  /^\s*(\d+)\s+(\d+)\s+([A-Za-z]\w*)\s+(?:(\w+)\s+)?(\w*)>\w*\s+(?:\[\w+, line (\w+)\]|(0x[\da-f]+|0))(.*)$/i;
const START = /^\s*\d+\s+\d+\s+[A-Za-z]\w*\s.*\w>\w/;
const FUSED_NAMES = /^(L\dCache|Cache|Directory|DMA|Memory|MiscNode|CorePair|TC[CP]|SQC)(\w+)$/i;
const STALL = /\b(Protocol|Resource) Stall\b/i;
/** What a processor or a full cache raises is no message. */
const OWN_EVENT =
  /^(\w+_)?(Load|Store|Ifetch|Prefetch|Replacement|Repl|Eviction)(_\w+)?$|^(Local|Global)HN_Eviction$/i;

export interface Gem5Account {
  stalledRetries: number;
  /** By name: loads, stores and replacements. */
  ownEvents: Record<string, number>;
  /** The sequencers', and any others that are no transition. */
  otherLines: number;
}

export function isGem5Trace(sample: string): boolean {
  return sample.split(/[\r\n]/).some((line) => TRANSITION.test(line.trimEnd()));
}

/** Reads gem5's `ProtocolTrace`. It names no sender, so every message is taken to come from one. */
export class Gem5Log {
  readonly account: Gem5Account = { stalledRetries: 0, ownEvents: {}, otherLines: 0 };

  constructor(private readonly predictor: LogPredictor) {}

  addLine(text: string, line: number): void {
    const { account, predictor } = this;
    const match = TRANSITION.exec(text.trimEnd());
    if (match === null && START.test(text))
      predictor.refuse(
        line,
        "Expected a transition, as in '4657 0 Directory GetS I>S [0x4ac0, line 0x4ac0]'.",
      );
    const [, tick, version, first, second, state, block, plainBlock, comment] = match ?? [];
    if (!state) return void (account.otherLines += Number(text.trim() !== ''));
    const [machine, type] = second ? [first, second] : this.split(first, line);
    if (STALL.test(comment)) return void account.stalledRetries++;
    if (OWN_EVENT.test(type))
      return void (account.ownEvents[type] = (account.ownEvents[type] ?? 0) + 1);
    predictor.add(
      {
        node: `${machine} ${version}`,
        role: /dir/i.test(machine) ? 'directory' : 'cache',
        block: block ?? plainBlock,
        sender: '0',
        type,
        state,
        cycle: Number(tick),
      },
      line,
    );
  }

  private split(fused: string, line: number): string[] {
    return (
      FUSED_NAMES.exec(fused)?.slice(1) ??
      this.predictor.refuse(line, `Put a space between the machine and the event in '${fused}'.`)
    );
  }
}

export function describeGem5Account({
  stalledRetries,
  ownEvents,
  otherLines,
}: Gem5Account): string[] {
  const own = Object.entries(ownEvents).map(([name, times]) => `${count(times)} ${name}`);
  return [
    "This is gem5's ProtocolTrace, which names no sender, so only each message's type is predicted.",
    `Left out: ${count(stalledRetries)} stalled ${stalledRetries === 1 ? 'retry' : 'retries'}, ${plural(otherLines, 'other line')}${own.length > 0 ? `, and events that are no messages (${own.join(', ')})` : ''}.`,
  ];
}
