import type { Installation } from '../../installation';
import type { Page } from '../../page/render';
import type { Run } from './history';

/** The page of one run or sweep, or the comparison of two runs, the older first. */
export async function pageOf(installation: Installation, runs: readonly Run[]): Promise<Page> {
  const recordings = runs.flatMap(({ recording }) => recording ?? []);
  if (runs.length === 0)
    return installation.renderNotice({ title: 'No results', message: 'Run a scenario first.' });
  if (recordings.length === runs.length) return installation.renderPage(recordings);
  const [{ name, summary, problems, swept }] = runs.filter((run) => run.recording === undefined);
  return swept
    ? installation.renderSweep(name, swept.summary)
    : installation.renderNotice({
        title: name,
        message: summary,
        location: problems.at(0)?.location,
      });
}
