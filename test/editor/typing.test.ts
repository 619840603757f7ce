import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describeInEditor } from './editor';

const HEAD = `Import "lend";

Protocol Ext Extends Lend
Begin
  Var Done : BOOL;
End;

`;

describeInEditor('in VS Code, typing key by key', (editor) => {
  const list = () => editor.page.locator('.suggest-widget.visible');
  const type = (text) => editor.page.keyboard.type(text);
  const enter = () => editor.page.keyboard.press('Enter');
  const meet = (suggestion) =>
    list().locator('.monaco-list-row', { hasText: suggestion }).first().waitFor();
  const accept = async (suggestion) => {
    await list().locator('.monaco-list-row.focused', { hasText: suggestion }).waitFor();
    await enter();
  };
  /** The list is open for the keyword's first letter, and the rest comes at full speed. */
  const typePastList = async (keyword) => {
    await type(keyword[0]);
    await meet(keyword);
    await type(keyword.slice(1));
  };
  const endLineWith = async (keyword, tail = '') => {
    await typePastList(keyword);
    await type(tail);
    await enter();
  };
  const saved = async (name) => {
    await editor.page.keyboard.press('Control+s');
    await editor.page.locator('.tab.active.dirty').waitFor({ state: 'detached' });
    return readFileSync(join(editor.folder, name), 'utf8');
  };
  const openAtEnd = async (name, lens) => {
    await editor.open(name);
    await editor.page.locator('.codelens-decoration a', { hasText: lens }).first().waitFor();
    await editor.page.keyboard.press('Control+End');
  };

  before(() =>
    editor.start({
      'ext.tea': HEAD,
      'a.scenario.yaml': '# Not atomically.\nworkload: { kind: random }\n',
    }),
  );

  it('writes a handler for an inherited state', async () => {
    await openAtEnd('ext.tea', 'Verify');
    await type('State Ext.Fr');
    await accept('Free');
    await type('Message GIVE_BACK (id : ID; Var info : INFO; src : NODE)');
    await enter();
    await endLineWith('Begin');
    await type('If Done ');
    await endLineWith('Then');
    await type('For n In AllNodes ');
    await endLineWith('Do');
    await type('Send(n, RECALL, id);');
    await enter();
    await endLineWith('End', ';');
    await endLineWith('Else');
    await type('Done := True;  -- Then');
    await enter();
    await endLineWith('Endif', ';');
    await typePastList('End');
    await type(';');
    assert.equal(
      await saved('ext.tea'),
      `${HEAD}State Ext.Free {}
Begin
  Message GIVE_BACK (id : ID; Var info : INFO; src : NODE)
  Begin
    If Done Then
      For n In AllNodes Do
        Send(n, RECALL, id);
      End;
    Else
      Done := True;  -- Then
    Endif;
  End;
End;`,
    );
  });

  it("writes a scenario's sections and values", async () => {
    const endLineWithValue = async (start, rest) => {
      await type(start);
      await meet(start + rest);
      await type(rest);
      await list().waitFor({ state: 'hidden' });
      await enter();
    };
    await openAtEnd('a.scenario.yaml', 'Run');
    await type('protocol: ');
    await endLineWithValue('st', 'ache');
    await type('timing: ');
    await endLineWithValue('at', 'omic');
    await type('mach');
    await accept('machine');
    await type('preset: ');
    await endLineWithValue('ty', 'phoon-1');
    await type('nodes: 4');
    assert.equal(
      (await saved('a.scenario.yaml')).split('random }\n')[1],
      'protocol: stache\ntiming: atomic\nmachine:\n  preset: typhoon-1\n  nodes: 4',
    );
  });
});
