/** What the codes of mistakes in scenarios, and of findings from runs, mean. docs/diagnostics.md is made from these. */

export const SCENARIO_ERRORS = {
  yaml: 'The text does not parse, gives a key twice, or is past a [limit](limits.md#limits).',
  'unknown-key': 'The key is not one of the [scenario keys](scenario-keys.md).',
  'missing-key': 'A key that has no default is left out.',
  'invalid-value': 'The key cannot have that value.',
  conflict: 'Two settings cannot go together.',
  unreadable: 'A protocol, a preset or a trace cannot be read.',
  constant: 'The protocol has no such constant, or the value does not fit it.',
  'unknown-name': 'The protocol has no such operation.',
  'argument-count': 'An operation is given the wrong number of `arguments`.',
};

export const SCENARIO_WARNINGS = {
  'ignored-setting':
    '[Nothing in this machine uses the key](scenarios.md#settings-that-have-no-effect). The message says why.',
  'needs-order': 'The network reorders messages, and the protocol says that it must not.',
  'loses-data': 'The network interface is one that is known to lose messages.',
  'trace-format':
    'The trace has no references, or [may be misread](traces.md#formats): its addresses look decimal, or it could be in another format.',
  'unknown-field': 'A key of `expect` names no [result field](results.md), so no run can meet it.',
  'shadowed-file':
    "A [library name](scenarios.md#library-names-and-your-own-files) passes over your file of that name. The quick fixes name your file, or say that the library's is meant.",
};

export const FINDINGS = {
  expectation: 'A result field does not have the value that the scenario expects.',
  'wrong-answer': "A workload's answer differs from that of its sequential run.",
  unreached: 'The model checker saw every state, and this handler ran in none of them.',
  'unneeded-fence': 'The model checker found a design correct without this fence.',
  'missing-value':
    'A cell of a [message log](predictors.md#message-logs) looks like a missing value, such as `NA`.',
};
