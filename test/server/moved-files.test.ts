import assert from 'node:assert/strict';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { LanguageClient } from '../support/language-client';

const FILES = {
  'base.tea': 'Module Base Begin End;',
  'child.tea': 'Import "./base.tea";\nImport "bits";\n',
  'app.trace': '0 r 0xa0\n',
  'runs/a.scenario.yml':
    'protocol: ../child.tea\nworkload: { kind: trace, file: "../app.trace" }\n',
  'b.scenario.yaml': 'protocol: stache\nsweep: { protocol: [child.tea, dash] }\n',
};

describe('When files move', () => {
  let client;
  const textsAfter = async (from, to) => {
    const edit = await client.connection.sendRequest('workspace/willRenameFiles', {
      files: [{ oldUri: client.uri(from), newUri: client.uri(to) }],
    });
    return Object.fromEntries(
      Object.keys(FILES)
        .filter((name) => edit?.changes[client.uri(name)])
        .map((name) => [name, client.edited(edit.changes[client.uri(name)], name)]),
    );
  };
  before(async () => {
    client = await new LanguageClient().start();
    mkdirSync(join(client.folder, 'runs'));
    for (const [name, text] of Object.entries(FILES))
      writeFileSync(join(client.folder, name), text);
  });
  after(() => client.stop());

  it('an import follows a renamed file', async () => {
    assert.deepEqual(await textsAfter('base.tea', 'parent.tea'), {
      'child.tea': 'Import "./parent.tea";\nImport "bits";\n',
    });
  });

  it("scenarios follow a protocol, whose own imports are mended, and the library's names stay", async () => {
    assert.deepEqual(await textsAfter('child.tea', 'a, b/child.tea'), {
      'child.tea': 'Import "../base.tea";\nImport "bits";\n',
      'runs/a.scenario.yml':
        'protocol: "../a, b/child.tea"\nworkload: { kind: trace, file: "../app.trace" }\n',
      'b.scenario.yaml': 'protocol: stache\nsweep: { protocol: ["a, b/child.tea", dash] }\n',
    });
  });

  it('the files in a folder follow it', async () => {
    assert.deepEqual(await textsAfter('runs', 'old/runs'), {
      'runs/a.scenario.yml':
        'protocol: ../../child.tea\nworkload: { kind: trace, file: "../../app.trace" }\n',
    });
  });

  it('nothing is edited if every path still holds', async () => {
    assert.deepEqual(await textsAfter('runs', 'experiments'), {});
  });
});
