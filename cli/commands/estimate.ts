import type { Command } from 'commander';
import { compared, estimate } from '../../sim-core/estimate/estimate';
import { measure, MEASURED_REFERENCES, simulatePace } from '../../sim-core/estimate/measure';
import { estimateReport } from '../../sim-core/estimate/report';
import type { Files } from '../../sim-core/host/files';
import { whole } from '../../sim-core/schema/fields';
import { Exit } from '../exit';
import { experimentFor } from '../experiment';
import { JSON_FLAG, like, SCENARIO_ARGUMENT, SET_FLAG } from '../flags';
import type { Context } from '../program';
import { printJson, printLines, withProgress } from '../terminal';

interface EstimateFlags {
  set?: string[];
  references: number;
  compare?: boolean;
  json?: boolean;
}

export function defineEstimate(command: Command, { files, finish }: Context): void {
  command
    .description("estimate a scenario's time from one short run and an analytic model")
    .argument(...SCENARIO_ARGUMENT)
    .option(...SET_FLAG)
    .option(
      '--references <n>',
      'measure at most about this many references',
      ...like(whole(1, Number.MAX_SAFE_INTEGER).default(MEASURED_REFERENCES)),
    )
    .option('--compare', "simulate too, and give the estimate's error")
    .option(...JSON_FLAG)
    .action((scenario: string, flags: EstimateFlags) =>
      finish(estimateCommand(files, scenario, flags)),
    );
}

function estimateCommand(files: Files, reference: string, flags: EstimateFlags): Exit {
  const experiment = experimentFor(files, reference, flags.set ?? [], flags);
  if (typeof experiment === 'number') return experiment;
  const maxReferences = flags.references;
  const inputs = withProgress('Measuring', (onProgress) =>
    measure(experiment, { maxReferences, onProgress }),
  );
  const estimated = estimate(inputs, experiment.scenario.settings.machine);
  const pace =
    flags.compare &&
    withProgress('Simulating', (onProgress) =>
      simulatePace(experiment, { maxReferences, onProgress }),
    );
  const answer = pace ? compared(estimated, pace) : estimated;
  if (flags.json) printJson(answer);
  else printLines(estimateReport(answer));
  return Exit.Fine;
}
