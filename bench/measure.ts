/** Runs one scenario in a process of its own, and prints a `Measurement`. */
import { createHash } from 'node:crypto';
import { SourceFile } from '../compiler/source';
import { installationAt } from '../server/installation';
import { experimentOf } from '../sim-core/prepare';
import { NodeFiles } from '../sim-core/host/node-files';
import { run } from '../sim-core/run';
import { fullmapByHand } from './fullmap-by-hand';
import type { Measurement } from './harness';

const [scenario, variant] = process.argv.slice(2);
const files = new NodeFiles(installationAt(__dirname).libraryRoot);
const experiment = experimentOf(new SourceFile('bench.scenario.yaml', scenario), files);
if (variant === 'by-hand') experiment.executable = fullmapByHand(experiment.executable);

const start = performance.now();
const result = run(experiment);
const seconds = (performance.now() - start) / 1000;
if (result.failure) throw new Error(result.failure.description);

const { reads, writes, readMisses, writeMisses, upgrades } = result.total;
const measurement: Measurement = {
  seconds,
  references: reads + writes,
  messages: result.messages.total,
  missRate: (readMisses + writeMisses + upgrades) / (reads + writes),
  peakMegabytes: (process.resourceUsage().maxRSS * 1024) / 1e6,
  // The hand-written protocol does not say how large its entries are.
  digest: createHash('sha256')
    .update(JSON.stringify({ ...result, storage: undefined }))
    .digest('hex'),
};
console.log(JSON.stringify(measurement));
