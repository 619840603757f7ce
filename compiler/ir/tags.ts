import type { EnumType } from './types';

/** Tempest's access tags (Reinhardt, "Mechanisms for Distributed Shared Memory", Appendix A). */
export enum Tag {
  Invalid,
  Busy,
  ReadOnly,
  Writable,
}

export interface TagChange {
  name: string;
  legalFrom: readonly Tag[];
  /** Absent when the tag stays as it is. */
  to?: Tag;
}

const ANY = [Tag.Invalid, Tag.Busy, Tag.ReadOnly, Tag.Writable];

export const TAG_CHANGES: readonly TagChange[] = [
  { name: 'Blk_No_Change', legalFrom: ANY },
  { name: 'Blk_Validate_RW', legalFrom: ANY, to: Tag.Writable },
  { name: 'Blk_Upgrade_RW', legalFrom: [Tag.ReadOnly], to: Tag.Writable },
  { name: 'Blk_Validate_RO', legalFrom: [Tag.Invalid, Tag.Busy], to: Tag.ReadOnly },
  { name: 'Blk_Downgrade_RO', legalFrom: [Tag.Writable], to: Tag.ReadOnly },
  { name: 'Blk_Invalidate', legalFrom: ANY, to: Tag.Invalid },
  { name: 'Blk_Mark_Busy', legalFrom: ANY, to: Tag.Busy },
  { name: 'Blk_Invalid_To_Busy', legalFrom: [Tag.Invalid], to: Tag.Busy },
  { name: 'Blk_Busy_To_Invalid', legalFrom: [Tag.Busy], to: Tag.Invalid },
];

export const TAG_CHANGE: EnumType = {
  kind: 'enum',
  name: 'TAG_CHANGE',
  members: TAG_CHANGES.map((it) => it.name),
};

export const TAG: EnumType = { kind: 'enum', name: 'TAG', members: ANY.map((it) => Tag[it]) };

const OUTCOMES = TAG_CHANGES.flatMap(({ legalFrom, to }) =>
  ANY.map((from) => (legalFrom.includes(from) ? (to ?? from) : undefined)),
);

/** The tag after a change, unless the change is illegal from this tag. */
export function tagAfter(change: number, tag: Tag): Tag | undefined {
  return OUTCOMES[change * ANY.length + tag];
}
