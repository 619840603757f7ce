import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import type { Exit } from './exit';
import { outOfMemory, stopped } from './failure';
import { emit, watchStreams, type Output } from './output';

/** The commands whose memory grows with their work. */
export const SUPERVISED = ['run', 'sweep', 'verify', 'litmus', 'estimate', 'predict'] as const;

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
export async function supervise(bundle: string): Promise<void> {
  const child = spawn(process.execPath, [...process.execArgv, bundle, ...process.argv.slice(2)], {
    stdio: ['inherit', 'inherit', 'pipe', 'pipe'],
  });
  const release = tieToThisProcess(child);
  watchStreams();
  const heard = listenTo(child);
  const received = passSignalsTo(child);
  const [status, signal] = await new Promise<[number | null, NodeJS.Signals | null]>((settle) =>
    child.on('close', (...ending) => settle(ending)),
  );
  await release();
  if (heard.temporary !== undefined) rmSync(heard.temporary, { force: true });
  emit({ to: 'status', text: '' });
  const interrupt = signal && (received.at(-1) ?? PASSED_ON.find((it) => it === signal));
  if (interrupt) {
    // A shell stops its script only if the command has died of the signal.
    process.removeAllListeners(interrupt).kill(process.pid, interrupt);
  } else if (heard.exit === undefined && LACK_OF_MEMORY.test(heard.lastWords)) {
    process.exitCode = outOfMemory();
  } else {
    emit({ to: 'stderr', text: heard.lastWords });
    process.exitCode = heard.exit ?? stopped('crashed', describeDeath(status, signal));
  }
}

interface Heard {
  exit?: Exit;
  /** The latest. A command writes one file at a time. */
  temporary?: string;
  /** What Node printed as it aborted, which is held back. */
  lastWords: string;
}

/** Passes on what the child prints. The result fills in as the child runs. */
function listenTo(child: ChildProcess): Heard {
  const heard: Heard = { lastWords: '' };
  const reports = child.stdio[REPORT_DESCRIPTOR] as Readable;
  const resume = (): void => void reports.resume();
  createInterface(reports).on('line', (line) => {
    const report = reportIn(line);
    if (report !== undefined && 'to' in report) emit(report);
    else Object.assign(heard, report);
    // A sweep's JSON may be too long to hold for a slow reader.
    if (process.stdout.writableNeedDrain && !reports.isPaused()) {
      reports.pause();
      once(process.stdout, 'drain').then(resume, resume);
    }
  });
  child.stderr?.setEncoding('utf8').on('data', (text: string) => {
    const start = heard.lastWords === '' ? (LAST_WORDS.exec(text)?.index ?? text.length) : 0;
    emit({ to: 'stderr', text: text.slice(0, start) });
    heard.lastWords += text.slice(start);
  });
  child.on('error', (error) => (heard.lastWords += `${error.message}\n`));
  return heard;
}

/** The first signal lets the child tidy up, and a second ends it at once. Gives the list of them. */
function passSignalsTo(child: ChildProcess): NodeJS.Signals[] {
  const received: NodeJS.Signals[] = [];
  for (const signal of PASSED_ON)
    process.on(signal, () => {
      if (received.push(signal) > 1) child.kill('SIGKILL');
      // On Windows any signal kills outright, and the console tells the child of Ctrl-C.
      else if (process.platform !== 'win32') child.kill(signal);
    });
  return received;
}

/**
 * If this process is killed outright, a shell sees its input end, and kills the child. Windows does
 * that by itself. Gives the function that dismisses the shell.
 */
function tieToThisProcess({ pid }: ChildProcess): () => Promise<void> {
  if (process.platform === 'win32' || pid === undefined) return async () => {};
  const shell = spawn('/bin/sh', ['-c', `read line || kill -9 ${pid}`], {
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  const ended = new Promise((settle) => shell.on('close', settle).on('error', settle));
  // Ctrl-C may have ended it already.
  shell.stdin.on('error', () => {});
  return async () => {
    shell.stdin.end('\n');
    await ended;
  };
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
