import { spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import {
  createMessageConnection,
  StreamMessageReader,
  StreamMessageWriter,
} from 'vscode-languageserver/node';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { unmarked } from './annotated';
import { CLI, folderWith } from './paths';

const MARKDOWN = { documentationFormat: ['markdown'] };
const CAPABLE = {
  textDocument: {
    hover: { contentFormat: ['markdown'] },
    publishDiagnostics: {
      relatedInformation: true,
      tagSupport: { valueSet: [1] },
      codeDescriptionSupport: true,
    },
    completion: {
      completionItemKind: { valueSet: [] },
      completionItem: { snippetSupport: true, ...MARKDOWN },
    },
    signatureHelp: { signatureInformation: MARKDOWN },
    documentSymbol: { hierarchicalDocumentSymbolSupport: true, symbolKind: { valueSet: [] } },
    codeAction: { codeActionLiteralSupport: { codeActionKind: { valueSet: ['quickfix'] } } },
    rename: { prepareSupport: true },
  },
};

/** Talks to `teapot lsp` as an editor would. */
export class LanguageClient {
  folder = folderWith();
  server = spawn(process.execPath, ['--max-old-space-size=512', CLI, 'lsp']);
  connection = createMessageConnection(
    new StreamMessageReader(this.server.stdout),
    new StreamMessageWriter(this.server.stdin),
  );
  versions = new Map();
  published = new Map();
  texts = new Map();

  constructor() {
    this.connection.listen();
  }

  async start(capabilities = CAPABLE) {
    this.connection.onNotification(
      'textDocument/publishDiagnostics',
      (it) => void this.published.set(it.uri, it),
    );
    const rootUri = pathToFileURL(this.folder).href;
    this.offered = (
      await this.connection.sendRequest('initialize', {
        processId: process.pid,
        rootUri,
        capabilities,
      })
    ).capabilities;
    return this;
  }

  stop() {
    this.connection.dispose();
    this.server.kill();
  }

  uri(name) {
    return name.startsWith('untitled:') ? name : pathToFileURL(join(this.folder, name)).href;
  }

  /** Opens or changes a document, without saving it. */
  async type(name, text, languageId = 'teapot') {
    const version = (this.versions.get(name) ?? 0) + 1;
    this.versions.set(name, version);
    this.texts.set(name, text);
    const textDocument = { uri: this.uri(name), languageId, version, text };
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

  /** Types an annotated text, and asks at its cursor. */
  async at(feature, marked, params = {}, name = 'p.tea') {
    await this.type(name, unmarked(marked));
    const position = this.document(name).positionAt(unmarked(marked.split('‸')[0]).length);
    return this.ask(feature, name, {
      position,
      range: { start: position, end: position },
      ...params,
    });
  }

  async completions(marked, name = 'p.tea') {
    return (await this.at('completion', marked, {}, name)).items;
  }

  /** The labels that an editor shows once the word before the cursor has been typed, key by key. */
  async listAfterTyping(marked, name = 'p.tea') {
    const [, before, word, after] = /^([^]*?)([\w.-]*)‸([^]*)$/.exec(marked);
    let list = { items: [] };
    for (let length = 1; length <= word.length; length++) {
      const typed = word.slice(0, length);
      if (list.isIncomplete || matching(list.items, typed).length === 0)
        list = await this.at('completion', `${before}${typed}‸${after}`, {}, name);
    }
    return matching(list.items, word);
  }

  document(name) {
    const text = this.texts.get(name) ?? readFileSync(join(this.folder, name), 'utf8');
    return TextDocument.create(name, 'teapot', 0, text);
  }

  spans(ranges, name = 'p.tea') {
    const document = this.document(name);
    return ranges.map(({ start, end }) => ({
      start: document.offsetAt(start),
      end: document.offsetAt(end),
    }));
  }

  edited(edits, name = 'p.tea') {
    return TextDocument.applyEdits(this.document(name), edits);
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

/** The labels of the items that begin as the word does, and hold its letters in order. */
export function matching(items, word) {
  const letters = new RegExp(`^${[...word].map((it) => `[${it}]`).join('.*')}`, 'i');
  return items.filter((it) => letters.test(it.filterText ?? it.label)).map((it) => it.label);
}

export function positionIn(text, anchor, part = anchor) {
  const lines = text.slice(0, text.indexOf(part, text.indexOf(anchor))).split('\n');
  return { line: lines.length - 1, character: lines.at(-1).length };
}
