import { stringify } from 'yaml';
import { SourceFile } from '../../compiler/source';
import { prepare } from '../experiment';
import type { Files } from '../host/files';
import { describeHandlers } from '../results/history';
import type { Failure, HistoryItem } from '../results/result';
import { run } from '../run';
import type { TraceStep } from '../scenario/counterexample-schema';
import type { Settings } from '../scenario/schema';
import type { Model } from './model';

export const COUNTEREXAMPLE_FORMAT = 1;

export interface StoryStep extends TraceStep {
  /** The handlers that it ran, and any access that it completed. */
  effects: HistoryItem[];
}

export interface Subject {
  /** A library name, or a path relative to wherever the counterexample goes. */
  protocol: string;
  constants: Settings['constants'];
}

/** A counterexample is saved as a scenario, so that it runs and debugs like any other. */
export function counterexampleText(
  { protocol, constants }: Subject,
  model: Model,
  verdict: string,
  trace: readonly TraceStep[],
): string {
  const oneLine = (value: unknown): string =>
    stringify(value, { collectionStyle: 'flow', lineWidth: 0 }).trim();
  return [
    `# The steps to a failure: ${verdict}. Run or debug this file to replay them.`,
    `format: ${COUNTEREXAMPLE_FORMAT}`,
    `protocol: ${JSON.stringify(protocol)}`,
    ...(Object.keys(constants).length > 0 ? [`constants: ${oneLine(constants)}`] : []),
    'timing: atomic',
    `machine: { nodes: ${model.nodes} }`,
    'workload:',
    '  kind: counterexample',
    `  queueBound: ${model.queueBound}`,
    trace.length > 0 ? '  steps:' : '  steps: []',
    ...trace.map(
      (it) => `    - ${oneLine({ ...it, effects: undefined }).replace(/"(0x[\da-f]+)"/, '$1')}`,
    ),
    '',
  ].join('\n');
}

/** Replays a counterexample on the simulator, which knows how to say what happened. */
export function tell(
  files: Files,
  text: string,
  trace: readonly TraceStep[],
): { story: StoryStep[]; failure?: Failure } {
  const story = trace.map((step): StoryStep => ({ ...step, effects: [] }));
  const { experiment } = prepare(new SourceFile('counterexample.scenario.yaml', text), files);
  const result =
    experiment &&
    run(experiment, {
      observe: (machine) =>
        describeHandlers(
          machine,
          machine.memory,
          () => true,
          (item) => story[(machine.replay?.stepsTaken ?? 0) - 1]?.effects.push(item),
        ),
    });
  return { story, failure: result?.failure };
}
