import { commands, ViewColumn, window, workspace, type Disposable } from 'vscode';
import type { LanguageClient } from 'vscode-languageclient/node';
import type { JobReply, RunInfo, RunTarget } from '../../server/requests';
import { request } from '../connection';
import { startDebugging } from '../debug/launching';
import { awaitJob, withoutLinks } from '../jobs';
import { fileOf, goTo, nameOf, otherColumn, showBeside, type FileArgument } from '../navigation';
import { reachMilestone } from '../walkthrough';
import { titleOf, type RecentRuns } from './recent-runs';
import { Report } from './report';
import { ResultsPage } from './results-page';
import { targetOf } from './targets';

/** What a command on one of the recent runs is given. */
export interface RunArgument {
  runId?: number;
}

/** The commands that start runs, and those that act on the recent ones. */
export class RunCommands implements Disposable {
  private readonly report: Report;
  private readonly page: ResultsPage;
  private readonly registered: Disposable[];
  /** The run that was started or clicked last. One that was cancelled has no id. */
  private last?: { target: RunTarget; id?: number };

  constructor(
    private readonly client: LanguageClient,
    private readonly runs: RecentRuns,
  ) {
    this.report = new Report(client, runs);
    this.page = new ResultsPage(client, runs, {
      runAgain: (runId) => this.runAgain({ runId }),
      run: (target) => this.start(target),
      debug: startDebugging,
    });
    this.registered = Object.entries({
      run: (file: FileArgument) => this.run(file),
      debug: (file: FileArgument) => this.debug(file),
      sweep: (file: FileArgument) => this.sweep(file),
      estimate: (file: FileArgument) => this.estimate(file),
      runAgain: (run?: RunArgument) => this.runAgain(run),
      debugRun: (run: RunArgument) => this.debugRun(run),
      showResults: (run?: RunArgument) => this.showResults(run),
      showReport: () => this.report.show(),
      showRunReport: (run: RunArgument) => this.showReport(run),
      compareRuns: () => this.page.compareLastTwo(),
      compareWith: (run?: RunArgument, selected?: RunArgument[]) => this.compareWith(run, selected),
      removeRun: (run: RunArgument, selected = [run]) => this.remove(selected),
      clearResults: () => this.clear(),
    }).map(([name, action]) => commands.registerCommand(`teapot.${name}`, action));
  }

  dispose(): void {
    for (const it of [...this.registered, this.report, this.page]) it.dispose();
  }

  private async run(file: FileArgument): Promise<void> {
    const target = await targetOf(this.client, file);
    if (target !== undefined) await this.start(target);
  }

  private async debug(file: FileArgument): Promise<void> {
    const target = await targetOf(this.client, file);
    if (target !== undefined) await startDebugging(target);
  }

  private async runAgain(argument?: RunArgument): Promise<void> {
    const run = this.runs.find(argument?.runId ?? this.last?.id);
    const target = run?.target ?? this.last?.target ?? this.runs.comparable.at(0)?.target;
    if (target === undefined) await this.run(undefined);
    else if (run?.kind === 'sweep' && 'scenarioUri' in target) await this.sweep(target.scenarioUri);
    else await this.start(target);
  }

  private async debugRun({ runId }: RunArgument): Promise<void> {
    const run = this.runs.find(runId);
    if (run !== undefined) await startDebugging(run.target);
  }

  private async start(target: RunTarget): Promise<void> {
    const last: typeof this.last = (this.last = { target });
    const name =
      'workload' in target ? target.workload : nameOf(target.workloadUri ?? target.scenarioUri);
    const params = { target, isTrusted: workspace.isTrusted };
    const reply = await awaitJob(this.client, 'teapot/run', params, { title: `Running ${name}` });
    last.id = reply.id;
    if (reply.outcome === 'passed' || reply.outcome === 'failed') reachMilestone('ran');
    await this.present(reply);
    if (!this.isShown(reply)) return;
    if (reply.problem === undefined && reply.busiest !== undefined) await showBeside(reply.busiest);
    if (reply.hasOutput) this.report.show();
  }

  private async sweep(file: FileArgument): Promise<void> {
    const reply = await this.explore('teapot/sweep', 'Sweeping', file);
    if (reply?.id !== undefined && this.isShown(reply))
      await this.page.showCurrent(otherColumn(), true);
  }

  private async estimate(file: FileArgument): Promise<void> {
    const reply = await this.explore('teapot/estimate', 'Measuring', file);
    if (reply?.outcome === 'passed') this.report.replace(reply.report);
  }

  private async explore(
    method: 'teapot/sweep' | 'teapot/estimate',
    title: string,
    file: FileArgument,
  ): Promise<JobReply | undefined> {
    const uri = fileOf(file)?.toString();
    if (uri === undefined || !/\.ya?ml$/i.test(uri))
      return void window.showInformationMessage('Open a .scenario.yaml file first.');
    const params = { uri, isTrusted: workspace.isTrusted };
    const reply = await awaitJob(this.client, method, params, { title: `${title} ${nameOf(uri)}` });
    await this.present(reply);
    return reply;
  }

  /** A slow run that a newer one has overtaken must not move the cursor or the page. */
  private isShown({ id }: JobReply): boolean {
    return id === undefined || this.runs.find(id)?.isShown === true;
  }

  private async present(reply: JobReply): Promise<void> {
    const { outcome, problem } = reply;
    if (problem !== undefined && this.isShown(reply)) await goTo(problem);
    if (outcome === 'failed' || outcome === 'refused') void this.announce(reply);
  }

  private async announce({ id, summary, report }: JobReply): Promise<void> {
    const choice = await window.showErrorMessage(
      withoutLinks(summary),
      ...(report.length > 0 ? ['Show Report'] : []),
    );
    if (choice !== undefined) await this.showReport({ runId: id });
  }

  private async choose(argument?: RunArgument): Promise<void> {
    const run = this.runs.find(argument?.runId);
    if (run === undefined) return;
    if (run.kind === 'run') this.last = run;
    await request(this.client, 'teapot/showRuns', { ids: [run.id] });
  }

  private async showResults(argument?: RunArgument): Promise<void> {
    await this.choose(argument);
    // The view keeps the focus, so that the arrow keys go on to the next run.
    await this.page.showCurrent(ViewColumn.Active, argument?.runId !== undefined);
  }

  private async showReport(argument: RunArgument): Promise<void> {
    await this.choose(argument);
    await this.report.load();
    this.report.show();
  }

  /** Two runs that are selected in the view are compared at once. Otherwise the user picks what is missing. */
  private async compareWith(clicked?: RunArgument, selected?: RunArgument[]): Promise<void> {
    const { comparable } = this.runs;
    const given = (selected?.length === 2 ? selected : [clicked]).filter((it) => it?.runId);
    const pair = comparable.filter(({ id }) => given.some((it) => it?.runId === id));
    if (pair.length < given.length)
      return void window.showInformationMessage(
        'Only finished runs can be compared, and not sweeps or runs that could not start.',
      );
    if (comparable.length < 2) return this.page.compareLastTwo();
    while (pair.length < 2) {
      const choice = await pickRun(
        comparable.filter((run) => !pair.includes(run)),
        pair.length === 0 ? 'Choose a run to compare' : `Compare ${titleOf(pair[0])} with…`,
      );
      if (choice === undefined) return;
      pair.push(choice);
    }
    await this.page.compare(pair);
  }

  private async remove(selected: readonly RunArgument[]): Promise<void> {
    const ids = selected.flatMap(({ runId }) => runId ?? []);
    await request(this.client, 'teapot/clearResults', { ids });
  }

  private async clear(): Promise<void> {
    this.report.replace([]);
    await request(this.client, 'teapot/clearResults', {});
  }
}

async function pickRun(runs: RunInfo[], placeHolder: string): Promise<RunInfo | undefined> {
  const items = runs.map((run) => ({
    label: titleOf(run),
    description: [run.protocol, run.time].filter((it) => it !== undefined).join(' · '),
    detail: run.summary,
    run,
  }));
  return (await window.showQuickPick(items, { placeHolder, matchOnDescription: true }))?.run;
}
