import assert from 'node:assert/strict';
import { execSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { referencePages } from '../scripts/reference/pages';
import { libraryItems } from '../sim-core/host/library';
import { filesBelow } from '../sim-core/host/node-disk';
import { NodeFiles } from '../sim-core/host/node-files';
import { hasPassed } from '../sim-core/results/result';
import { scenarioJsonSchema } from '../sim-core/scenario/json-schema';
import { teapot } from './support/cli';
import { folderWith, LIBRARY, ROOT } from './support/paths';
import { libraryProtocol, simulate, simulateWell } from './support/simulate';
import { describeWith } from './support/tools';
import { compiled, verified } from './support/verify';

const read = (path) => readFileSync(join(ROOT, path), 'utf8');
const pagesIn = (folder) =>
  readdirSync(join(ROOT, folder)).flatMap((it) => (it.endsWith('.md') ? `${folder}/${it}` : []));
// The editor suite follows the tutorials, and the installation suite runs the API's example.
const manual = pagesIn('docs').map(read).join('\n');
const examples = (language) =>
  [...manual.matchAll(new RegExp(`^\`\`\`${language}\n([^]*?)^\`\`\``, 'gm'))].map((it) => it[1]);

describe('the manual', () => {
  it('has protocols that run', () => {
    for (const text of examples('teapot').filter((it) => !/^Interface/m.test(it)))
      simulateWell(
        { protocol: 'p.tea', checkInvariants: true, workload: { kind: 'random', references: 50 } },
        { 'p.tea': text },
      );
  });

  it('has designs that run', () => {
    for (const text of examples('teapot').filter((it) => /^Interface/m.test(it)))
      simulateWell(
        { machine: { nodes: 2, ni: { design: 'd.tea' } }, workload: { kind: 'stream' } },
        { 'd.tea': text },
      );
  });

  it('has properties that hold', () => {
    for (const text of examples('teapot').filter((it) => /Invariant|Ghost/.test(it)))
      assert.equal(verified(text).verdict, 'ok');
  });

  it('has scenarios that pass', () => {
    for (const text of examples('yaml')) assert.ok(hasPassed(simulate(text)), text);
  });

  it('has a workload that is right', () => {
    const { workload } = simulateWell(
      { workload: { kind: 'code', file: 'w.ts' } },
      { 'w.ts': examples('ts').find((it) => it.includes(': Workload')) },
    );
    assert.equal(workload.correct, true);
  });

  it('has a predictor that predicts', () => {
    const { predictor } = simulateWell(
      {
        workload: { kind: 'producer-consumer', producer: 1 },
        predictor: { kind: 'code', file: 'p.ts' },
      },
      { 'p.ts': examples('ts').find((it) => it.includes(': MakePredictor')) },
    );
    assert.ok(predictor.overall.hits > 0);
  });

  it('lists every study', () => {
    const page = read('docs/studies.md');
    for (const { name } of libraryItems(new NodeFiles(LIBRARY), 'study'))
      assert.ok(page.includes(`\`${name}\``), name);
  });

  it('tabulates every library protocol, with its number of states', () => {
    for (const { name } of libraryItems(new NodeFiles(LIBRARY), 'protocol')) {
      const row = manual
        .split('\n')
        .find((it) => new RegExp(`^\\| [^|]*\`${name}\`[^|]*(\\|[^|]*){5}\\|$`).test(it));
      const { states } = compiled(libraryProtocol(name)).program;
      assert.ok(row?.split('|')[4].trim().split(', ').includes(String(states.length)), name);
    }
  });

  describeWith(['gcc'], 'its tracer', () => {
    it("shows a program's false sharing", () => {
      const app = `#include <pthread.h>
        volatile int counts[2] __attribute__((aligned(64))); pthread_barrier_t turn;
        void *work(void *at) { for (int i = 0; i < 20; i++) { counts[(long)at]++; pthread_barrier_wait(&turn); } return 0; }
        int main(void) { pthread_t other; pthread_barrier_init(&turn, 0, 2); pthread_create(&other, 0, work, (void *)1); work(0); return pthread_join(other, 0); }`;
      const cwd = folderWith({ 'app.c': app, 'tracer.c': examples('c')[0] });
      execSync(
        examples('sh').find((it) => it.includes('tracer.c')),
        { cwd },
      );
      const workload = { kind: 'trace', file: join(cwd, 'app.trace') };
      assert.equal(
        simulateWell({ protocol: 'mesi', timing: 'atomic', workload }).hotBlocks[0].pattern,
        'falsely shared',
      );
    });
  });

  it('has commands that work', () => {
    const folder = folderWith();
    for (const line of [
      'README.md',
      'docs/verifying.md',
      'docs/how-the-checker-works.md',
      'docs/command-line.md',
      'docs/properties.md',
      'docs/virtual-networks.md',
      'docs/designs.md',
      'docs/predictors.md',
    ].flatMap((it) => read(it).match(/^teapot .*/gm))) {
      const [command, remark = ''] = line.split('#');
      const args = command.trim().replaceAll("'", '').split(/ +/).slice(1);
      assert.equal(
        teapot(args, folder).status,
        Number(/deadlock|stale|an error/.test(remark)),
        line,
      );
    }
  });

  it('has links that lead somewhere', () => {
    const anchorsOf = (path) =>
      read(path)
        .match(/^#+ .*/gm)
        .map((it) =>
          it
            .replace(/^#+ |[^\w -]/g, '')
            .replaceAll(' ', '-')
            .toLowerCase(),
        );
    const broken = ['README.md', ...pagesIn('docs'), ...pagesIn('docs/tutorials')].flatMap((page) =>
      [...read(page).matchAll(/\]\((?!http)([^)#]*)#?([^)]*)\)/g)].flatMap(
        ([link, file, anchor]) => {
          const path = file ? join(dirname(page), file) : page;
          return existsSync(join(ROOT, path)) && (!anchor || anchorsOf(path).includes(anchor))
            ? []
            : page + link;
        },
      ),
    );
    assert.deepEqual(broken, []);
  });

  it("keeps a tutorial's pictures below it, where the editor's preview can load them", () => {
    for (const page of pagesIn('docs/tutorials')) assert.doesNotMatch(read(page), /!\[.*\]\(\.\./);
  });

  it('has reference pages that agree with the code', () => {
    for (const [path, text] of Object.entries(referencePages()))
      assert.equal(read(path), text, `${path} is out of date: npm run docs`);
  });

  it('lists every scenario key', () => {
    const keys = new Set();
    JSON.stringify(scenarioJsonSchema(), (name, value) => {
      if (name === 'properties') Object.keys(value).forEach((it) => keys.add(it));
      return value;
    });
    const page = read('docs/scenario-keys.md');
    assert.deepEqual(
      [...keys].filter((it) => !new RegExp(`[\`.]${it}[\`.:[]`).test(page)),
      [],
    );
  });

  it('explains every code that the source gives a diagnostic', () => {
    const page = read('docs/diagnostics.md');
    const given = ['compiler', 'sim-core', 'server']
      .flatMap((folder) => [...filesBelow(join(ROOT, folder), '.ts')])
      .flatMap((path) => [
        ...readFileSync(path, 'utf8').matchAll(
          /(?:\bcode: |\bwarning: |errorAt\((?:[^']|'[a-z]+'[\])])*?,\s+)'([a-z-]+)'(?![\])])/g,
        ),
      ])
      .map(([, code]) => code)
      .filter((code) => code !== 'custom');
    assert.ok(given.length > 20);
    assert.deepEqual(
      given.filter((code) => !page.includes(`| \`${code}\` |`) && !page.includes(`### ${code}\n`)),
      [],
    );
  });

  it('has an index of all its pages', () => {
    const index = read('docs/README.md');
    const pages = [...pagesIn('docs'), ...pagesIn('docs/tutorials')].map((page) =>
      page.slice('docs/'.length),
    );
    assert.deepEqual(
      pages.filter((page) => page !== 'README.md' && !index.includes(`](${page})`)),
      [],
    );
  });
});
