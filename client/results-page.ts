import { Uri, ViewColumn, window, workspace, type Disposable, type WebviewPanel } from 'vscode';
import type { LanguageClient } from 'vscode-languageclient/node';
import type { Page } from '../server/page/render';
import { request } from './connection';
import { withoutLinks } from './jobs';
import { goTo, otherColumn } from './navigation';

type PageMessage = { listing: number; line: number } | { save: 'csv' | 'json' };

/** The one results panel. Its page comes whole from the server. */
export class ResultsPage implements Disposable {
  private panel?: WebviewPanel;
  private sources: string[] = [];
  private runs = 1;

  constructor(private readonly client: LanguageClient) {}

  /** The last run, or the last two side by side. */
  async show(runs: 1 | 2): Promise<void> {
    this.runs = runs;
    if (await this.load(true)) this.panel?.reveal();
    else
      void window.showInformationMessage(
        runs === 1
          ? 'Run a scenario first.'
          : 'Run two scenarios first, or the same one before and after a change.',
      );
  }

  showSweep({ html }: Page): void {
    const panel = this.panel ?? this.open(otherColumn());
    panel.webview.html = html;
    panel.reveal(undefined, true);
  }

  async refresh(): Promise<void> {
    if (this.panel !== undefined) await this.load(false);
  }

  dispose(): void {
    this.panel?.dispose();
  }

  private async load(mayOpen: boolean): Promise<boolean> {
    const page = await request(this.client, 'teapot/page', { runs: this.runs });
    const panel = this.panel ?? (page && mayOpen ? this.open(ViewColumn.Active) : undefined);
    if (page === null || panel === undefined) return false;
    this.sources = page.sources;
    panel.webview.html = page.html;
    return true;
  }

  private open(column: ViewColumn): WebviewPanel {
    const options = { enableScripts: true, enableFindWidget: true, localResourceRoots: [] };
    const panel = (this.panel = window.createWebviewPanel(
      'teapot.results',
      'Teapot Results',
      column,
      options,
    ));
    panel.onDidDispose(() => (this.panel = undefined));
    panel.webview.onDidReceiveMessage((message: PageMessage) => {
      if ('save' in message) return void this.saveSweep(message.save);
      const path = this.sources.at(message.listing);
      if (path !== undefined)
        void goTo({ uri: Uri.file(path).toString(), line: message.line, column: 1 });
    });
    return panel;
  }

  private async saveSweep(form: 'csv' | 'json'): Promise<void> {
    const folder = workspace.workspaceFolders?.at(0)?.uri;
    const file = await window.showSaveDialog({
      defaultUri: folder && Uri.joinPath(folder, `sweep.${form}`),
      filters: { [form.toUpperCase()]: [form] },
    });
    if (file === undefined) return;
    await request(this.client, 'teapot/saveSweep', { uri: file.toString(), form }).catch(
      ({ message }: Error) => window.showErrorMessage(withoutLinks(message)),
    );
  }
}
