const PROGRESS_INTERVAL_MS = 100;

export function printLines(lines: readonly string[]): void {
  if (lines.length > 0) process.stdout.write(`${lines.join('\n')}\n`);
}

export function printErrors(lines: readonly string[]): void {
  if (lines.length > 0) process.stderr.write(`${lines.join('\n')}\n`);
}

export function printJson(document: object): void {
  printLines([JSON.stringify(document, undefined, 2)]);
}

/** Shows how a job is going, on a terminal only, and leaves no trace of it. */
export function withStatus<Value>(job: (show: (status: string) => void) => Value): Value {
  const { stderr } = process;
  let shownAt = performance.now();
  try {
    return job((status) => {
      if (!stderr.isTTY || performance.now() - shownAt < PROGRESS_INTERVAL_MS) return;
      shownAt = performance.now();
      stderr.write(`\r\x1b[K${status}`);
    });
  } finally {
    if (stderr.isTTY) stderr.write('\r\x1b[K');
  }
}

export function withProgress<Value>(
  label: string,
  job: (report: (fraction: number) => void) => Value,
): Value {
  return withStatus((show) => job((fraction) => show(`${label} ${Math.floor(100 * fraction)}%`)));
}
