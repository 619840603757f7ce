import { parseHTML } from 'linkedom';
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { withCrew } from '../sim-core/checker/threads/node-crew';
import { teapot } from './support/cli';
import { LanguageClient } from './support/language-client';
import { CLI, folderWith } from './support/paths';
import { until } from './support/sweeps';
import { outputOf, tinyProtocol } from './support/tiny-protocol';
import { describeWith } from './support/tools';

/** It would end a string, a comment or an element in each language that we write. */
const HOSTILE = '"); */ -- ${x} `y` </script><b> ??/ \\ é [a](command:b) "';
const NAME = 'a "b" <b>\n#error.tea';
const failing = { body: `Error(${JSON.stringify(HOSTILE)});` };

function exported(form) {
  const folder = folderWith({ [NAME]: tinyProtocol(failing) });
  assert.equal(teapot(['export', NAME, '--to', form, '-o', 'out'], folder).stderr, '');
  return folder;
}

describe("A user's text stays text", () => {
  it('in generated JavaScript', () => assert.deepEqual(outputOf(failing), [`error: ${HOSTILE}`]));

  describeWith(['gcc'], 'in C', () => {
    it('where it is one string', () => {
      const cwd = exported('c');
      execFileSync('gcc', ['-Wall', '-Werror', '-std=c11', '-c', '-x', 'c', 'out'], { cwd });
      assert.ok(readFileSync(join(cwd, 'out.o')).includes(HOSTILE));
    });
  });

  describeWith(['rumur'], 'in Murphi', () => {
    it('which still parses', () => {
      const cwd = exported('murphi');
      execFileSync('rumur', ['--quiet', '--output', 'model.c', 'out'], { cwd });
      assert.match(readFileSync(join(cwd, 'model.c'), 'utf8'), /command:b/);
    });
  });

  it('in the table of states', () => {
    const { document } = parseHTML(readFileSync(join(exported('html'), 'out'), 'utf8'));
    assert.equal(document.querySelectorAll('script').length, 0);
    assert.doesNotMatch(document.body.textContent, /command:b/);
  });

  it('in a hover', async () => {
    const client = await new LanguageClient().start();
    try {
      const { contents } = await client.at(
        'hover',
        tinyProtocol({ declarations: '-- [a](command:b) <b>\nVar co‸unt : INT;' }),
      );
      assert.ok(contents.value.includes(String.raw`\[a\]\(command\:b\) \<b\>`), contents.value);
    } finally {
      client.stop();
    }
  });
});

describe('After a worker dies, the editor says why and goes on', () => {
  let client;
  const run = async (code) => {
    await client.type('w.js', `export default () => { ${code}; return { *run() {} }; };`);
    await client.type('a.scenario.yaml', 'workload: { kind: code, file: w.js }');
    return client.connection.sendRequest('teapot/run', {
      target: { scenarioUri: client.uri('a.scenario.yaml') },
      isTrusted: true,
    });
  };
  before(async () => (client = await new LanguageClient().start()));
  after(() => client.stop());

  for (const [code, cause] of [
    ['for (let it; ; ) it = [it, new Array(10000).fill(0.5)]', /ran out of memory/],
    ['process.exit(3)', /stopped unexpectedly/],
  ])
    it(cause.source, async () => {
      assert.match((await run(code)).summary, cause);
      assert.equal((await run('')).outcome, 'passed');
    });
});

describe("After one of the checker's threads dies", () => {
  for (const [cause, code] of Object.entries({
    'an error': "throw new Error('dead');",
    'leaving in silence': 'process.exit(0);',
  }))
    it(`of ${cause}, the search says so at once`, () => {
      const path = join(folderWith({ 'worker.cjs': code }), 'worker.cjs');
      const keepBusy = (crew) => {
        for (;;) crew.run({}, 0);
      };
      assert.throws(() => withCrew(path, 2, keepBusy), /A thread has stopped/);
    });
});

describe('No process is left', () => {
  const endless = {
    'w.js':
      "import fs from 'node:fs';\nexport default () => { fs.writeFileSync(process.env.STARTED, ''); for (;;); };",
    'a.scenario.yaml': 'workload: { kind: code, file: w.js }\nsweep: { seed: [1, 2] }',
  };

  async function endsWhole(command, begin, stop) {
    const cwd = folderWith(endless);
    const env = { ...process.env, STARTED: join(cwd, 'started') };
    const child = spawn(process.execPath, [CLI, ...command], { cwd, env, detached: true });
    const ended = once(child, 'exit');
    begin(child, cwd);
    await until(() => existsSync(env.STARTED));
    stop(child);
    await ended;
    assert.throws(() => process.kill(-child.pid, 0), { code: 'ESRCH' });
  }

  for (const command of ['run', 'sweep'])
    it(`after Ctrl-C in a ${command} that would never end`, () =>
      endsWhole(
        [command, 'a.scenario.yaml'],
        () => {},
        (child) => child.kill('SIGINT'),
      ));

  it('after the editor closes during a run', () =>
    endsWhole(
      ['lsp'],
      ({ stdin }, cwd) => {
        const target = { scenarioUri: `file://${cwd}/a.scenario.yaml` };
        Object.entries({
          initialize: { capabilities: {} },
          'teapot/run': { target, isTrusted: true },
        }).forEach(([method, params], id) => {
          const body = JSON.stringify({ jsonrpc: '2.0', id, method, params });
          stdin.write(`Content-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`);
        });
      },
      ({ stdin }) => stdin.end(),
    ));
});
