import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { assertMarks, sketch, unmarked } from '../support/annotated';
import { LanguageClient } from '../support/language-client';

const MODULE =
  'Module M Begin Const «Limit» := 2; Function Twice : INT Begin Return 2 * «Limit»; End; End;\n';

const lending = ({
  fault = 'Send(src, GET, id);',
  get = 'GET',
  data = 'SendData(src, DATA, id);',
} = {}) =>
  sketch(
    'Var count : INT; Message GET, DATA',
    'Absent Initial Cache',
    `  RD_FAULT, WR_FAULT -> ${fault}`,
    '  DATA -> RecvData(id, Blk_Validate_RW); SetState(info, Present{}); WakeUp(id);',
    'Present',
    '  EVICT -> AccessChange(id, Blk_Invalidate); SetState(info, Absent{});',
    'Memory Initial Directory',
    `  ${get} -> ${data}`,
  );

describe('navigation', () => {
  let client;
  const marksRanges = (marked, found, name) =>
    assertMarks(
      marked,
      client.spans(
        found.map((it) => it.range),
        name,
      ),
    );
  const rename = (marked, newName) => client.at('rename', marked, { newName });
  const importing = (fault) => `Import "m.tea";\n${lending({ fault })}`;

  before(async () => {
    client = await new LanguageClient().start();
    writeFileSync(join(client.folder, 'm.tea'), unmarked(MODULE));
    writeFileSync(join(client.folder, 'closed.tea'), importing('count := Limit;'));
    writeFileSync(join(client.folder, 'unrelated.tea'), 'Module N Begin Const Limit := 3; End;');
  });
  after(() => client.stop());

  it('highlights a name, and tells writes from reads, but leaves out a local that hides it', async () => {
    const marked = lending({ fault: '«co‸unt» := «count» + 1;' })
      .replace('Var count', 'Var «count»')
      .replace(/Begin\n +SendData/, 'Var count : INT; Begin count := 1; SendData');
    const found = await client.at('documentHighlight', marked);
    marksRanges(marked, found);
    assert.deepEqual(
      found.map((it) => it.kind),
      [2, 3, 2],
    );
  });

  it('finds references in a module and in every file that imports it, open or not', async () => {
    const marked = importing('count := «Li‸mit»;');
    const found = await client.at('references', marked, { context: { includeDeclaration: true } });
    const inFile = (name) => found.filter((it) => it.uri === client.uri(name));
    marksRanges(marked, inFile('p.tea'));
    marksRanges(MODULE, inFile('m.tea'), 'm.tea');
    assert.deepEqual([inFile('closed.tea').length, found.length], [1, 4]);
    assert.equal(
      (await client.at('references', marked, { context: { includeDeclaration: false } })).length,
      3,
    );
  });

  it('goes to a definition in a module, and to the module from its import', async () => {
    const { uri, range } = await client.at('definition', importing('count := Li‸mit;'));
    assert.deepEqual([uri, range.start.character], [client.uri('m.tea'), 21]);
    assert.equal(
      (await client.at('definition', importing('').replace('m.tea', 'm.‸tea'))).uri,
      uri,
    );
  });

  it('renames across imports', async () => {
    const { changes } = await rename(importing('count := Li‸mit;'), 'Most');
    assert.deepEqual(
      Object.keys(changes).sort(),
      ['closed.tea', 'm.tea', 'p.tea'].map((it) => client.uri(it)),
    );
    assert.equal(
      client.edited(changes[client.uri('m.tea')], 'm.tea'),
      unmarked(MODULE).replaceAll('Limit', 'Most'),
    );
  });

  it('renames a state, a message and the protocol everywhere, in a half-typed file too', async () => {
    for (const fault of ['Send(src, GET, id);', 'If count Send(src, GET,']) {
      for (const name of ['Present', 'GET', 'P']) {
        const whole = new RegExp(`\\b${name}\\b`, 'g');
        const { changes } = await rename(
          lending({ fault }).replace(new RegExp(whole.source), `‸${name}`),
          'New',
        );
        assert.equal(
          client.edited(changes[client.uri('p.tea')]),
          lending({ fault }).replace(whole, 'New'),
        );
      }
    }
  });

  it('refuses a rename that is a keyword, collides, captures, or is not ours to make', async () => {
    const marked = lending({ fault: 'For n In 1..2 Do ‸count := n; End;' });
    await assert.rejects(rename(marked, 'end'), /cannot be a name/);
    await assert.rejects(rename(marked, 'GET'), /already means something/);
    await assert.rejects(rename(marked, 'n'), /already means something/);
    await assert.rejects(rename(lending({ fault: '‸WakeUp(id);' }), 'x'), /built in/);
    await assert.rejects(
      client.at('prepareRename', `Import "sharers";\n${lending({ fault: '‸SendToOthers(id);' })}`),
      /library/,
    );
  });

  it('goes from a Send to its handlers, and back', async () => {
    for (const marked of [
      lending({ fault: 'Send(src, G‸ET, id);', get: '«GET»' }),
      lending({ fault: 'Se‸nd(src, GET, id);', get: '«GET»' }),
      lending({ fault: '«Send(src, GET, id)»;', get: 'G‸ET' }),
    ])
      marksRanges(marked, await client.at('implementation', marked));
  });

  it('walks transitions as a call hierarchy', async () => {
    const [item] = await client.at(
      'prepareCallHierarchy',
      lending().replace('P.Present', 'P.Pre‸sent'),
    );
    const [[{ from }], [{ to }]] = await Promise.all(
      ['incoming', 'outgoing'].map((it) =>
        client.connection.sendRequest(`callHierarchy/${it}Calls`, { item }),
      ),
    );
    assert.deepEqual(
      [from.name, from.detail, to.name, to.detail],
      ['Absent', 'on DATA', 'Absent', 'on EVICT'],
    );
  });

  it("finds the workspace's symbols by some of their letters", async () => {
    const found = await client.connection.sendRequest('workspace/symbol', { query: 'twc' });
    assert.deepEqual(
      found.map((it) => [it.name, it.containerName, it.location.uri]),
      [['Twice', 'M', client.uri('m.tea')]],
    );
  });

  it('draws states and a table whose links lead to lines, and nothing for a broken file', async () => {
    const draw = async (text) => {
      await client.type('p.tea', text);
      return client.connection.sendRequest('teapot/diagram', { uri: client.uri('p.tea') });
    };
    const line =
      lending()
        .split('\n')
        .findIndex((it) => it.includes('Message EVICT')) + 1;
    const { content } = await draw(lending());
    assert.match(content, new RegExp(`href="#source-0-${line}"[^>]*EVICT`));
    assert.match(content, new RegExp(`<a href="#source-0-${line}"[^>]*><b>→ Absent</b></a>`));
    assert.equal(await draw(lending({ fault: 'Send(' })), null);
  });
});
