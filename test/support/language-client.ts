import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import {
  createMessageConnection,
  StreamMessageReader,
  StreamMessageWriter,
} from 'vscode-languageserver/node';
import { CLI, folderWith } from './paths';

/** Talks to `teapot lsp` as an editor would. */
export class LanguageClient {
  folder = folderWith();
  server = spawn(process.execPath, [CLI, 'lsp']);
  connection = createMessageConnection(
    new StreamMessageReader(this.server.stdout),
    new StreamMessageWriter(this.server.stdin),
  );
  versions = new Map();
  published = new Map();

  async start() {
    this.connection.onNotification(
      'textDocument/publishDiagnostics',
      (it) => void this.published.set(it.uri, it),
    );
    this.connection.listen();
    await this.connection.sendRequest('initialize', { processId: process.pid, capabilities: {} });
    return this;
  }

  stop() {
    this.connection.dispose();
    this.server.kill();
  }

  uri(name) {
    return pathToFileURL(join(this.folder, name)).href;
  }

  /** Opens or changes a document, without saving it. */
  async type(name, text) {
    const version = (this.versions.get(name) ?? 0) + 1;
    this.versions.set(name, version);
    const textDocument = { uri: this.uri(name), languageId: 'teapot', version, text };
    await this.connection.sendNotification(`textDocument/did${version === 1 ? 'Open' : 'Change'}`, {
      textDocument,
      contentChanges: [{ text }],
    });
  }

  async diagnostics(name) {
    while (this.published.get(this.uri(name))?.version !== this.versions.get(name))
      await new Promise((wake) => setTimeout(wake, 10));
    return this.published.get(this.uri(name)).diagnostics;
  }

  ask(feature, name, params) {
    return this.connection.sendRequest(`textDocument/${feature}`, {
      textDocument: { uri: this.uri(name) },
      ...params,
    });
  }

  hints(name) {
    return this.ask('inlayHint', name, {
      range: { start: { line: 0, character: 0 }, end: { line: 9999, character: 0 } },
    });
  }

  run(target, ...cancellation) {
    return this.connection.sendRequest(
      'teapot/run',
      { target, progressToken: 'run' },
      ...cancellation,
    );
  }
}

export function positionIn(text, anchor, part = anchor) {
  const lines = text.slice(0, text.indexOf(part, text.indexOf(anchor))).split('\n');
  return { line: lines.length - 1, character: lines.at(-1).length };
}
