import { instance } from '@viz-js/viz';
import { parseHTML } from 'linkedom';
import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { generateC } from '../../compiler/backends/c/generate';
import { Random } from '../../sim-core/engine/random';
import { libraryItems } from '../../sim-core/host/library';
import { NodeFiles } from '../../sim-core/host/node-files';
import { teapot } from '../support/cli';
import { folderWith, LIBRARY } from '../support/paths';
import { edit, libraryProtocol, simulateWell } from '../support/simulate';
import { describeWith } from '../support/tools';
import { compiled } from '../support/verify';
import { RARITIES, SAMPLER } from './samples';

const PROTOCOLS = libraryItems(new NodeFiles(LIBRARY), 'protocol').map((it) => it.name);

describeWith(['gcc'], 'C', () => {
  const exported = (text) =>
    folderWith({
      'protocol.c': generateC(
        compiled(text).program,
        readFileSync(join(LIBRARY, 'c/tempest.h'), 'utf8'),
      ),
    });
  const gcc = (folder, ...args) =>
    assert.equal(
      spawnSync('gcc', ['-Wall', '-Werror', '-O1', ...args], { cwd: folder, encoding: 'utf8' })
        .stderr,
      '',
    );

  it('compiles with no warning', () => {
    for (const text of [...PROTOCOLS.map(libraryProtocol), SAMPLER, RARITIES])
      gcc(exported(text), '-c', 'protocol.c');
  });

  it('leaves ghosts out', () =>
    assert.doesNotMatch(
      teapot(['export', 'store-conditional', '--to', 'c']).stdout,
      /undisturbed|another node has written/,
    ));

  for (const name of ['stache', 'fullmap']) {
    it(`sends the simulator's messages for ${name}`, () => {
      const folder = exported(libraryProtocol(name));
      gcc(
        folder,
        '-I.',
        '-DPROTOCOL="protocol.c"',
        '-DTP_NODES=4',
        `-DSEPARATE_DIRECTORY=${Number(name === 'fullmap')}`,
        join(import.meta.dirname, 'driver.c'),
        '-o',
        'driver',
      );
      for (const seed of [1, 2, 3]) {
        const random = new Random(seed, 0);
        const trace = Array.from(
          { length: 2000 },
          () => `${random.below(4)} ${'rrw'[random.below(3)]} ${random.below(1 + seed)}000\n`,
        ).join('');
        let log = '';
        const scenario = {
          protocol: name,
          timing: 'atomic',
          machine: { nodes: 4, cache: { bytes: 64 } },
          workload: { kind: 'trace', file: 't' },
        };
        simulateWell(scenario, { t: trace }, { writeLog: (it) => (log += it) });
        assert.equal(
          execFileSync('./driver', { cwd: folder, input: trace, encoding: 'utf8' }),
          log.replace(/(,[^,\n]*){2}$/gm, ''),
        );
      }
    });
  }

  it('allocates no continuation that saves nothing, and calls directly where only one can arrive', () => {
    const { stdout } = teapot(['export', 'stache', '--to', 'c']);
    assert.match(stdout, /l_L\w* = &resume_Home_Exclusive_RD_FAULT_constant;/);
    assert.match(
      teapot(['export', 'fullmap', '--to', 'c']).stdout,
      /resume_Dir_Clean_GET_RW_REQUEST\(c, l_C\);/,
    );
  });
});

describe('teapot export', () => {
  it('gives scalarsets where it can show symmetry, and otherwise says where it cannot', () => {
    assert.match(
      teapot(['export', 'stache', '--to', 'murphi', '--scalarsets']).stdout,
      /Node : scalarset\(4\)/,
    );
    const { status, stderr } = teapot(['export', 'limitless', '--to', 'murphi', '--scalarsets']);
    assert.equal(status, 2);
    assert.match(
      stderr,
      /\.tea:\d+: LimitLESS cannot have scalarsets, because it works with a node's number/,
    );
  });

  it('draws a diagram that follows Resume to the next state', async () => {
    const { edges, objects } = (await instance()).renderJSON(
      teapot(['export', 'stache', '--to', 'dot']).stdout,
    );
    const after = edges
      .filter((it) => objects[it.tail].name === 'Home_AwaitAcks')
      .map((it) => objects[it.head].name);
    assert.deepEqual(after.sort(), ['Home_Exclusive', 'Home_Idle']);
  });

  it('tabulates states by events', () => {
    const { document } = parseHTML(teapot(['export', 'msi', '--to', 'html']).stdout);
    assert.equal(
      document.querySelector('tbody td').innerHTML,
      'broadcast BUS_READ<br><b>→ Shared</b>',
    );
  });

  it('tells a move that always happens from one that may', () => {
    const lend = readFileSync(join(LIBRARY, 'examples/lend.tea'), 'utf8');
    const cellOf = (body) => {
      const text = edit(lend, 'State Lend.Free', 'State := Lent;', body);
      const { stdout } = teapot(['export', 'p.tea', '--to', 'html'], folderWith({ 'p.tea': text }));
      return /Free<\/th>.*?send GRANT<br>(.*?)<\/td>/.exec(stdout)[1];
    };
    const [moves, mayMove] = ['<b>→ Lent</b>', '<b>→ Lent</b><br>or stay'];
    assert.equal(cellOf('If src = home Then State := Lent; Else State := Lent; Endif;'), moves);
    assert.equal(cellOf('If src = home Then State := Lent; Endif;'), mayMove);
    assert.equal(cellOf('If src = home Then Exit; Endif; State := Lent;'), mayMove);
  });
});
