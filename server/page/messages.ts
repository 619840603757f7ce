/** What a page and the editor say to each other. */

export interface PageStatus {
  text: string;
  /** A stale page shows its status as a notice, with a button to run again. */
  isStale: boolean;
}

export interface DiagramUpdate {
  /** The protocol's file. The page saves it, so that the editor can restore the panel. */
  uri: string;
  /** Replaces the diagram in place. */
  content?: string;
  /** Why the diagram is out of date, if it is. */
  problem?: string;
}

export type ToPage = { status: PageStatus } | { diagram: DiagramUpdate };

export type FromPage =
  /** Is posted each time that the page loads, once it is listening. */
  | { ready: true }
  | { runAgain: true }
  /** One of a sweep's points, by its number. */
  | { point: number; action: 'run' | 'debug' }
  | { save: 'csv' | 'json' }
  /** `listing` is an index into the page's `sources`. */
  | { listing: number; line: number };
