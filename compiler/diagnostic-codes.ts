/** What each of the compiler's codes means, in Markdown. docs/diagnostics.md is made from these. */

export interface Explanation {
  cause: string;
  /** What the editor's quick fix does. */
  fix?: string;
}

export const ERRORS = {
  syntax: {
    cause:
      'The text does not parse. A missing `End` is reported where the unclosed construct begins.',
    fix: 'Adds the `End;` or `Endif;`',
  },
  import: {
    cause: 'A file cannot be read, imports form a circle, or `Extends` names no imported protocol.',
    fix: 'Uses the nearest name',
  },
  'unknown-name': {
    cause: 'The name is not declared, or is not visible here.',
    fix: 'Uses the nearest name, or declares the state or message',
  },
  'duplicate-name': { cause: 'One scope declares the name twice.' },
  'duplicate-handler': {
    cause: 'A state has two handlers for one event.',
    fix: 'Removes the second handler',
  },
  'type-mismatch': { cause: 'A value has the wrong type for its place.' },
  'argument-count': { cause: 'A call, a state or a payload is given too many values, or too few.' },
  'out-of-range': { cause: 'A value is outside the range of its type.' },
  'not-assignable': { cause: 'The target of an assignment is read-only.' },
  'not-constant': { cause: 'A constant is needed here, but the value is known only at run time.' },
  'signature-mismatch': {
    cause: "A handler's or a state's parameters differ from the declaration.",
    fix: "Corrects the handler's parameters",
  },
  'undefined-state': { cause: 'A state is declared, but has no body.', fix: 'Adds a body' },
  'missing-body': { cause: 'A function or a procedure is declared, but has no body.' },
  'initial-state': { cause: 'A kind of controller has no `Initial` state, or has two.' },
  misplaced: { cause: 'A declaration, a statement or a built-in is not allowed in this place.' },
  recursion: { cause: 'A function or a procedure calls itself, directly or through others.' },
  controller: {
    cause:
      "A [`Controller`](hierarchies.md) has traits that cannot go together, or a handler uses another kind's state or variable.",
  },
  'no-network': {
    cause: 'The protocol declares virtual networks, and a message is on none of them.',
    fix: 'Puts the message on a network',
  },
  'stall-after-change': { cause: 'A handler may change something before it calls `StallQueue`.' },
  'ghost-effect': {
    cause:
      'What the protocol does would depend on a [ghost variable](properties.md#ghost-variables).',
  },
  'wrong-side': {
    cause:
      'In [a design](designs.md), the driver does what only the device can, or the driver and the device use the same `Var`.',
  },
  limit: { cause: 'The protocol exceeds a [limit](limits.md#limits).' },
} satisfies Record<string, Explanation>;

export const WARNINGS = {
  'shared-block':
    "In a run of [a design](designs.md), the driver and the device both wrote to one block, so that block must go back and forth between their caches. Put each side's words in a separate block. If you intend the sharing, suppress the warning at either store.",
  'unreachable-state':
    'No chain of `State :=` and `Suspend` leads to this state from an initial state. The quick fix removes the state.',
  'no-way-out':
    "A block that enters this state can never leave, because none of the state's handlers resumes a continuation or goes to another state. An initial state does not get this warning.",
  'defers-everything':
    'Every handler of this state only calls `Enqueue`. Deferred events are offered again only after a change of state, so here they wait for ever.',
  'never-sent':
    'A message is declared, but nothing sends it. If no handler names the message, the quick fix removes its declaration.',
  'never-handled': 'A message is sent, but no state has a handler for it.',
  'never-resumed':
    'The continuation that this `Suspend` saves never reaches a `Resume`, so the rest of the handler never runs.',
  'resumed-twice':
    'A continuation can be resumed again after it has already run. The second `Resume` would fail at run time.',
  'code-after-resume':
    '`Resume` does not return, so the code after it never runs. The quick fixes move the `Resume` below that code, or remove the code.',
  'stays-suspended':
    'A resumed handler can end without setting the state. The block would then stay in the waiting state, with a continuation that has already been used. The quick fix returns the block to the state in which the handler began.',
  'never-wakes':
    'The processor could stall for ever. A fault handler can end without calling `WakeUp`, and leave the block in a state from which no message leads to a `WakeUp`. The quick fix adds the call.',
  'no-data':
    '`RecvData` has no data to install, because the event is a fault, or a message that is only ever sent with `Send`. The quick fix sends the message with `SendData`.',
  'illegal-tag-change':
    'Each [tag change](built-ins.md#tag-changes) is legal only from certain tags, and the block cannot have any of those tags here. Hover over a state to see which tags it can have. The quick fix picks a legal change that leads to the same tag.',
  'missing-return':
    'A function can reach its `End` without a `Return`, which would fail at run time. If you know that this path is never taken, end it with `Error("…")`.',
  'network-cycle':
    "The [virtual networks](virtual-networks.md#deadlock) may deadlock: a message stalls until a second message arrives, and the second can be held up in turn. On a network with a `Capacity`, waiting for room counts as a stall. The warning lists each wait in the cycle, and so does the hover on the network's name. Move one of the awaited messages to another network, or replace a `StallQueue` with `Enqueue`.",
  'never-called':
    'Nothing in the design calls this routine, and it is not one of [the routines that the machine calls](designs.md#the-driver). Check the spelling of its name.',
  'shadowed-file':
    'A bare name always means the library\'s item, so `Import "stache"` does not read a `stache.tea` in the importing file\'s folder. The quick fixes write `"stache.tea"` to use your file, or `"library:stache"` to confirm that you mean the library\'s. A run gives this warning too.',
  'unknown-suppression':
    'A `teapot-ignore` comment names a code that no warning has. The code may be misspelt, or may belong to an error, which cannot be suppressed.',
};

export type ErrorCode = keyof typeof ERRORS;
export type WarningCode = keyof typeof WARNINGS;
