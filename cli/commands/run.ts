import { basename } from 'node:path';
import type { Installation } from '../../server/installation';
import { InputError } from '../../sim-core/host/files';
import { SHELVES } from '../../sim-core/host/library';
import type { NodeFiles } from '../../sim-core/host/node-files';
import { writeAtomically } from '../../sim-core/host/node-output';
import { runReport } from '../../sim-core/reports/run-report';
import { record, toldApart, type Recording } from '../../sim-core/results/recording';
import { hasPassed, type Result } from '../../sim-core/results/result';
import { run } from '../../sim-core/run';
import { Exit } from '../exit';
import { experimentFor } from '../experiment';
import { outputPath } from '../output-path';
import { printJson, printLines, withProgress } from '../terminal';

export interface RunFlags {
  set?: string[];
  log?: string;
  html?: string;
  compare?: string;
  details?: boolean;
  json?: boolean;
}

export async function runCommand(
  files: NodeFiles,
  installation: Installation,
  reference: string,
  flags: RunFlags,
): Promise<Exit> {
  if (reference.endsWith(SHELVES.protocol.suffix)) {
    throw new InputError(
      `'${reference}' is a protocol. To try it, run a scenario with it: teapot run stress --set protocol=${reference}`,
    );
  }
  const { set = [], compare, log, html } = flags;
  if (compare !== undefined && html === undefined)
    throw new InputError('--compare needs --html, which is where the two runs are shown.');
  const experiment = experimentFor(files, reference, set, flags);
  if (typeof experiment === 'number') return experiment;
  const rival =
    compare &&
    (compare.includes('=')
      ? experimentFor(files, reference, [...set, compare], flags)
      : experimentFor(files, compare, set, flags));
  if (typeof rival === 'number') return rival;
  const pagePath = html && outputPath(files, html);

  const recordings: Recording[] = [];
  const simulate = (writeLog?: (text: string) => void): Result =>
    withProgress('Running', (onProgress) => {
      if (pagePath === undefined) return run(experiment, { onProgress, writeLog });
      recordings.push(record(experiment, basename(reference), { onProgress, writeLog }));
      if (rival)
        recordings.push(
          record(rival, compare.includes('=') ? compare : basename(compare), { onProgress }),
        );
      return recordings[0].result;
    });
  const result =
    log === undefined
      ? simulate()
      : writeAtomically(outputPath(files, log), { overwrite: true }, simulate);
  if (pagePath !== undefined) {
    const page = await installation.renderPage(toldApart(recordings));
    writeAtomically(pagePath, { overwrite: true }, (write) => write(page.html));
  }
  if (flags.json) printJson(result);
  else printLines(runReport(result, flags));
  return hasPassed(result) ? Exit.Fine : Exit.ProtocolAtFault;
}
