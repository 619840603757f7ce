/** Our additions to the Debug Adapter Protocol. The client imports only these types. */
import type { Location } from '../../compiler/source';
import type { Filter } from '../../sim-core/debug/views/filter';
import type { ViewName } from '../../sim-core/debug/views/views';

export type { Filter, ViewName };

export interface LaunchArguments {
  /** A path or a library name. */
  scenario?: string;
  /** `key.path=value`, as for `--set`. */
  set?: string[];
  stopOnEntry?: boolean;
  /** Stops when the run is over, rather than ending the session, so that one can still go back. */
  stopAtEnd?: boolean;
  noDebug?: boolean;
}

export interface ViewRow {
  key: string;
  label: string;
  value?: string;
  icon?: string;
  location?: Location;
  expansion: 'none' | 'closed' | 'open';
}

export interface DebugRequests {
  'teapot/view': {
    args: { view: ViewName; path: string[]; filter: Filter };
    body: { rows: ViewRow[]; cycle?: number; events: number };
  };
  'teapot/relevantViews': { args: object; body: { views: ViewName[] } };
  'teapot/step': { args: { by: 'event' | 'transaction'; backward?: boolean }; body: object };
  /** The result of the run so far. */
  'teapot/result': { args: object; body: object };
}

/** Sent now and then while the machine runs, when the views are worth asking for again. */
export type ProgressEventName = 'teapot/progress';
