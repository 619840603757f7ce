/** The entry point of the process that `supervise` starts, and of every worker thread. They need the same code, which ships once. */
import { writeFileSync } from 'node:fs';
import { isMainThread } from 'node:worker_threads';
import { installationAt } from '../server/installation';
import { serveJob } from '../server/jobs/worker';
import { NodeFiles } from '../sim-core/host/node-files';
import { temporaryListeners } from '../sim-core/host/node-output';
import { defineEstimate } from './commands/estimate';
import { defineLitmus } from './commands/litmus';
import { definePredict } from './commands/predict';
import { defineRun } from './commands/run';
import { defineSweep } from './commands/sweep';
import { defineVerify } from './commands/verify';
import type { Exit } from './exit';
import { wantsJson } from './failure';
import { redirectOutput } from './output';
import { perform } from './perform';
import { createProgram, type Definition } from './program';
import { REPORT_DESCRIPTOR, type Report, type SUPERVISED } from './supervisor';

const DEFINITIONS: Record<(typeof SUPERVISED)[number], Definition> = {
  run: defineRun,
  sweep: defineSweep,
  verify: defineVerify,
  litmus: defineLitmus,
  estimate: defineEstimate,
  predict: definePredict,
};

function send(report: Report): void {
  writeFileSync(REPORT_DESCRIPTOR, `${JSON.stringify(report)}\n`);
}

function finish(exit: Exit): void {
  send({ exit });
}

function runCommand(): void {
  redirectOutput(send);
  temporaryListeners.push((temporary) => send({ temporary }));
  // A workload may write to the stream itself.
  if (wantsJson()) process.stdout.write = process.stderr.write.bind(process.stderr);
  const installation = installationAt(__dirname);
  const files = new NodeFiles(installation.libraryRoot);
  perform(createProgram(DEFINITIONS, { files, installation, finish }), finish);
}

if (isMainThread) runCommand();
else serveJob();
