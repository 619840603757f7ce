import { Uri, ViewColumn, window, workspace, type Disposable, type WebviewPanel } from 'vscode';
import type { LanguageClient } from 'vscode-languageclient/node';
import type { FromPage, ToPage } from '../../server/page/messages';
import type { Page } from '../../server/page/render';
import type { RunInfo, RunTarget } from '../../server/requests';
import { request } from '../connection';
import { withoutLinks } from '../jobs';
import { columnBeside, goTo } from '../navigation';
import { titleOf, type RecentRuns } from './recent-runs';

/** What a page's buttons do. */
export interface PageActions {
  runAgain(runId: number): Promise<void>;
  run(target: RunTarget): Promise<void>;
  debug(target: RunTarget): Promise<void>;
}

/** The one results panel. It shows the current run, until the user asks for a comparison. */
export class ResultsPage implements Disposable {
  private panel?: WebviewPanel;
  private page?: Page;
  /** The runs on the page, the older first. */
  private ids: number[] = [];
  /** A comparison of the last two runs moves on with each new run. */
  private comparesLastTwo = false;
  private currentId?: number;
  private readonly listener: Disposable;

  constructor(
    private readonly client: LanguageClient,
    private readonly runs: RecentRuns,
    private readonly actions: PageActions,
  ) {
    this.listener = runs.onDidChange(() => this.follow());
  }

  async showCurrent(column = ViewColumn.Active, preserveFocus = false): Promise<void> {
    const { current } = this.runs;
    if (current === undefined) return void window.showInformationMessage('Run a scenario first.');
    this.comparesLastTwo = false;
    this.reveal(column, preserveFocus);
    await this.load([current]);
  }

  async compareLastTwo(): Promise<void> {
    const pair = this.runs.comparable.slice(0, 2);
    if (pair.length < 2)
      return void window.showInformationMessage(
        'Run two scenarios first, or the same one before and after a change.',
      );
    await this.compare(pair);
    this.comparesLastTwo = true;
  }

  async compare(pair: readonly RunInfo[]): Promise<void> {
    this.comparesLastTwo = false;
    this.reveal(ViewColumn.Active, false);
    await this.load(pair);
  }

  dispose(): void {
    this.listener.dispose();
    this.panel?.dispose();
  }

  private follow(): void {
    const { current, comparable } = this.runs;
    const hasMovedOn = current?.id !== this.currentId;
    this.currentId = current?.id;
    if (this.panel === undefined) return;
    if (!hasMovedOn && this.onPage().length === this.ids.length) return this.postStatus();
    const goesOnComparing =
      this.comparesLastTwo && comparable.length > 1 && current === comparable[0];
    void this.load(goesOnComparing ? comparable.slice(0, 2) : current ? [current] : []);
  }

  private async load(runs: readonly RunInfo[]): Promise<void> {
    const ids = runs.map(({ id }) => id).sort((a, b) => a - b);
    if (this.page !== undefined && String(ids) === String(this.ids)) return;
    this.ids = ids;
    const page = await request(this.client, 'teapot/page', { ids });
    // Another page may have been asked for meanwhile.
    if (page === null || this.panel === undefined || this.ids !== ids) return;
    this.page = page;
    this.panel.title =
      runs.length === 1
        ? titleOf(runs[0])
        : runs.length === 2
          ? `Runs ${ids.join(' and ')}`
          : 'No results';
    // An equal page does not load again, and so never asks for its status.
    if (this.panel.webview.html === page.html) this.postStatus();
    else this.panel.webview.html = page.html;
  }

  private onPage(): RunInfo[] {
    return this.ids.flatMap((id) => this.runs.find(id) ?? []);
  }

  private postStatus(): void {
    const runs = this.onPage();
    // The older of two runs is often from before an edit on purpose.
    const isStale = runs.at(-1)?.isStale ?? false;
    const status = { text: runs.map(({ caption }) => caption).join(' '), isStale };
    void this.panel?.webview.postMessage({ status } satisfies ToPage);
  }

  private reveal(viewColumn: ViewColumn, preserveFocus: boolean): void {
    if (this.panel !== undefined) return this.panel.reveal(undefined, preserveFocus);
    const panel = (this.panel = window.createWebviewPanel(
      'teapot.results',
      'Teapot Results',
      { viewColumn, preserveFocus },
      { enableScripts: true, enableFindWidget: true, localResourceRoots: [] },
    ));
    panel.onDidDispose(() => (this.panel = this.page = undefined));
    panel.webview.onDidReceiveMessage((message: FromPage) => this.receive(message));
  }

  private async receive(message: FromPage): Promise<void> {
    const id = this.ids.at(-1);
    if ('ready' in message) return this.postStatus();
    if (id === undefined) return;
    if ('runAgain' in message) await this.actions.runAgain(id);
    else if ('point' in message)
      await this.actions[message.action](
        await request(this.client, 'teapot/sweepPoint', { id, point: message.point }),
      );
    else if ('save' in message) await this.saveSweep(id, message.save);
    else if ('listing' in message) await this.openSource(id, message.listing, message.line);
  }

  private async openSource(id: number, listing: number, line: number): Promise<void> {
    const [path, text] = [this.page?.sources.at(listing), this.page?.texts.at(listing)];
    if (path === undefined) return;
    const place = await request(this.client, 'teapot/follow', { id, path, text, line });
    await goTo(place, { column: columnBeside(this.panel) });
  }

  private async saveSweep(id: number, form: 'csv' | 'json'): Promise<void> {
    const folder = workspace.workspaceFolders?.at(0)?.uri;
    const file = await window.showSaveDialog({
      defaultUri: folder && Uri.joinPath(folder, `sweep.${form}`),
      filters: { [form.toUpperCase()]: [form] },
    });
    if (file === undefined) return;
    await request(this.client, 'teapot/saveSweep', { id, uri: file.toString(), form }).catch(
      ({ message }: Error) => window.showErrorMessage(withoutLinks(message)),
    );
  }
}
