/** What each of the compiler's codes means, in Markdown. docs/diagnostics.md is made from these. */

export interface Explanation {
  cause: string;
  /** What the editor's quick fix does. */
  fix?: string;
}

export const ERRORS = {
  syntax: {
    cause: 'The text does not parse. A block that is never closed is reported where it opens.',
    fix: 'Adds the `End;` or `Endif;`',
  },
  import: {
    cause: 'A file cannot be read, imports form a circle, or `Extends` names no imported protocol.',
    fix: 'Uses the nearest name',
  },
  'unknown-name': {
    cause: 'Nothing of that name is in reach.',
    fix: 'Uses the nearest name, or declares the state or message',
  },
  'duplicate-name': { cause: 'One scope declares the name twice.' },
  'duplicate-handler': {
    cause: 'A state has two handlers for one event.',
    fix: 'Removes the second',
  },
  'type-mismatch': { cause: 'A value has the wrong type for its place.' },
  'argument-count': { cause: 'A call, a state or a payload is given too many values, or too few.' },
  'out-of-range': { cause: 'A value is outside the range of its type.' },
  'not-assignable': { cause: 'The target of an assignment is read-only.' },
  'not-constant': { cause: 'A value must be known before the run, and is not.' },
  'signature-mismatch': {
    cause: "A handler's or a state's parameters differ from the declaration.",
    fix: "Corrects the handler's parameters",
  },
  'undefined-state': { cause: 'A state is declared, but has no body.', fix: 'Adds a body' },
  'missing-body': { cause: 'A function or a procedure is declared, but has no body.' },
  'initial-state': { cause: 'A kind of controller has no `Initial` state, or has two.' },
  misplaced: { cause: 'A declaration, a statement or a built-in stands where it may not.' },
  recursion: { cause: 'A function or a procedure calls itself, directly or through others.' },
  controller: {
    cause:
      "A [`Controller`](hierarchies.md) has traits that cannot go together, or a handler uses another kind's state or variable.",
  },
  'no-network': {
    cause: 'The protocol declares virtual networks, and a message is on none of them.',
    fix: 'Puts the message on one',
  },
  'stall-after-change': { cause: 'A handler may change something before it calls `StallQueue`.' },
  'ghost-effect': {
    cause:
      'What the protocol does would depend on a [ghost variable](properties.md#ghost-variables).',
  },
  'wrong-side': {
    cause:
      'In [a design](designs.md), the driver does what only the device can, or both use one `Var`.',
  },
  limit: { cause: 'The protocol is past a [limit](limits.md#limits).' },
} satisfies Record<string, Explanation>;

export const WARNINGS = {
  'shared-block':
    "A run of [a design](designs.md) saw the driver and the device both write one block, which must then go back and forth between their caches. Give each side's words a block of their own. If the sharing is meant, excuse either store.",
  'unreachable-state':
    'No chain of `State :=` and `Suspend` leads here from an initial state. The fix removes the state.',
  'no-way-out':
    "None of the state's handlers resumes or goes to another state. An initial state is exempt.",
  'defers-everything':
    'Every handler only calls `Enqueue`. Deferred events come back after a change of state, which never comes.',
  'never-sent':
    'A message is declared, but nothing sends it. The fix removes it, if no handler names it.',
  'never-handled': 'A message is sent, but no state has a handler for it.',
  'never-resumed':
    'The continuation of a `Suspend` reaches no `Resume`, so the rest of its handler never runs.',
  'resumed-twice':
    'One continuation can be resumed again after it has run, which fails at run time.',
  'code-after-resume':
    '`Resume` does not come back. The fixes move it below the code that follows it, or remove that code.',
  'stays-suspended':
    "A resumed handler can end without setting the state. The block stays in the waiting state, whose continuation is spent. The fix goes back to the handler's own state.",
  'never-wakes':
    'A fault handler can end without `WakeUp`, in a state from which no message leads to one. The fix adds it.',
  'no-data':
    '`RecvData` runs for a fault, or for a message that is only ever sent with `Send`. The fix sends it with `SendData`.',
  'illegal-tag-change':
    'The change is illegal for every tag that the block can have here. Hover over a state to see its tags. The fix picks a legal change to the same tag.',
  'missing-return':
    'A function can reach its `End` without `Return`, which fails at run time. If that cannot happen, say so with `Error("…")`.',
  'network-cycle':
    "A message stalls until another arrives, and that one can be held up in turn, so the [virtual networks](virtual-networks.md#deadlock) can deadlock. With `Capacity`, a wait for room counts too. The warning gives each wait of the cycle, as does the hover on the network's name. Move one of the awaited messages to another network, or replace a `StallQueue` with `Enqueue`.",
  'never-called':
    'Nothing calls this routine of a design, and it is not one of [those that the machine calls](designs.md#the-driver). Is its name misspelt?',
  'shadowed-file':
    'A bare name always means the library\'s item. So `Import "stache"` does not read a `stache.tea` that stands beside the importing file. The fixes write `"stache.tea"` for your file, or `"library:stache"` to say that you mean the library\'s. A run gives this warning too.',
  'unknown-suppression': "A `teapot-ignore` comment names a code that is not a warning's.",
};

export type ErrorCode = keyof typeof ERRORS;
export type WarningCode = keyof typeof WARNINGS;
