import { spawn } from 'node:child_process';
import { rmSync } from 'node:fs';
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import type { Exit } from './exit';
import { outOfMemory, stopped } from './failure';
import { emit, watchStreams, type Output } from './output';

/** The child writes a line of JSON for each report. One pipe keeps all that it prints in order. */
export const REPORT_DESCRIPTOR = 3;
export type Report = Output | { temporary: string } | { exit: Exit };

const PASSED_ON: NodeJS.Signals[] = ['SIGINT', 'SIGTERM', 'SIGHUP'];
/** How the text begins that Node prints as it aborts. */
const LAST_WORDS = /\n*(<--- Last few GCs|FATAL ERROR:|#\n# Fatal)/;
const LACK_OF_MEMORY = /out of memory|invalid (array|size|table)|allocation failed|OOM/i;

/**
 * Runs the command in a child process, to report its death in our own words. A thread would not
 * do: when a large array or map outgrows a thread's heap, Node aborts the whole process.
 */
export function supervise(bundle: string): void {
  const child = spawn(process.execPath, [...process.execArgv, bundle, ...process.argv.slice(2)], {
    stdio: ['inherit', 'inherit', 'pipe', 'pipe'],
  });
  const temporaries: string[] = [];
  let exit: Exit | undefined;
  let lastWords = '';
  watchStreams();
  for (const signal of PASSED_ON) process.on(signal, () => child.kill(signal));

  createInterface(child.stdio[REPORT_DESCRIPTOR] as Readable).on('line', (line) => {
    const report = reportIn(line);
    if (report === undefined) return;
    if ('exit' in report) exit = report.exit;
    else if ('temporary' in report) temporaries.push(report.temporary);
    else emit(report);
  });
  child.stderr?.setEncoding('utf8').on('data', (text: string) => {
    const start = lastWords === '' ? (LAST_WORDS.exec(text)?.index ?? text.length) : 0;
    emit({ to: 'stderr', text: text.slice(0, start) });
    lastWords += text.slice(start);
  });
  child.on('error', (error) => (lastWords += `${error.message}\n`));
  child.on('close', (status, signal) => {
    for (const temporary of temporaries) rmSync(temporary, { force: true });
    emit({ to: 'status', text: '' });
    if (signal !== null && PASSED_ON.includes(signal)) {
      // A shell stops its script only if the command has died of the signal.
      process.removeAllListeners(signal).kill(process.pid, signal);
    } else if (exit === undefined && LACK_OF_MEMORY.test(lastWords)) {
      process.exitCode = outOfMemory();
    } else {
      emit({ to: 'stderr', text: lastWords });
      process.exitCode = exit ?? stopped('crashed', describeDeath(status, signal));
    }
  });
}

/** A child that dies may leave its last line unfinished. */
function reportIn(line: string): Report | undefined {
  try {
    return JSON.parse(line) as Report;
  } catch {
    return undefined;
  }
}

function describeDeath(status: number | null, signal: NodeJS.Signals | null): string {
  return signal === 'SIGKILL'
    ? 'It was killed, perhaps because the machine ran out of memory.'
    : `It stopped unexpectedly, with ${signal ?? `status ${status}`}.`;
}
