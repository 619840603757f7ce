import { emit } from './output';

const PROGRESS_INTERVAL_MS = 100;
const BAR_WIDTH = 30;
const INTERRUPTS = ['SIGINT', 'SIGTERM'] as const;

export function print(text: string): void {
  emit({ to: 'stdout', text });
}

export function printLines(lines: readonly string[]): void {
  if (lines.length > 0) print(`${lines.join('\n')}\n`);
}

export function printErrors(lines: readonly string[]): void {
  if (lines.length > 0) emit({ to: 'stderr', text: `${lines.join('\n')}\n` });
}

export function printJson(document: object): void {
  printLines([JSON.stringify(document, undefined, 2)]);
}

/** Shows how a job is going, on a terminal only, and leaves no trace of it. */
export class StatusLine {
  private shownAt = performance.now();

  show(status: string): void {
    if (performance.now() - this.shownAt < PROGRESS_INTERVAL_MS) return;
    this.shownAt = performance.now();
    emit({ to: 'status', text: status });
  }

  clear(): void {
    emit({ to: 'status', text: '' });
  }
}

export function withStatus<Value>(job: (show: (status: string) => void) => Value): Value {
  const line = new StatusLine();
  try {
    return job((status) => line.show(status));
  } finally {
    line.clear();
  }
}

export function progressBar(fraction: number): string {
  return '█'.repeat(Math.floor(BAR_WIDTH * fraction)).padEnd(BAR_WIDTH, '░');
}

/** Lets a job tidy up after Ctrl-C, and says whether it ran to its end. One Ctrl-C may arrive twice: from the terminal, and from the supervisor. */
export async function untilInterrupted(
  job: (signal: AbortSignal) => Promise<void>,
): Promise<boolean> {
  const controller = new AbortController();
  const abort = (): void => controller.abort();
  for (const it of INTERRUPTS) process.on(it, abort);
  try {
    await job(controller.signal);
  } finally {
    for (const it of INTERRUPTS) process.off(it, abort);
  }
  return !controller.signal.aborted;
}

export function withProgress<Value>(
  label: string,
  job: (report: (fraction: number) => void) => Value,
): Value {
  return withStatus((show) => job((fraction) => show(`${label} ${Math.floor(100 * fraction)}%`)));
}
