import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { folderWith } from '../support/paths';
import { tinyProtocol } from '../support/tiny-protocol';
import { describeInEditor } from './editor';

describeInEditor('in VS Code, an untrusted workspace', (editor) => {
  const mark = join(folderWith(), 'ran');
  before(() =>
    editor.start(
      {
        'p.tea': tinyProtocol({ body: 'WakeUp(idd);' }),
        'w.js': `require('node:fs').writeFileSync(${JSON.stringify(mark)}, '');`,
        'a.scenario.yaml': 'workload: { kind: code, file: w.js }\nsweep: { seed: [1, 2] }\n',
      },
      { 'security.workspace.trust.startupPrompt': 'never' },
      { isTrusted: false },
    ),
  );

  it('gets editing support', async () => {
    await editor.status('Restricted Mode').waitFor();
    await editor.open('p.tea');
    await editor.page.locator('.squiggly-error').first().waitFor();
  });

  for (const lens of ['Run', 'Estimate', 'Sweep'])
    it(`runs none of its code for ${lens}`, async () => {
      await editor.open('a.scenario.yaml');
      await editor.clickLens(lens);
      await editor.page
        .locator('.notification-list-item', { hasText: 'trusted workspace' })
        .waitFor();
      assert.equal(existsSync(mark), false);
    });
});
