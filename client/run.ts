import { randomUUID } from 'node:crypto';
import {
  TextEditorRevealType,
  type TextEditor,
  ProgressLocation,
  QuickPickItemKind,
  Range,
  Uri,
  ViewColumn,
  window,
  workspace,
  type Disposable,
  type QuickPickItem,
} from 'vscode';
import { ProgressType, type LanguageClient } from 'vscode-languageclient/node';
import type { Place, RunReply, RunTarget } from '../server/requests';
import { request, SCENARIOS } from './connection';

const MAX_SCENARIOS = 500;
const CONTEXT_LINES = 4;

/** The Run command: choosing what to run, waiting for it, and showing how it went. */
export class RunCommand implements Disposable {
  private readonly report = window.createOutputChannel('Teapot');
  private readonly status = window.createStatusBarItem('teapot.lastRun');
  private lastTarget?: RunTarget;

  constructor(private readonly client: LanguageClient) {
    this.status.name = 'Teapot: Last Run';
    this.status.command = 'teapot.showReport';
  }

  async run(file: Uri | string | undefined = window.activeTextEditor?.document.uri): Promise<void> {
    const document =
      file === undefined ? undefined : await workspace.openTextDocument(Uri.parse(file.toString()));
    if (document?.languageId === 'teapot') {
      const target = await this.choose(document.uri.toString());
      if (target !== undefined) await this.start(target);
    } else if (document !== undefined && /\.ya?ml$/i.test(document.fileName)) {
      await this.start({ scenarioUri: document.uri.toString() });
    } else {
      void window.showInformationMessage('Open a .scenario.yaml or a .tea file to run it.');
    }
  }

  runAgain(): Promise<void> {
    return this.lastTarget === undefined ? this.run() : this.start(this.lastTarget);
  }

  showReport(): void {
    this.report.show(true);
  }

  async clear(): Promise<void> {
    this.status.hide();
    this.report.clear();
    await request(this.client, 'teapot/clearResults', {});
  }

  dispose(): void {
    this.report.dispose();
    this.status.dispose();
  }

  private async choose(protocolUri: string): Promise<RunTarget | undefined> {
    const scenarios = await workspace.findFiles(SCENARIOS, '**/node_modules/**', MAX_SCENARIOS);
    const scenarioUris = scenarios.map((it) => it.toString());
    const choices = await request(this.client, 'teapot/runChoices', { protocolUri, scenarioUris });
    const items = choices.flatMap(
      ({ group, label, detail, target }, at): (QuickPickItem & { target?: RunTarget })[] => [
        ...(choices[at - 1]?.group === group
          ? []
          : [{ label: group, kind: QuickPickItemKind.Separator }]),
        { label, description: detail, target },
      ],
    );
    const choice = await window.showQuickPick(items, {
      placeHolder: 'Run this protocol on a scenario or a built-in pattern',
    });
    return choice?.target;
  }

  private async start(target: RunTarget): Promise<void> {
    this.lastTarget = target;
    const reply = await this.runWithProgress(target);
    if (reply.outcome === 'cancelled') return;
    const passed = reply.outcome === 'passed';
    this.report.replace(
      `${(reply.report.length > 0 ? reply.report : [reply.summary]).join('\n')}\n`,
    );
    this.status.text = passed ? `$(pass) ${reply.summary}` : '$(error) Teapot run failed';
    this.status.tooltip = 'Show the report';
    this.status.show();
    if (reply.problem !== undefined) await goTo(reply.problem);
    else if (reply.busiest !== undefined) await showBeside(reply.busiest);
    if (!passed) void this.announce(reply);
  }

  private runWithProgress(target: RunTarget): Thenable<RunReply> {
    const options = {
      location: ProgressLocation.Notification,
      title: 'Running',
      cancellable: true,
    };
    return window.withProgress(options, async (progress, cancellation) => {
      const progressToken = randomUUID();
      let shown = 0;
      const listener = this.client.onProgress(
        new ProgressType<number>(),
        progressToken,
        (fraction) => {
          progress.report({
            increment: 100 * (fraction - shown),
            message: `${Math.floor(100 * fraction)}%`,
          });
          shown = fraction;
        },
      );
      try {
        return await request(this.client, 'teapot/run', { target, progressToken }, cancellation);
      } finally {
        listener.dispose();
      }
    });
  }

  private async announce({ summary, report }: RunReply): Promise<void> {
    // A notification turns `[text](command:…)` into a link, and the summary may quote the protocol.
    const text = summary.replaceAll('](', '] (');
    const choice = await window.showErrorMessage(
      text,
      ...(report.length > 0 ? ['Show Report'] : []),
    );
    if (choice !== undefined) this.showReport();
  }
}

function editorOf(uri: string): TextEditor | undefined {
  return window.visibleTextEditors.find((it) => it.document.uri.toString() === uri);
}

async function goTo({ uri, line, column }: Place): Promise<void> {
  const selection = new Range(line - 1, column - 1, line - 1, column - 1);
  await window.showTextDocument(Uri.parse(uri), {
    viewColumn: editorOf(uri)?.viewColumn ?? ViewColumn.Beside,
    selection,
  });
}

/** Leaves a file that is already in view as the user has it. */
async function showBeside({ uri, line }: Place): Promise<void> {
  if (editorOf(uri) !== undefined) return;
  const editor = await window.showTextDocument(Uri.parse(uri), {
    viewColumn: ViewColumn.Beside,
    preserveFocus: true,
  });
  const top = Math.max(0, line - CONTEXT_LINES);
  editor.revealRange(new Range(top, 0, top, 0), TextEditorRevealType.AtTop);
}
