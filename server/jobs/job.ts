import type { Location } from '../../compiler/source';
import type { Result } from '../../sim-core/results/result';

export interface RunJob {
  libraryRoot: string;
  /** Unsaved text, by absolute path. */
  buffers: Map<string, string>;
  scenarioPath: string;
  overrides: string[];
}

/** A protocol that took part in a run. */
export interface ProtocolRun {
  path: string;
  handlers: Result['handlers'];
}

export type RunOutcome =
  | {
      kind: 'finished';
      result: Result;
      protocols: ProtocolRun[];
      inputs: Map<string, string | undefined>;
    }
  /** `isNew` if only a run could find the problem, so that no diagnostic shows it yet. */
  | { kind: 'refused'; message: string; place?: Location; isNew: boolean }
  | { kind: 'cancelled' };

export type WorkerMessage = { kind: 'progress'; fraction: number } | RunOutcome;
