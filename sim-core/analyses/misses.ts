import { isHierarchy } from '../../compiler/ir/kinds';
import { Tag } from '../../compiler/ir/tags';
import type { MachineState } from '../engine/machine-state';
import { NONE, SideTable } from '../engine/table';
import { Entry, Flag } from '../model/entries';
import type { MemorySystem } from '../model/memory-system';
import { patternOf, type Pattern } from './sharing-patterns';

/** Why a copy was not there. The names are those of the result's fields. */
enum Cause {
  cold,
  capacity,
  directoryEviction,
  trueSharing,
  falseSharing,
  other,
  Count,
}

export type MissCauses = Record<Exclude<keyof typeof Cause, 'Count'>, number>;

export interface HotBlock {
  block: string;
  /** Upgrades included. */
  misses: number;
  nodes: number;
  writers: number;
  /** The application's array that it belongs to. */
  structure?: string;
  pattern: Pattern;
}

/** What Agarwal et al. count, leaving out each block's first miss. */
export class MissEvents {
  firstTouches = 0;
  cleanMisses = 0;
  dirtyMisses = 0;
  upgrades = 0;
  /** Clean misses and upgrades that took away some copy. */
  invalidating = 0;
}

enum Copy {
  /** `trueSharing` stands for any loss to a message, and `other` for one of the protocol's own making. */
  Loss,
  /** Writes after this time are news to it. */
  CurrentAt,
  HasMissed,
  IsUpgrading,
  FoundDirty,
  Words,
}

enum Block {
  Misses,
  TrueSharing,
  FalseSharing,
  /** Since a miss of it was last served. */
  Invalidations,
  Writes,
  /** Writes that took the block, just read, from its one last writer. */
  Handovers,
  Words,
}

const HOT_BLOCKS = 10;

/** Listens to misses and lost copies, so a hit costs it nothing. */
export class MissAnalysis {
  private readonly data: {
    copies: SideTable;
    blocks: SideTable;
    causes: Float64Array;
    invalidations: number[];
    events: MissEvents;
  };

  constructor(
    state: MachineState,
    private readonly memory: MemorySystem,
  ) {
    this.data = state.keep({
      copies: new SideTable(Copy.Words),
      blocks: new SideTable(Block.Words),
      causes: new Float64Array(Cause.Count),
      invalidations: [],
      events: new MissEvents(),
    });
    memory.signals.missed.push((entry) => this.missed(entry));
    memory.signals.served.push((entry) => this.served(entry));
    memory.signals.lost.push((entry, isByMessage) => this.lost(entry, isByMessage));
  }

  get events(): MissEvents {
    return this.data.events;
  }

  causes(): MissCauses {
    return Object.fromEntries(
      Array.from(this.data.causes, (it, at) => [Cause[at], it]),
    ) as MissCauses;
  }

  /** By the number of copies invalidated. */
  invalidations(): number[] {
    return Array.from(this.data.invalidations, (it) => it ?? 0);
  }

  hotBlocks(): HotBlock[] {
    const missesOf = (block: number): number => this.tally(block, Block.Misses);
    return this.memory.blocks
      .all()
      .filter((it) => missesOf(it) > 0)
      .sort((a, b) => missesOf(b) - missesOf(a))
      .slice(0, HOT_BLOCKS)
      .map((it) => this.describe(it));
  }

  describe(block: number): HotBlock {
    const { blocks, entries } = this.memory;
    const hasMissed = (entry: number): boolean => {
      const record = this.copyRecord(entry);
      return this.data.copies.words[record + Copy.HasMissed] === 1;
    };
    const users = entries
      .ofBlock(block)
      .filter((it) => hasMissed(it) || (entries.hasProcessor(it) && entries.has(it, Flag.Used)));
    const [nodes, writers] = [
      users.length,
      users.filter((it) => entries.has(it, Flag.EverWritten)).length,
    ];
    const [misses, trueSharing, falseSharing, writes, handovers] = [
      Block.Misses,
      Block.TrueSharing,
      Block.FalseSharing,
      Block.Writes,
      Block.Handovers,
    ].map((it) => this.tally(block, it));
    const pattern = patternOf({ nodes, writers, trueSharing, falseSharing, writes, handovers });
    return { block: blocks.address(block), misses, nodes, writers, pattern };
  }

  private tally(block: number, field: Block): number {
    const record = this.blockRecord(block);
    return this.data.blocks.words[record + field];
  }

  private missed(entry: number): void {
    const { entries, blocks } = this.memory;
    const copy = this.copyRecord(entry);
    const { words } = this.data.copies;
    const writer = blocks.lastWriter(entries.get(entry, Entry.Block));
    words[copy + Copy.HasMissed] = 1;
    words[copy + Copy.IsUpgrading] = Number(entries.tag(entry) === Tag.ReadOnly);
    words[copy + Copy.FoundDirty] = Number(
      writer !== NONE && entries.has(writer, Flag.Dirty) && entries.tag(writer) === Tag.Writable,
    );
  }

  private served(entry: number): void {
    const { entries, blocks } = this.memory;
    const { causes, invalidations, events } = this.data;
    const block = entries.get(entry, Entry.Block);
    const [copy, record] = [this.copyRecord(entry), this.blockRecord(block)];
    const [copies, tallies] = [this.data.copies.words, this.data.blocks.words];
    const isUpgrade = copies[copy + Copy.IsUpgrading] === 1;
    const isDirty = copies[copy + Copy.FoundDirty] === 1;
    const taken = tallies[record + Block.Invalidations];
    if (tallies[record + Block.Misses]++ === 0 && !isUpgrade) events.firstTouches++;
    else if (isUpgrade) events.upgrades++;
    else if (isDirty) events.dirtyMisses++;
    else events.cleanMisses++;
    if (taken > 0 && !isDirty) events.invalidating++;
    if (taken > 0 || entries.has(entry, Flag.Writing))
      invalidations[taken] = (invalidations[taken] ?? 0) + 1;
    if (entries.has(entry, Flag.Writing)) {
      tallies[record + Block.Writes]++;
      if (isUpgrade && taken <= 1 && blocks.lastWriter(block) !== entry)
        tallies[record + Block.Handovers]++;
    }
    tallies[record + Block.Invalidations] = 0;
    if (isUpgrade) return;
    const cause = this.causeOf(entry, copies[copy + Copy.Loss], copies[copy + Copy.CurrentAt]);
    causes[cause]++;
    if (cause === Cause.trueSharing) tallies[record + Block.TrueSharing]++;
    if (cause === Cause.falseSharing) tallies[record + Block.FalseSharing]++;
    copies[copy + Copy.CurrentAt] = blocks.now;
    copies[copy + Copy.Loss] = Cause.other;
  }

  private causeOf(entry: number, loss: Cause, currentAt: number): Cause {
    if (loss !== Cause.trueSharing && loss !== Cause.other) return loss;
    const { entries, blocks } = this.memory;
    const block = entries.get(entry, Entry.Block);
    if (blocks.isWrittenSince(block, entries.get(entry, Entry.AccessWord), currentAt))
      return Cause.trueSharing;
    for (let word = 0; word < blocks.blockWords && loss === Cause.trueSharing; word++)
      if (blocks.isWrittenSince(block, word, currentAt)) return Cause.falseSharing;
    return Cause.other;
  }

  private lost(entry: number, isByMessage: boolean): void {
    const { entries, blocks, reads } = this.memory;
    const block = entries.get(entry, Entry.Block);
    const copy = this.copyRecord(entry);
    const loss = entries.has(entry, Flag.Evicting)
      ? Cause.capacity
      : !isByMessage
        ? Cause.other
        : this.isDirectoryEvicting(block)
          ? Cause.directoryEviction
          : Cause.trueSharing;
    this.data.copies.words[copy + Copy.Loss] = loss;
    // Under weak consistency a copy can outlive the write that dooms it.
    if (reads.isStrict || entries.has(entry, Flag.Dirty))
      this.data.copies.words[copy + Copy.CurrentAt] = blocks.now;
    if (loss !== Cause.trueSharing) return;
    const record = this.blockRecord(block);
    this.data.blocks.words[record + Block.Invalidations]++;
  }

  private isDirectoryEvicting(block: number): boolean {
    const { entries, blocks, counters } = this.memory;
    if (isHierarchy(entries.topology))
      return entries
        .ofBlock(block)
        .some((it) => !entries.kind(it).driver && entries.has(it, Flag.Evicting));
    return counters.directoryEvictions > 0 && entries.has(blocks.homeEntry(block), Flag.Evicting);
  }

  private copyRecord(entry: number): number {
    return this.data.copies.at(this.memory.entries.table.ordinalOf(entry));
  }

  private blockRecord(block: number): number {
    return this.data.blocks.at(this.memory.blocks.ordinalOf(block));
  }
}
