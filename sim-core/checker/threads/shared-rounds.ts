import { allocateWords } from '../../engine/table';
import type { Remarks } from '../state-space';
import type { StateStore } from '../state-store';
import type { Tables } from '../tables';
import { type Crew, partsFor } from './crew';
import { ChunkField, chunksOf, type Round } from './round-tasks';

type Workspace = Pick<Round, 'total' | 'hashes' | 'chunks' | 'parts'>;

/** Leads a crew through the phases of a round. See round-tasks.ts. */
export class SharedRounds {
  private workspace?: Workspace;

  constructor(
    readonly crew: Crew,
    private readonly tables: Tables,
    private readonly statesPerRound: number,
  ) {}

  isWorthwhile(stored: number, inRound: number): boolean {
    return Math.min(stored, 16 * inRound) >= this.crew.leastStates;
  }

  /** Stores the successors of a range of states. */
  run(store: StateStore, from: number, to: number): { transitions: number; remarks: Remarks[] } {
    const { crew, tables } = this;
    const workspace = (this.workspace ??= this.allocate(4 * this.statesPerRound));
    const room = workspace.hashes.length;
    store.makeRoom(room);
    const round = { ...workspace, index: store.index, from, to, waiting: store.count + room };
    const { total, chunks, parts } = round;
    total[0] = 0;
    const remarks = crew.run({ kind: 'expand', round, tables }, chunksOf(round));
    if (total[0] > room) {
      this.workspace = this.allocate(Math.ceil(1.5 * total[0]));
      return this.run(store, from, to);
    }

    crew.run({ kind: 'sift', round }, parts.length);
    let transitions = 0;
    for (let chunk = 0; chunk < chunksOf(round); chunk++) {
      transitions += chunks[chunk * ChunkField.Words + ChunkField.Transitions];
      chunks[chunk * ChunkField.Words + ChunkField.FirstNew] = store.count;
      for (const { counts } of parts) store.count += counts[chunk];
    }
    crew.run({ kind: 'commit', round }, chunksOf(round));
    return { transitions, remarks };
  }

  private allocate(candidates: number): Workspace {
    const chunks = chunksOf({ from: 0, to: this.statesPerRound });
    return {
      total: allocateWords(1, true),
      hashes: allocateWords(candidates, true),
      chunks: allocateWords(chunks * ChunkField.Words, true),
      parts: Array.from({ length: partsFor(this.crew) }, () => ({
        buckets: allocateWords(candidates, true),
        counts: allocateWords(chunks, true),
      })),
    };
  }
}
