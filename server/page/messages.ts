/** What a page and the editor say to each other. */

export interface PageStatus {
  text: string;
  /** A stale page shows its status as a notice, with a button to run again. */
  isStale: boolean;
}

export type ToPage =
  | { status: PageStatus }
  /** Replaces a live diagram in place. Without content, the diagram is out of date. */
  | { content?: string };

export type FromPage =
  /** Is posted each time that the page loads, once it is listening. */
  | { ready: true }
  | { runAgain: true }
  | { save: 'csv' | 'json' }
  /** `listing` is an index into the page's `sources`. */
  | { listing: number; line: number };
