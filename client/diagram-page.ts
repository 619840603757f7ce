import { randomUUID } from 'node:crypto';
import { basename } from 'node:path';
import {
  Uri,
  window,
  workspace,
  type Disposable,
  type TextEditor,
  type WebviewPanel,
} from 'vscode';
import type { LanguageClient } from 'vscode-languageclient/node';
import type { FromPage, ToPage } from '../server/page/messages';
import type { Diagram } from '../server/page/render';
import { request } from './connection';
import { columnBeside, currentFile, goTo, otherColumn } from './navigation';

const VIEW_TYPE = 'teapot.diagram';
const TYPING_PAUSE_MS = 300;
const REQUIREMENT =
  'A diagram needs a protocol with no syntax errors, and its initial states marked.';

/** What the page saves, as server/page/browser/saved-view.ts lays it out. */
interface SavedView {
  parts?: { uri?: string };
}

/** One panel, which follows the protocol that is being edited. */
export class DiagramPage implements Disposable {
  private panel?: WebviewPanel;
  /** The file that the panel shows, or will show when it is next visible. */
  private wanted?: string;
  /** The last diagram that could be drawn of the file in the panel. */
  private shown?: { uri: string; diagram?: Diagram; isOutdated: boolean };
  /** A file that was opened from the diagram, such as a base protocol, does not replace it. */
  private openedByLink?: string;
  private requests = 0;
  private pending?: NodeJS.Timeout;
  private readonly listeners = [
    workspace.onDidChangeTextDocument(({ document }) => {
      if (document.languageId === 'teapot') this.refreshSoon();
    }),
    window.onDidChangeActiveTextEditor((editor) => this.follow(editor)),
    window.registerWebviewPanelSerializer(VIEW_TYPE, {
      deserializeWebviewPanel: (panel, saved?: SavedView) => this.restore(panel, saved),
    }),
  ];

  constructor(private readonly client: LanguageClient) {}

  async show(file: Uri | string | undefined = currentFile()): Promise<void> {
    if (file !== undefined) {
      this.wanted = file.toString();
      await this.refresh({ mayOpen: true });
    }
    if (file !== undefined && this.panel !== undefined) this.panel.reveal(undefined, true);
    else void window.showInformationMessage(REQUIREMENT);
  }

  /** The panel is left open, so that the editor restores it with the window. */
  dispose(): void {
    clearTimeout(this.pending);
    for (const listener of this.listeners) listener.dispose();
  }

  private follow(editor: TextEditor | undefined): void {
    if (editor?.document.languageId !== 'teapot') return;
    const uri = editor.document.uri.toString();
    if (uri === this.openedByLink) return;
    this.openedByLink = undefined;
    this.wanted = uri;
    this.refreshSoon();
  }

  private async restore(panel: WebviewPanel, saved?: SavedView): Promise<void> {
    const uri = this.wanted ?? saved?.parts?.uri ?? currentFile()?.toString();
    if (this.panel !== undefined || uri === undefined) return void panel.dispose();
    this.adopt(panel);
    this.wanted = uri;
    await this.refresh({ mayOpen: false });
  }

  private refreshSoon(): void {
    clearTimeout(this.pending);
    if (this.panel?.visible)
      this.pending = setTimeout(() => void this.refresh({ mayOpen: false }), TYPING_PAUSE_MS);
  }

  private async refresh({ mayOpen }: { mayOpen: boolean }): Promise<void> {
    const uri = this.wanted;
    if (uri === undefined) return;
    const turn = ++this.requests;
    const { diagram, problem } = await request(this.client, 'teapot/diagram', { uri }).then(
      (drawn) => ({ diagram: drawn ?? undefined, problem: REQUIREMENT }),
      ({ message }: Error) => ({ diagram: undefined, problem: message }),
    );
    if (turn !== this.requests && this.panel !== undefined) return;
    if (this.panel === undefined && mayOpen && diagram !== undefined) this.adopt(this.create());
    const { panel, shown } = this;
    if (panel === undefined) return;
    if (shown?.uri === uri && shown.diagram !== undefined) {
      const isChanged = diagram !== undefined && diagram.content !== shown.diagram.content;
      this.shown = { uri, diagram: diagram ?? shown.diagram, isOutdated: diagram === undefined };
      return this.update({ withContent: isChanged });
    }
    this.shown = { uri, diagram, isOutdated: false };
    const name = basename(Uri.parse(uri).path);
    panel.title = `Diagram: ${name}`;
    panel.webview.html = diagram?.html ?? placeholder(uri, name, problem);
  }

  private update({ withContent }: { withContent: boolean }): void {
    if (this.shown?.diagram === undefined) return;
    const { uri, diagram, isOutdated } = this.shown;
    const message: ToPage = {
      diagram: {
        uri,
        content: withContent ? diagram.content : undefined,
        problem: isOutdated ? `This is out of date. ${REQUIREMENT}` : undefined,
      },
    };
    void this.panel?.webview.postMessage(message);
  }

  private create(): WebviewPanel {
    return window.createWebviewPanel(
      VIEW_TYPE,
      'Diagram',
      { viewColumn: otherColumn(), preserveFocus: true },
      { enableFindWidget: true, retainContextWhenHidden: true },
    );
  }

  private adopt(panel: WebviewPanel): void {
    this.panel = panel;
    panel.webview.options = { enableScripts: true, localResourceRoots: [] };
    panel.onDidDispose(() => (this.panel = this.shown = undefined));
    panel.onDidChangeViewState(() => this.refreshSoon());
    panel.webview.onDidReceiveMessage((message: FromPage) => {
      // A page that loads again, as when its tab is moved, starts from its first content.
      if ('ready' in message)
        this.update({ withContent: this.shown?.diagram?.html !== panel.webview.html });
      if ('listing' in message) this.openSource(message.listing, message.line);
    });
  }

  private openSource(listing: number, line: number): void {
    const path = this.shown?.diagram?.sources.at(listing);
    if (this.shown === undefined || path === undefined) return;
    // The protocol's own file may be untitled, and so have no path.
    const uri = listing === 0 ? this.shown.uri : Uri.file(path).toString();
    this.openedByLink = uri;
    void goTo({ uri, line, column: 1 }, { column: columnBeside(this.panel) });
  }
}

/** Stands in for a file that cannot be drawn. It saves the file's name, as a diagram does. */
function placeholder(uri: string, name: string, problem: string): string {
  const escaped = (text: string): string =>
    text.replace(/[&<>"]/g, (it) => `&#${it.charCodeAt(0)};`);
  const nonce = randomUUID();
  return `<!doctype html>
<html lang="en"><head><meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'nonce-${nonce}'"></head>
<body data-uri="${escaped(uri)}"><h2>No diagram of ${escaped(name)}</h2><p>${escaped(problem)}</p>
<script nonce="${nonce}">acquireVsCodeApi().setState({ parts: { uri: document.body.dataset.uri } });</script></body></html>`;
}
