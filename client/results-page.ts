import { Uri, ViewColumn, window, type Disposable, type WebviewPanel } from 'vscode';
import type { LanguageClient } from 'vscode-languageclient/node';
import { request } from './connection';
import { goTo } from './navigation';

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

  async refresh(): Promise<void> {
    if (this.panel !== undefined) await this.load(false);
  }

  dispose(): void {
    this.panel?.dispose();
  }

  private async load(mayOpen: boolean): Promise<boolean> {
    const page = await request(this.client, 'teapot/page', { runs: this.runs });
    const panel = this.panel ?? (page && mayOpen ? this.open() : undefined);
    if (page === null || panel === undefined) return false;
    this.sources = page.sources;
    panel.webview.html = page.html;
    return true;
  }

  private open(): WebviewPanel {
    const options = { enableScripts: true, enableFindWidget: true, localResourceRoots: [] };
    const panel = (this.panel = window.createWebviewPanel(
      'teapot.results',
      'Teapot Results',
      ViewColumn.Active,
      options,
    ));
    panel.onDidDispose(() => (this.panel = undefined));
    panel.webview.onDidReceiveMessage(({ listing, line }: { listing: number; line: number }) => {
      const path = this.sources.at(listing);
      if (path !== undefined) void goTo({ uri: Uri.file(path).toString(), line, column: 1 });
    });
    return panel;
  }
}
