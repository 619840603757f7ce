import { fstatSync, writeFileSync } from 'node:fs';
import { causeOf } from '../sim-core/host/node-errors';
import { Exit } from './exit';

const STANDARD_OUTPUT = 1;

/** A status replaces the one before it, and is shown on a terminal only. */
export interface Output {
  to: 'stdout' | 'stderr' | 'status';
  text: string;
}

let deliver = deliverHere;
let isStdoutUsed = false;

export function emit(output: Output): void {
  isStdoutUsed ||= output.to === 'stdout';
  deliver(output);
}

export function hasPrinted(): boolean {
  return isStdoutUsed;
}

export function redirectOutput(to: (output: Output) => void): void {
  deliver = to;
}

/** Without listeners, a stream that fails ends the process with a stack trace. */
export function watchStreams(): void {
  process.stdout.on('error', stopUnlessReaderLeft);
  process.stderr.on('error', () => {});
}

function deliverHere({ to, text }: Output): void {
  if (to === 'stdout') writeStandardOutput(text);
  else if (to === 'stderr') process.stderr.write(text);
  else if (process.stderr.isTTY) process.stderr.write(`\r\x1b[K${text}`);
}

/** Node's own stream takes no notice when a file has room for only a part of the text. */
function writeStandardOutput(text: string): void {
  try {
    if (fstatSync(STANDARD_OUTPUT).isFile()) writeFileSync(STANDARD_OUTPUT, text);
    else process.stdout.write(text);
  } catch (error) {
    stopUnlessReaderLeft(error as NodeJS.ErrnoException);
  }
}

/** The reader of a pipe, such as `head`, may leave before the output ends. */
function stopUnlessReaderLeft(error: NodeJS.ErrnoException): void {
  if (error.code === 'EPIPE') return;
  process.stderr.write(`teapot: Cannot write to standard output: ${causeOf(error)}.\n`);
  process.exit(Exit.BadInput);
}
