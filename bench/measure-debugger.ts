/** Times the debugger in a process of its own, and prints a `DebuggerMeasurement`. */
import { SourceFile } from '../compiler/source';
import { installationAt } from '../server/installation';
import { Debugger, type Motion } from '../sim-core/debug/debugger';
import { prepare } from '../sim-core/prepare';
import { NodeFiles } from '../sim-core/host/node-files';
import type { DebuggerMeasurement } from './debugging';

const STEPS_BACK = 20;

const files = new NodeFiles(installationAt(__dirname).libraryRoot);
const { experiment } = prepare(new SourceFile('bench.scenario.yaml', process.argv[2]), files);
if (experiment === undefined) throw new Error('The scenario is not valid.');

const start = performance.now();
const run = new Debugger(experiment, () => {});

function secondsTo(
  motion: Motion,
  direction: 'forward' | 'backward',
  from = performance.now(),
): number {
  for (const journey = run.move(motion, direction); !journey.next().done;);
  return (performance.now() - from) / 1000;
}

// The script's last step, behind a barrier. A breakpoint that is never hit is watched all the way too.
const line = process.argv[2].trimEnd().split('\n').length;
run.breakpoints.set('far', [
  {
    target: {
      kind: 'line',
      fileName: 'bench.scenario.yaml',
      isInFile: (it) => it === 'bench.scenario.yaml',
      line,
    },
  },
  { target: { kind: 'name', name: 'Cache_Evicting.INVAL_RW_REQUEST' } },
]);
const toBreakpoint = secondsTo('continue', 'forward', start);
if (run.stop.reason !== 'breakpoint') throw new Error('The breakpoint was not reached.');
const { events } = run.machine;
const stepBack = Math.max(...Array.from({ length: STEPS_BACK }, () => secondsTo('in', 'backward')));
const measurement: DebuggerMeasurement = { events, toBreakpoint, stepBack };
console.log(JSON.stringify(measurement));
