/** Our additions to the Language Server Protocol. The client imports only these types. */
import type { LibraryItem } from '../sim-core/host/library';
import type { Location } from '../compiler/source';
import type { Result } from '../sim-core/results/result';
import type { Diagram, Page } from './page/render';

/** A scenario file, perhaps with another protocol in place of its own; or a built-in workload. */
export type RunTarget =
  | {
      scenarioUri: string;
      protocolUri?: string;
      /** Overrides, each as `key.path=value`. */
      set?: string[];
    }
  | { workload: string; protocolUri: string };

export interface RunChoice {
  group: string;
  label: string;
  detail?: string;
  target: RunTarget;
}

export type Place = Omit<Location, 'file'> & { uri: string };

export interface JobReply {
  outcome: 'passed' | 'failed' | 'refused' | 'cancelled';
  /** One line. */
  summary: string;
  report: string[];
  problem?: Place;
}

/** Without `isTrusted`, a workload that is a user's code is refused. */
export interface ScenarioRequest {
  uri: string;
  isTrusted?: boolean;
}

export interface SweepReply extends JobReply {
  page?: Page;
}

export interface RunReply extends JobReply {
  /** The handler that ran most, where a look at the hints can start. */
  busiest?: Place;
  coverage?: { uri: string; handlers: Result['handlers'] }[];
}

export interface VerifyRequest {
  uri: string;
  nodes: number;
  blocks: number;
  reorder: number;
  concurrency?: number;
  maxSeconds?: number;
}

export interface VerifyReply extends Omit<JobReply, 'outcome'> {
  outcome: JobReply['outcome'] | 'incomplete';
  /** The text of a scenario that replays the failure. */
  counterexample?: string;
}

/** Those that take a while. Each reports a number to its `progressToken`, and can be cancelled. */
export interface Jobs {
  'teapot/verify': { params: VerifyRequest; result: VerifyReply };
  'teapot/verifyParts': { params: { uri: string }; result: VerifyReply };
  'teapot/run': { params: { target: RunTarget; isTrusted?: boolean }; result: RunReply };
  'teapot/sweep': { params: ScenarioRequest; result: SweepReply };
  'teapot/estimate': { params: ScenarioRequest; result: JobReply };
}

export interface Requests extends Jobs {
  'teapot/saveSweep': { params: { uri: string; form: 'csv' | 'json' }; result: null };
  'teapot/runChoices': {
    params: { protocolUri: string; scenarioUris: string[] };
    result: RunChoice[];
  };
  /** Of the last so many runs, if there have been that many. */
  'teapot/page': { params: { runs: number }; result: Page | null };
  /** The scenarios that have expectations, and where. */
  'teapot/tests': { params: { scenarioUris: string[] }; result: { uri: string; line: number }[] };
  /** Nothing, while the file has a syntax error or holds no protocol. */
  'teapot/diagram': { params: { uri: string }; result: Diagram | null };
  'teapot/clearResults': { params: object; result: null };
  'teapot/library': { params: object; result: LibraryItem[] };
}
