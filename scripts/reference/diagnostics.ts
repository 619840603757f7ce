import { ERRORS, type Explanation, WARNINGS } from '../../compiler/diagnostic-codes';
import {
  FINDINGS,
  SCENARIO_ERRORS,
  SCENARIO_WARNINGS,
} from '../../sim-core/scenario/diagnostic-codes';
import { code, fenced, page, table } from './markdown';

function causes(heading: string, explanations: Record<string, string>): string {
  return table(
    [heading, 'Cause'],
    Object.entries(explanations).map(([name, cause]) => [code(name), cause]),
  );
}

export function diagnosticsPage(): string {
  const errors = Object.entries<Explanation>(ERRORS);
  return page('Diagnostics', 'the two files named diagnostic-codes.ts', [
    'Every mistake that the editor or `teapot check` reports has a code, and this page explains each one. In this report the code is `unknown-name`:',
    fenced(
      '',
      "lend.tea:21:14: error unknown-name: Unknown state 'Presnt'. Did you mean 'Present'?",
    ),
    "An **error** stops a run or a check. A **warning** stops nothing. Most warnings come from following the protocol's flow, so they appear only once the file has no errors.",
    '## Suppressing a warning',
    fenced('', '-- teapot-ignore never-sent: the next version sends it\nMessage PREFETCH;'),
    'The comment excuses the next line of code, or its own line if it follows code. It may list several codes, and a colon begins the reason. `-- teapot-ignore-file CODE` excuses the whole file. Each warning offers both comments as quick fixes. An error cannot be suppressed, because a protocol with an error has no meaning.',
    '## Errors',
    table(
      ['Code', 'Cause', 'Quick fix'],
      errors.map(([name, { cause, fix = '' }]) => [code(name), cause, fix]),
    ),
    '## Warnings',
    'The analysis behind the warnings follows both branches of every `If`, and knows nothing of which messages can meet. So the [model checker](verifying.md) finds faults that the warnings miss. A warning in a body that several states share says which states it applies in. A warning that an extending protocol causes in inherited code also shows at its `Import`.',
    ...Object.entries(WARNINGS).flatMap(([name, explanation]) => [`### ${name}`, explanation]),
    '## In scenarios',
    'Each "Did you mean" has a quick fix. A mistake in a list under `sweep` is only a warning, because a plain run does not use those lists.',
    causes('Error', SCENARIO_ERRORS),
    causes('Warning', SCENARIO_WARNINGS),
    '## After a run or a check',
    'A run that fails is reported under [the kind of its failure](results.md#failures). These findings have codes too:',
    causes('Code', FINDINGS),
  ]);
}
