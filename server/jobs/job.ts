import type { Location } from '../../compiler/source';
import type { Recording } from '../../sim-core/results/recording';

export interface RunJob {
  libraryRoot: string;
  /** Unsaved text, by absolute path. */
  buffers: Map<string, string>;
  scenarioPath: string;
  /** What is being run, for people. */
  title: string;
  overrides: string[];
}

export type RunOutcome =
  | {
      kind: 'finished';
      recording: Recording;
      inputs: Map<string, string | undefined>;
    }
  /** `isNew` if only a run could find the problem, so that no diagnostic shows it yet. */
  | { kind: 'refused'; message: string; place?: Location; isNew: boolean }
  | { kind: 'cancelled' };

export type WorkerMessage = { kind: 'progress'; fraction: number } | RunOutcome;
