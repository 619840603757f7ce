import { basename } from 'node:path';
import { Uri, window, workspace, type Disposable, type WebviewPanel } from 'vscode';
import type { LanguageClient } from 'vscode-languageclient/node';
import { request } from './connection';
import { currentFile, goTo, otherColumn } from './navigation';

const TYPING_PAUSE_MS = 300;

/** One panel, which follows the protocol that is being edited. */
export class DiagramPage implements Disposable {
  private panel?: WebviewPanel;
  private uri?: string;
  private pending?: NodeJS.Timeout;
  private readonly listeners = [
    workspace.onDidChangeTextDocument(({ document }) => {
      if (document.languageId === 'teapot') this.soon(this.uri);
    }),
    window.onDidChangeActiveTextEditor((editor) => {
      if (editor?.document.languageId === 'teapot') this.soon(editor.document.uri.toString());
    }),
  ];

  constructor(private readonly client: LanguageClient) {}

  async show(file: Uri | string | undefined = currentFile()): Promise<void> {
    if (file !== undefined && (await this.load(file.toString(), true)))
      this.panel?.reveal(undefined, true);
    else
      void window.showInformationMessage(
        'A diagram needs a protocol with no syntax errors, and its initial states marked.',
      );
  }

  dispose(): void {
    clearTimeout(this.pending);
    for (const it of [...this.listeners, this.panel]) it?.dispose();
  }

  private soon(uri?: string): void {
    clearTimeout(this.pending);
    if (this.panel?.visible && uri !== undefined)
      this.pending = setTimeout(() => void this.load(uri, false), TYPING_PAUSE_MS);
  }

  private async load(uri: string, mayOpen: boolean): Promise<boolean> {
    const diagram = await request(this.client, 'teapot/diagram', { uri });
    if (this.panel !== undefined && uri === this.uri) {
      await this.panel.webview.postMessage({ content: diagram?.content });
      return true;
    }
    if (diagram === null || (this.panel === undefined && !mayOpen)) return false;
    const panel = this.panel ?? this.open();
    this.uri = uri;
    panel.title = `Diagram: ${basename(Uri.parse(uri).path)}`;
    panel.webview.html = diagram.html;
    return true;
  }

  private open(): WebviewPanel {
    const panel = (this.panel = window.createWebviewPanel(
      'teapot.diagram',
      'Diagram',
      { viewColumn: otherColumn(), preserveFocus: true },
      {
        enableScripts: true,
        enableFindWidget: true,
        retainContextWhenHidden: true,
        localResourceRoots: [],
      },
    ));
    panel.onDidDispose(() => (this.panel = undefined));
    panel.onDidChangeViewState(() => this.soon(this.uri));
    panel.webview.onDidReceiveMessage(({ line }: { line?: number }) => {
      if (this.uri !== undefined && line !== undefined)
        void goTo({ uri: this.uri, line, column: 1 });
    });
    return panel;
  }
}
