/** Compiling a bundle takes longer than most commands do. So V8's bytecode is kept beside it, if that folder can be written. */
import { isAscii } from 'node:buffer';
import {
  accessSync,
  closeSync,
  constants,
  mkdirSync,
  openSync,
  readFileSync,
  readSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, join } from 'node:path';
import { Script } from 'node:vm';

const CACHE_FOLDER = 'code-cache';
/** A cache holds a stamp, its own length, and the bytecode. Eight bytes keep that aligned, so that V8 need not copy it. */
const LENGTH_BYTES = 8;

/** Each of these runs code of its own, and so has a cache of its own. */
const CACHED_APART = ['check', 'fmt', 'run', 'verify', 'lsp', 'dap'];

export function runBundle(path: string): void {
  const folder = dirname(path);
  const command = CACHED_APART.find((name) => name === process.argv[2]) ?? 'other';
  const cache = join(
    folder,
    CACHE_FOLDER,
    `${basename(path)}-${command}-${process.version}-${process.arch}`,
  );
  // V8 itself compares only the lengths of the two sources.
  const { size, mtimeMs, ctimeMs } = statSync(path);
  const stamp = Buffer.from(`${size} ${mtimeMs} ${ctimeMs}`.padEnd(64));
  const cachedData = readCache(cache, stamp);
  const script = new Script(readAsFunction(path, size), { filename: path, cachedData });
  // By the end, the functions that the command needs have been compiled too.
  if (cachedData === undefined || script.cachedDataRejected)
    process.once('exit', (status) => status === 0 && writeCache(cache, stamp, script));
  const run = script.runInThisContext() as (
    require: NodeJS.Require,
    file: string,
    folder: string,
  ) => void;
  run(createRequire(path), path, folder);
}

/** It is read straight into place, since each copy of so much text takes milliseconds. */
function readAsFunction(path: string, size: number): string {
  const [head, tail] = ['(function (require, __filename, __dirname) {', '\n})'];
  const bytes = Buffer.allocUnsafe(head.length + size + tail.length);
  const descriptor = openSync(path, 'r');
  let end = bytes.write(head);
  for (let count = 1; count > 0; end += count)
    count = readSync(descriptor, bytes, end, head.length + size - end, null);
  closeSync(descriptor);
  end += bytes.write(tail, end);
  return bytes.toString(isAscii(bytes) ? 'latin1' : 'utf8', 0, end);
}

function readCache(path: string, stamp: Buffer): Buffer | undefined {
  try {
    const bytes = readFileSync(path);
    const isWhole = bytes.length === bytes.readUInt32LE(stamp.length);
    const isCurrent = stamp.equals(bytes.subarray(0, stamp.length));
    return isWhole && isCurrent ? bytes.subarray(stamp.length + LENGTH_BYTES) : undefined;
  } catch {
    return undefined;
  }
}

function writeCache(path: string, stamp: Buffer, script: Script): void {
  const temporary = `${path}.${process.pid}`;
  try {
    mkdirSync(dirname(path), { recursive: true });
    accessSync(dirname(path), constants.W_OK);
    const bytes = Buffer.concat([stamp, Buffer.alloc(LENGTH_BYTES), script.createCachedData()]);
    bytes.writeUInt32LE(bytes.length, stamp.length);
    try {
      writeFileSync(temporary, bytes, { flush: true });
      renameSync(temporary, path);
    } finally {
      rmSync(temporary, { force: true });
    }
  } catch {
    // The command has done its work, and the next one will only start more slowly.
  }
}
