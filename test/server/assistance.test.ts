import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ErrorCodes } from 'vscode-languageserver/node';
import { LIMITS } from '../../compiler/limits';
import { machineScope } from '../../compiler/semantics/builtins';
import { SourceFile } from '../../compiler/source';
import { parse } from '../../compiler/syntax/parser';
import { withoutTabStops } from '../../server/language/plain-clients';
import { BUILTIN_HELP } from '../../server/language/protocols/builtin-help';
import { SNIPPETS } from '../../server/language/protocols/snippets';
import { sketch, unmarked } from '../support/annotated';
import { LanguageClient, matching } from '../support/language-client';
import { ROOT } from '../support/paths';
import { libraryProtocol } from '../support/simulate';

const DECLARATIONS =
  'Var owner : NODE; Message GET;\n  -- The *bytes*.\n  Message DATA (count : INT)';
const asking = (body) =>
  sketch(
    DECLARATIONS,
    'Absent Initial Cache',
    `  RD_FAULT, WR_FAULT -> ${body}`,
    'Waiting {C : CONT} Transient',
    '  GET -> Resume(C);',
    'Memory Initial Directory',
    '  GET -> SendData(src, DATA, id, 1);',
  );
const inWaiting = (text) => asking('').replace(/(P.Waiting.*\nBegin\n)/, `$1  ${text}\n`);
const WAITING = 'Send(src, GET, id); Suspend(L, Waiting{L}); SetState(info, Absent{}); WakeUp(id);';

describe('assistance while typing', () => {
  let client;
  const offered = async (marked) => (await client.completions(marked)).map((it) => it.label);
  const inserted = async (marked, label) =>
    (await client.completions(marked)).find((it) => it.label === label).textEdit.newText;
  const hover = async (marked) => (await client.at('hover', marked)).contents.value;

  before(async () => (client = await new LanguageClient().start()));
  after(() => client.stop());

  describe('completion', () => {
    it('offers the events that a state lacks, as whole handlers', async () => {
      assert.deepEqual(await offered(inWaiting('Message ‸')), [
        'DATA',
        'RD_FAULT',
        'WR_FAULT',
        'WR_RO_FAULT',
        'EVICT',
        'DEFAULT',
      ]);
      const handler = 'DATA\nBegin\n\t$0\nEnd;';
      assert.equal(await inserted(inWaiting('Message D‸'), 'DATA'), handler);
      assert.equal(await inserted(inWaiting('DA‸'), 'DATA'), `Message ${handler}`);
      assert.equal(await inserted(inWaiting('Message EVICT, ‸ (id : ID)'), 'DATA'), 'DATA');
    });

    it('offers what an argument can be', async () => {
      assert.deepEqual(await offered(asking('SetState(info, ‸')), ['Absent', 'Waiting', 'Memory']);
      assert.deepEqual(await offered(asking('State := ‸')), ['Absent', 'Waiting', 'Memory']);
      assert.deepEqual((await offered(asking('Send(src, ‸'))).slice(0, 2), ['GET', 'DATA']);
      assert.deepEqual(await offered(asking('Send(‸')), [
        'src',
        'owner',
        'NoNode',
        'MyRow',
        'MyColumn',
        'MyNode',
        'HomeNode',
        'NodeAt',
        'Predicted',
        'home',
      ]);
      assert.deepEqual((await offered(asking('Send(‸').replace(/‸[^]*/, '‸'))).slice(0, 2), [
        'src',
        'owner',
      ]);
      assert.ok((await offered(asking('RecvData(id, B‸);'))).every((it) => it.startsWith('Blk_')));
      assert.equal(await inserted(asking('Suspend(L, W‸);'), 'Waiting'), 'Waiting{$1}');
    });

    it('offers statements, types, roles, bodies and modules in their places, and nothing in a comment', async () => {
      assert.equal(await inserted(asking('Wa‸'), 'WakeUp'), 'WakeUp;');
      assert.ok(
        (await offered(asking('').replace('owner : NODE', 'owner : ‸'))).includes('NODESET'),
      );
      assert.deepEqual(await offered(asking('').replace('Initial Cache', 'Initial ‸')), [
        'Cache',
        'Directory',
        'Home',
        'Grid',
        'Bus',
      ]);
      assert.equal(
        await inserted(
          `${asking('').replace('Var owner', 'State Spare {n : INT}; Var owner')}Sp‸`,
          'Spare',
        ),
        'State P.Spare {n : INT}\nBegin\n\t$0\nEnd;',
      );
      assert.ok((await offered('Import "‸";')).includes('sharers'));
      assert.deepEqual(await offered(asking('-- Send(‸')), []);
    });
  });

  describe('completion in a protocol that extends another', () => {
    const extending = (rest) => `Import "sci";\nProtocol Ext Extends SCI\nBegin\nEnd;\n${rest}`;

    it("offers an inherited message's payload in its handler", async () => {
      const marked = extending('State Ext.Joining\nBegin\n  Message OLD_HEAD : Send(‸\nEnd;');
      assert.deepEqual((await offered(marked)).slice(0, 2).sort(), ['old', 'src']);
    });

    it("offers the library's protocols to import", async () => {
      const names = await offered('Import "‸";');
      assert.ok(['sharers', 'stache', 'lend'].every((it) => names.includes(it)));
    });

    it('offers an imported protocol to extend, and imports any other', async () => {
      assert.equal((await offered('Import "sci";\nProtocol Ext Extends ‸'))[0], 'SCI');
      const items = await client.completions('-- Mine.\n\nProtocol Ext Extends Sta‸');
      const { textEdit, additionalTextEdits } = items.find((it) => it.label === 'Stache');
      assert.equal(
        client.edited([textEdit, ...additionalTextEdits]),
        '-- Mine.\n\nImport "stache";\n\nProtocol Ext Extends Stache',
      );
    });

    it('offers the inherited states that have no body in this file', async () => {
      const base = 'Import "lend";\nProtocol Ext Extends Lend\nBegin\nEnd;\n';
      const marked = `${base}State Ext.Free {}\nBegin\nEnd;\nState Ext.‸`;
      assert.deepEqual(await offered(marked), ['Absent', 'Present', 'Lent', 'Recalling']);
      assert.equal(await inserted(marked, 'Recalling'), 'Recalling {C : CONT}\nBegin\n\t$0\nEnd;');
    });
  });

  describe('the suggestion list', () => {
    const RIVALS =
      'Var Done, Thence, beginner : BOOL; Procedure EndIt Begin End; Message GET_RO, GET';
    const inBody = (body) => asking(body).replace('Message GET', RIVALS);
    const HEAD = 'Message DATA (id : ID; Var info : INFO; src : NODE)';

    for (const [place, marked] of Object.entries({
      "a protocol's Begin": 'Protocol P\nBegin‸',
      "a state's Begin": `${asking('')}State P.Spare {}\nBegin‸`,
      "a handler's Begin": inWaiting(`${HEAD}\n  Begin‸`),
      'a Begin after variables': inWaiting(`${HEAD}\n  Var n : INT;\n  begin‸`),
      "a routine's Begin": 'Module M Begin Procedure F(n : INT);\nBegin‸',
      Then: inBody('If Done Then‸'),
      "an Elsif's Then": inBody('If Done Then Exit; Elsif Done Then‸'),
      Do: inBody('For n In AllNodes Do‸'),
      Else: inBody('If Done Then Exit; Else‸'),
      'End, with which a name begins': inBody('While Done Do End‸'),
      And: inBody('If Done And‸'),
      'a name with which another begins': inBody('If MessageTag = GET‸'),
      "a function's type": 'Module M Begin Function F : NODE‸',
      'the name of a base': 'Import "stache"; Protocol Ext Extends Stache‸',
      "a new name that is a snippet's too": 'Module M Begin Procedure Defer‸',
      'a comment': inBody('-- Then‸'),
    }))
      it(`leaves Enter alone after ${place}`, async () => {
        assert.deepEqual(await client.listAfterTyping(marked), []);
      });

    it('hides Begin, Then, Else and Do without waiting for the server', async () => {
      for (const [marked, keyword] of [
        [inWaiting(`${HEAD}\n  B‸`), 'Begin'],
        [inBody('If Done T‸'), 'Then'],
        [inBody('If Done Then Exit; E‸'), 'Else'],
        [inBody('While Done D‸'), 'Do'],
      ]) {
        const items = await client.completions(marked);
        assert.ok(items.some((it) => it.label === keyword));
        assert.deepEqual(matching(items, keyword), [], keyword);
      }
    });

    it('opens again for a longer name, and stays open where Enter would add something', async () => {
      assert.deepEqual(await client.listAfterTyping(inBody('If MessageTag = GET_‸')), ['GET_RO']);
      assert.deepEqual(await client.listAfterTyping(inBody('WakeUp‸')), ['WakeUp']);
      assert.ok((await client.listAfterTyping(inBody('while‸'))).includes('while'));
    });

    it('does not open at a minus, a range or the end of a string', async () => {
      for (const body of ['owner := -‸', 'For n In 1..‸', 'Print("x"‸']) {
        const context = { triggerKind: 2, triggerCharacter: body.at(-2) };
        assert.deepEqual((await client.at('completion', asking(body), { context })).items, []);
      }
    });
  });

  it("shows a call's parameters, a message's payload among them", async () => {
    const active = async (body) => {
      const { signatures, activeParameter } = await client.at('signatureHelp', asking(body));
      return signatures[0].parameters[activeParameter].label;
    };
    assert.equal(await active('Send(HomeNode(id), DATA, id, ‸'), 'count : INT');
    assert.equal(await active('Send(home, DATA, ‸'), 'count : INT');
    assert.equal(await active('Send(NodeAt(‸'), 'number : INT');
    assert.equal(await active('Suspend(L, Waiting{‸});'), 'C : CONT');
  });

  it("hovers with a state's neighbours and tags, and a message's comment and ends", async () => {
    assert.equal(
      await hover(asking(WAITING.replace('Waiting', 'Wai‸ting'))),
      [
        '```teapot\nState Waiting{C : CONT} Transient\n```',
        '**Tag** Invalid',
        '**From**\n- `Absent` on `RD_FAULT`, `WR_FAULT`',
        '**To**\n- `Absent` on `GET`',
      ].join('\n\n'),
    );
    assert.match(
      await hover(asking('').replace('DATA, id', 'D‸ATA, id')),
      /The \\\*bytes\\\*\\\.\n\n\*\*Sent by\*\* `Memory.GET`/,
    );
    assert.match(
      await hover(asking('AccessChange(id, Blk_Up‸grade_RW);')),
      /from ReadOnly to Writable/,
    );
  });

  it('has help for every built-in', () => {
    const names = ['value', 'type', 'routine']
      .flatMap((it) => machineScope(1).visible(it))
      .map((it) => it.name);
    assert.deepEqual(
      names.filter((it) => !BUILTIN_HELP.has(it)),
      [],
    );
  });

  it('colours each name by what it means', async () => {
    const { data } = await client.at(
      'semanticTokens/full',
      asking('owner := src; SetState(info, Absent{}); Send(src, GET, id);'),
    );
    const { tokenTypes } = client.offered.semanticTokensProvider.legend;
    const types = data.filter((_, at) => at % 5 === 3).map((it) => tokenTypes[it]);
    assert.ok(
      types
        .join(' ')
        .includes('property variable function variable class function variable event variable'),
    );
  });

  it('folds states, handlers, branches and runs of comments', async () => {
    const marked =
      '-- «a\n-- b»\nModule M «\nBegin\nProcedure F «\nBegin\nIf True Then «\nExit;»\nEndif;»\nEnd;»\nEnd;';
    const ranges = await client.at('foldingRange', marked);
    const linesWith = (mark) =>
      marked.split('\n').flatMap((it, at) => (it.includes(mark) ? at : []));
    assert.deepEqual(
      [ranges.map((it) => it.startLine).sort(), ranges.map((it) => it.endLine).sort()],
      [linesWith('«'), linesWith('»')],
    );
  });

  it('formats by editing only the lines that differ, and says why it leaves a broken file alone', async () => {
    const stache = libraryProtocol('stache');
    const edits = await client.at('formatting', stache.replace('WakeUp;', 'WakeUp  ;'));
    assert.deepEqual([edits.length, client.edited(edits)], [1, stache]);
    const said = new Promise((resolve) =>
      client.connection.onNotification('window/showMessage', resolve),
    );
    assert.deepEqual(await client.at('formatting', 'Module M\nBegin\n  Const ;\nEnd;'), []);
    assert.match((await said).message, /cannot format this file until line 3 is mended: Expected/);
  });

  it('never formats away a file that is too large to read', async () => {
    assert.deepEqual(await client.at('formatting', '; '.repeat(LIMITS.tokens + 1)), []);
  });

  it('links each diagnostic to its own line of the manual', async () => {
    const manual = readFileSync(join(ROOT, 'docs/diagnostics.md'), 'utf8').split('\n');
    const lineFor = async (name, text) => {
      await client.type(name, text);
      const [{ codeDescription }] = await client.diagnostics(name);
      return manual[/diagnostics\.md#L(\d+)$/.exec(codeDescription.href)[1] - 1];
    };
    assert.equal(await lineFor('p.tea', asking(WAITING)), '### never-handled');
    assert.match(
      await lineFor('p.tea', asking('Wake(id);')),
      /^\| `unknown-name` \| The name is not declared/,
    );
    assert.match(
      await lineFor(
        's.scenario.yaml',
        'workload: { kind: script, steps: [{ node: 0, operation: NO, address: 0 }] }',
      ),
      /`unknown-name` \| The protocol has no/,
    );
  });

  it('publishes warnings, and offers their fixes', async () => {
    const [fix] = await client.at('codeAction', asking(WAITING.replace('Waiting', 'Wa‸itng')), {
      context: { diagnostics: [] },
    });
    assert.equal(client.edited(fix.edit.changes[client.uri('p.tea')]), asking(WAITING));
    await client.type('p.tea', asking(WAITING));
    assert.deepEqual(
      (await client.diagnostics('p.tea')).map((it) => it.code),
      ['never-handled'],
    );
  });

  it('has snippets that parse where they belong', () => {
    const places = {
      file: (text) => text,
      module: (text) => `Module M Begin ${text} End;`,
      protocol: (text) => `Protocol P Begin ${text} End;`,
      state: (text) => `State P.S {} Begin ${text} End;`,
      interface: (text) => `Interface I Begin ${text} End;`,
      statements: asking,
    };
    for (const { prefix, levels, lines } of SNIPPETS) {
      const text = withoutTabStops(lines.join('\n').replace(/(?<=\(|Return |} : )\$0/g, 'x'));
      for (const level of levels)
        assert.deepEqual(parse(new SourceFile('', places[level](text))).diagnostics, [], prefix);
    }
  });

  it('answers every request wherever the typing has stopped', async () => {
    const text = unmarked(readFileSync(join(ROOT, 'library/examples/lend.tea'), 'utf8'));
    const features =
      'completion hover signatureHelp definition references implementation documentHighlight prepareCallHierarchy semanticTokens/full foldingRange formatting codeAction documentSymbol';
    for (let cut = 0; cut < text.length; cut += 29) {
      for (const rest of ['', text.slice(text.indexOf('\n', cut))]) {
        await client.type('p.tea', text.slice(0, cut) + rest);
        const position = client.document('p.tea').positionAt(cut);
        const params = {
          position,
          range: { start: position, end: position },
          context: { diagnostics: [] },
        };
        await assert.doesNotReject(
          Promise.all([
            ...features.split(' ').map((it) => client.ask(it, 'p.tea', params)),
            client.connection.sendRequest('teapot/diagram', { uri: client.uri('p.tea') }),
          ]),
        );
      }
    }
  });

  describe('for a client that declares only that it applies edits', () => {
    let bare;
    before(
      async () => (bare = await new LanguageClient().start({ workspace: { applyEdit: true } })),
    );
    after(() => bare.stop());

    it('uses no Markdown, snippets or nested symbols', async () => {
      assert.deepEqual(
        (await bare.at('hover', asking('').replace('DATA, id', 'D‸ATA, id'))).contents,
        {
          kind: 'plaintext',
          value: 'Message DATA(count : INT)\n\nThe *bytes*.\n\nSent by Memory.GET',
        },
      );
      const item = (await bare.completions(inWaiting('‸'))).find((it) => it.label === 'DEFAULT');
      assert.match(item.textEdit.newText, /^Message DEFAULT : Enqueue;$/);
      assert.ok((await bare.ask('documentSymbol', 'p.tea')).every((it) => it.location));
      assert.equal(bare.offered.renameProvider, true);
    });

    it('offers fixes as commands', async () => {
      const [command] = await bare.at('codeAction', asking('Wake‸up(id);'), {
        context: { diagnostics: [] },
      });
      let edit;
      bare.connection.onRequest('workspace/applyEdit', (it) => ({
        applied: Boolean((edit = it.edit)),
      }));
      await bare.connection.sendRequest('workspace/executeCommand', command);
      assert.equal(bare.edited(edit.changes[bare.uri('p.tea')]), asking('WakeUp(id);'));
    });

    it('refuses an unknown command, and one without its edit', async () => {
      const execute = (params) => bare.connection.sendRequest('workspace/executeCommand', params);
      const code = ErrorCodes.InvalidParams;
      await assert.rejects(execute({ command: 'other', arguments: [{ changes: {} }] }), { code });
      await assert.rejects(execute({ command: 'teapot.applyEdit' }), { code });
    });
  });
});
