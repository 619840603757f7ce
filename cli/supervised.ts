/** The entry point of the process that `supervise` starts. */
import { writeFileSync } from 'node:fs';
import { Worker } from 'node:worker_threads';
import { installationAt } from '../server/installation';
import { temporaryListeners } from '../sim-core/host/node-output';
import type { Exit } from './exit';
import { wantsJson } from './failure';
import { redirectOutput } from './output';
import { perform } from './perform';
import { createProgram } from './program';
import { REPORT_DESCRIPTOR, type Report } from './supervisor';

/** A supervisor that is killed outright can pass nothing on, and this thread may be in an endless loop. */
const ORPHAN_WATCH = `
  const parent = require('node:worker_threads').workerData;
  setInterval(() => process.ppid === parent || process.kill(process.pid, 'SIGKILL'), 200);
`;

function send(report: Report): void {
  writeFileSync(REPORT_DESCRIPTOR, `${JSON.stringify(report)}\n`);
}

function finish(exit: Exit): void {
  send({ exit });
}

new Worker(ORPHAN_WATCH, { eval: true, execArgv: [], workerData: process.ppid }).unref();
redirectOutput(send);
temporaryListeners.push((temporary) => send({ temporary }));
// A workload may write to the stream itself.
if (wantsJson()) process.stdout.write = process.stderr.write.bind(process.stderr);
perform(createProgram(installationAt(__dirname), finish), finish);
