import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { pathToFileURL } from 'node:url';
import { ErrorCodes } from 'vscode-languageserver/node';
import { Session } from '../support/debug-client';
import { LanguageClient } from '../support/language-client';
import { CLI } from '../support/paths';
import { libraryProtocol, lineOf } from '../support/simulate';
import { tinyProtocol } from '../support/tiny-protocol';

describe('As LSP asks, the language server', () => {
  let client;
  const exit = async () => {
    await client.connection.sendNotification('exit');
    return (await once(client.server, 'exit'))[0];
  };
  beforeEach(() => (client = new LanguageClient()));
  afterEach(() => client.stop());

  it('serves only between initialize and shutdown, and then exits with 0', async () => {
    await assert.rejects(client.ask('documentSymbol', 'p.tea'), {
      code: ErrorCodes.ServerNotInitialized,
    });
    await client.start();
    await assert.rejects(client.start(), { code: ErrorCodes.InvalidRequest });
    await assert.rejects(client.ask('unheardOf', 'p.tea'), { code: ErrorCodes.MethodNotFound });
    assert.equal(await client.connection.sendRequest('shutdown'), null);
    await assert.rejects(client.ask('documentSymbol', 'p.tea'), {
      code: ErrorCodes.InvalidRequest,
    });
    assert.equal(await exit(), 0);
  });

  it('exits with 1 if it was not shut down', async () => {
    await client.start();
    assert.equal(await exit(), 1);
  });

  for (const [name, lineEnd] of Object.entries({ LF: '\n', CRLF: '\r\n', CR: '\r' }))
    it(`counts UTF-16 units, in lines that end with ${name}`, async () => {
      await client.start();
      await client.type(
        'p.tea',
        tinyProtocol({ body: '/*é🫖*/ WakeUp(idd);' }).replaceAll('\n', lineEnd),
      );
      const [{ range }] = await client.diagnostics('p.tea');
      // Four spaces, a comment of 2 + 1 + 2 + 2 units, and ' WakeUp('.
      assert.deepEqual(range, {
        start: { line: 14, character: 19 },
        end: { line: 14, character: 22 },
      });
    });

  it("takes a column past a line's end for that end", async () => {
    await client.start();
    await client.type('p.tea', 'Module M Begin Const a := 1; Const b := a\n; End;');
    const at = (character) => client.ask('hover', 'p.tea', { position: { line: 0, character } });
    assert.deepEqual([(await at(999)).range.start.character, await at(999)], [40, await at(41)]);
  });

  it('sends a client only what it has said that it understands', async () => {
    await client.start({});
    await client.type('p.tea', tinyProtocol({ declarations: 'Message SPARE;' }));
    const [warning] = await client.diagnostics('p.tea');
    assert.deepEqual(
      [warning.code, warning.tags, warning.codeDescription],
      ['never-sent', undefined, undefined],
    );
    const symbols = await client.ask('documentSymbol', 'p.tea');
    // The first version of the protocol had 18 kinds of symbol, and no tree of them.
    assert.ok(
      symbols.length > 0 && symbols.every((it) => it.kind <= 18 && it.location && !it.children),
    );
  });

  it('sends no edit to a client that has not said that it applies them', async () => {
    await client.start({});
    assert.equal(client.offered.executeCommandProvider, undefined);
    const marked = tinyProtocol({ body: 'WakeUp(i‸dd);' });
    assert.deepEqual(await client.at('codeAction', marked, { context: { diagnostics: [] } }), []);
    await assert.rejects(
      client.connection.sendRequest('workspace/executeCommand', {
        command: 'teapot.applyEdit',
        arguments: [{ changes: {} }],
      }),
      { code: ErrorCodes.InvalidParams },
    );
  });

  it('gives only the kinds of action that are asked for', async () => {
    await client.start();
    const count = async (only) =>
      (
        await client.at('codeAction', tinyProtocol({ body: 'WakeUp(i‸dd);' }), {
          context: { diagnostics: [], only },
        })
      ).length;
    assert.deepEqual([await count(['quickfix']), await count(['source'])], [1, 0]);
  });
});

describe('As DAP asks, the debug adapter', () => {
  const stache = libraryProtocol('stache');
  const line = lineOf(stache, 'Procedure GrantReadOnly', 'SendData');
  const files = {
    'a.scenario.yaml': 'protocol: p.tea\nworkload: { kind: producer-consumer }',
    'p.tea': stache,
  };
  let session;
  beforeEach(() => (session = new Session()));
  afterEach(() => session.stop());

  it('counts from 0 and speaks in URIs, for a client that does', async () => {
    await session.start(
      files,
      {},
      { adapterID: 'teapot', linesStartAt1: false, columnsStartAt1: false, pathFormat: 'uri' },
    );
    const path = pathToFileURL(session.path('p.tea')).href;
    const { breakpoints } = await session.ask('setBreakpoints', {
      source: { path },
      lines: [line - 1],
    });
    assert.deepEqual([breakpoints[0].line, await session.begin()], [line - 1, line - 1]);
    const [{ column, source }] = session.frames;
    assert.deepEqual(
      [column, source.path],
      [stache.split('\n')[line - 1].indexOf('SendData'), path],
    );
  });

  it('does not stop when launched without debugging', async () => {
    await session.start(files, { noDebug: true });
    assert.equal((await session.breakAt('p.tea', { line }))[0].verified, false);
    assert.equal(await session.begin(), 'ended');
  });

  it('refuses what it does not know, and goes on', async () => {
    await session.start(files);
    await assert.rejects(session.ask('goto', {}), /not supported/);
    assert.equal(await session.begin(), 'ended');
  });
});

describe('When its editor has gone', () => {
  for (const command of ['lsp', 'dap'])
    it(`teapot ${command} ends`, async () => {
      const server = spawn(process.execPath, [CLI, command]);
      server.stdin.end();
      assert.equal((await once(server, 'exit'))[1], null);
    });
});
