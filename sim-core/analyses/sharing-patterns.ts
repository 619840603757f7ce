export type Pattern =
  'private' | 'read-only' | 'falsely shared' | 'producer-consumer' | 'migratory' | 'write-shared';

/** Of one block. `writes` are those that missed, and `handovers` those of them that took it, just read, from its one last writer. */
export type Usage = Record<
  'nodes' | 'writers' | 'trueSharing' | 'falseSharing' | 'writes' | 'handovers',
  number
>;

export function patternOf({
  nodes,
  writers,
  trueSharing,
  falseSharing,
  writes,
  handovers,
}: Usage): Pattern {
  if (nodes <= 1) return 'private';
  if (writers === 0) return 'read-only';
  if (falseSharing > trueSharing) return 'falsely shared';
  if (writers === 1) return 'producer-consumer';
  return 2 * handovers > writes ? 'migratory' : 'write-shared';
}
