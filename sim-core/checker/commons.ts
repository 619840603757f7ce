import type { Layout } from '../../compiler/backends/javascript/layout';
import { type FailureKind, Halt } from '../model/halt';
import type { Ledger, LedgerNote, OperationRule } from '../model/monitors/operation-rule';
import type { Renaming } from './symmetry/swaps';
import { rewrite } from './unit';

/** The parts of a state that several units share. Each has a slot of its own, so that a step can still be looked up. */

/** Some variables that handlers read and write. */
export interface SharedVariables {
  kind: 'variables';
  /** The instance whose own they are. Absent for a block's ghosts. */
  instance?: number;
  words: number[];
}

/** A block's open operations, with the last value written to each word. No handler can see it. */
export interface BlockLedger extends Ledger {
  kind: 'ledger';
  latest: number[];
}

export type Common = SharedVariables | BlockLedger;

export function permuteVariables(
  layout: Layout,
  shared: SharedVariables,
  { controllers: nodes, instances }: Renaming,
): SharedVariables {
  const { instance } = shared;
  const { ghosts, controllerVariables } = layout.program;
  const words = rewrite(
    layout,
    instance === undefined ? ghosts : controllerVariables,
    shared.words,
    0,
    { nodes },
  );
  return instance === undefined
    ? { ...shared, words }
    : { ...shared, instance: instances[instance], words };
}

export function permuteCommon(layout: Layout, common: Common, renaming: Renaming): Common {
  if (common.kind === 'variables') return permuteVariables(layout, common, renaming);
  const open = common.open.map((operation) => ({
    ...operation,
    node: renaming.controllers[operation.node],
  }));
  return { ...common, open: open.sort((a, b) => a.node - b.node) };
}

/** The ledger after a step, unless the step breaks the rule. */
export function ledgerAfter(
  rule: OperationRule,
  before: BlockLedger,
  notes: readonly LedgerNote[],
): BlockLedger | FailureKind {
  const ledger = {
    ...before,
    open: before.open.map((it) => ({ ...it })),
    latest: [...before.latest],
  };
  try {
    for (const note of notes) {
      rule.enter(ledger, note, (word) => ledger.latest[word]);
      if (note.kind === 'write' || note.kind === 'commit') ledger.latest[note.word] = note.value;
    }
    return ledger;
  } catch (error) {
    if (error instanceof Halt) return error.kind;
    throw error;
  }
}
