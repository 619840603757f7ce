import { spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  createMessageConnection,
  StreamMessageReader,
  StreamMessageWriter,
  type PublishDiagnosticsParams,
} from 'vscode-languageserver/node';
import { count, table } from '../sim-core/display/figures';
import { print } from './harness';
import { buildFirstRelease } from './release';

/** The median is of the last so many edits. */
const TIMED = 20;
const PAUSE_MS = 400;

/** Copies of Stache's states and routines in one protocol, each of which is reached from the one before. */
export function protocolOf(lines: number, root = '.'): string {
  const stache = readFileSync(join(root, 'library/protocols/stache.tea'), 'utf8');
  const [, head, declarations, bodies] = /^([^]*?^Begin\n)([^]*?)^End;([^]*)$/m.exec(stache) ?? [];
  const shared = /^ {2}(Var|Message) .*\n/gm;
  const own = [...declarations.matchAll(/(?:State|Procedure|Function) (\w+)/g)].map((it) => it[1]);
  const copies = Math.ceil(lines / (declarations.replace(shared, '') + bodies).split('\n').length);
  const copy = (text: string, at: number): string =>
    text
      .replace(new RegExp(`\\b(${own.join('|')})\\b`, 'g'), `$1_${at}`)
      .replace(/ Initial \w+/g, at === 0 ? '$&' : '')
      .replace(
        /((?:State := |SetState\(info, )(?:Cache_Invalid|Home_Idle))_\d+/g,
        `$1_${(at + 1) % copies}`,
      );
  const all = Array.from({ length: copies }, (_, at) => at);
  const states = all.map((at) =>
    copy(at === 0 ? declarations : declarations.replace(shared, ''), at),
  );
  return `${head}${states.join('')}End;${all.map((at) => copy(bodies, at)).join('')}`;
}

/** The median time from sending an edit to having its diagnostics, warnings included. Each edit adds a statement to another handler. */
async function timeEdits(text: string, edits: number, root = '.'): Promise<number> {
  const server = spawn(process.execPath, [join(root, 'dist/teapot.cjs'), 'lsp']);
  const places = text.split('\n').flatMap((content, line) => {
    const character = content.search(/\bWakeUp\b/);
    return character < 0 || content.includes('--') ? [] : { line, character };
  });
  const connection = createMessageConnection(
    new StreamMessageReader(server.stdout),
    new StreamMessageWriter(server.stdin),
  );
  connection.listen();
  const uri = 'untitled:large';
  const diagnosed = (version: number): Promise<PublishDiagnosticsParams> =>
    new Promise((resolve) =>
      connection.onNotification(
        'textDocument/publishDiagnostics',
        (it: PublishDiagnosticsParams) => {
          if (it.version === version) resolve(it);
        },
      ),
    );
  try {
    await connection.sendRequest('initialize', { capabilities: {} });
    await connection.sendNotification('textDocument/didOpen', {
      textDocument: { uri, languageId: 'teapot', version: 0, text },
    });
    requireNone(await diagnosed(0));
    const times = [];
    for (let version = 1; version <= edits; version++) {
      await new Promise((wake) => setTimeout(wake, PAUSE_MS));
      const [start, done, place] = [
        performance.now(),
        diagnosed(version),
        places[Math.floor((version * places.length) / (edits + 1))],
      ];
      await connection.sendNotification('textDocument/didChange', {
        textDocument: { uri, version },
        contentChanges: [{ range: { start: place, end: place }, text: 'Assert(True); ' }],
      });
      requireNone(await done);
      if (version > edits - TIMED) times.push(performance.now() - start);
    }
    return times.sort((a, b) => a - b)[times.length >> 1];
  } finally {
    connection.dispose();
    server.kill();
  }
}

function requireNone({ diagnostics }: PublishDiagnosticsParams): void {
  if (diagnostics.length > 0)
    throw new Error(`The generated protocol is faulty: ${JSON.stringify(diagnostics[0])}`);
}

export async function benchEditing(scratch: string): Promise<void> {
  const release = buildFirstRelease(scratch);
  const rows = [];
  // The JIT is still at work during the first few dozen edits.
  for (const [lines, edits] of [
    [2000, 25],
    [2000, 100],
    [20_000, 25],
  ]) {
    // Both must be able to read it, so it is made from the release's own Stache.
    const text = protocolOf(lines, release);
    const now = await timeEdits(text, edits);
    const before = release === undefined ? NaN : await timeEdits(text, edits, release);
    rows.push([
      count(text.split('\n').length),
      `${edits - TIMED + 1} to ${edits}`,
      now.toFixed(0),
      before.toFixed(0),
      (now / before).toFixed(2),
    ]);
  }
  print(
    'From an edit to its diagnostics: the median',
    table([['Lines', 'Edits', 'ms', 'ms in 0.1.0', 'Ratio'], ...rows]),
  );
}
