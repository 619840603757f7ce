import { compared, estimate } from '../../sim-core/estimate/estimate';
import { measure, simulatePace } from '../../sim-core/estimate/measure';
import type { Files } from '../../sim-core/host/files';
import { estimateReport } from '../../sim-core/estimate/report';
import { Exit } from '../exit';
import { experimentFor } from '../experiment';
import { printJson, printLines, withProgress } from '../terminal';

export interface EstimateFlags {
  set?: string[];
  references: number;
  compare?: boolean;
  json?: boolean;
}

export function estimateCommand(files: Files, reference: string, flags: EstimateFlags): Exit {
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
