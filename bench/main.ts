import { mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { bundle } from '../scripts/bundle';
import { benchAgainstRumur, benchChecking } from './checking';
import { benchStartUp, benchTrace } from './commands';
import { benchCompilerOverhead } from './compiler-overhead';
import { benchDebugging } from './debugging';
import { benchEditing } from './editing';
import { benchEstimates, benchSampling, benchSweep } from './exploring';
import { fitCosts } from './fit';
import { benchGrowth, benchLimits } from './limits';
import { benchMutation, benchReductions } from './mutation/campaign';
import { benchSimulation } from './simulation';

const BENCHMARKS: Record<string, (scratch: string) => void | Promise<void>> = {
  simulation: benchSimulation,
  compiler: benchCompilerOverhead,
  debugger: benchDebugging,
  trace: benchTrace,
  start: benchStartUp,
  checker: benchChecking,
  rumur: benchAgainstRumur,
  editor: benchEditing,
  sweep: benchSweep,
  estimate: benchEstimates,
  sampling: benchSampling,
  limits: benchLimits,
  growth: benchGrowth,
  mutation: benchMutation,
  reductions: benchReductions,
  fit: fitCosts,
};

const chosen =
  process.argv.length > 2
    ? process.argv.slice(2)
    : Object.keys(BENCHMARKS).filter((name) => !['fit', 'mutation', 'reductions'].includes(name));
const scratch = mkdtempSync(join(tmpdir(), 'teapot-bench-'));
try {
  // Measured code is bundled as the product is.
  await bundle({
    'bench-measure': 'bench/measure.ts',
    'bench-debugger': 'bench/measure-debugger.ts',
  });
  console.log(`${cpus()[0].model}, Node ${process.versions.node}`);
  for (const name of chosen) {
    if (Object.hasOwn(BENCHMARKS, name)) await BENCHMARKS[name](scratch);
    else
      console.log(
        `There is no benchmark '${name}'. Choose from ${Object.keys(BENCHMARKS).join(', ')}.`,
      );
  }
} finally {
  rmSync(scratch, { recursive: true });
}
