import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { teapot } from '../support/cli';
import { Session } from '../support/debug-client';
import { KNOWN_BUGS } from '../support/known-bugs';
import { folderWith } from '../support/paths';

const json = (args, folder) => JSON.parse(teapot([...args, '--json'], folder).stdout);

describe('teapot verify', () => {
  it('exits 0, 1 or 3, by its verdict', () => {
    const cases = [
      ['msi'],
      ['stolen-offers'],
      ['stolen-offers', '--no-livelock'],
      ['stolen-offers', '--constant', 'FIXED=true'],
      ['stache', '--max-states', '10'],
      ['clear-on-read'],
      ['round-trip'],
      ['round-trip', '--nodes', '3'],
      ['stress'],
    ];
    assert.deepEqual(
      cases.map((it) => teapot(['verify', ...it]).status),
      [0, 1, 0, 0, 3, 1, 0, 2, 2],
    );
  });

  it('gives the same on one thread or two', () => {
    const folder = folderWith({ 'p.tea': Object.values(KNOWN_BUGS)[6].faulty });
    for (const model of [
      ['fullmap', '--nodes', '3', '--no-symmetry'],
      ['p.tea', '--nodes', '4', '--reorder', '1', '--no-symmetry'],
    ]) {
      const [one, two] = ['1', '2'].map((it) =>
        json(['verify', ...model, '--threads', it], folder),
      );
      assert.deepEqual({ ...two, bytes: 0 }, { ...one, bytes: 0 });
    }
  });

  it('saves a counterexample that fails in a run until the protocol is fixed', () => {
    const { faulty, fixed } = Object.values(KNOWN_BUGS)[1];
    const folder = folderWith({ 'p.tea': faulty });
    assert.match(
      teapot(['verify', 'p.tea', '--save', 'a.scenario.yaml'], folder).stdout,
      /node 0 +node 1 +directory/,
    );
    assert.equal(teapot(['verify', 'p.tea', '--save', 'a.scenario.yaml'], folder).status, 2);
    assert.equal(json(['run', 'a.scenario.yaml'], folder).failure.kind, 'unhandled');
    writeFileSync(join(folder, 'p.tea'), fixed);
    assert.equal(teapot(['run', 'a.scenario.yaml'], folder).status, 0);
  });

  it('saves one that the debugger goes through, forwards and backwards', async () => {
    const folder = folderWith();
    teapot(['verify', 'crossed-replacement', '--save', 'a.scenario.yaml'], folder);
    const text = readFileSync(join(folder, 'a.scenario.yaml'), 'utf8');
    const lastStep = text.trimEnd().split('\n').length;
    const session = new Session();
    try {
      await session.start({ 'a.scenario.yaml': text });
      await session.begin();
      assert.equal(session.stopped.description, 'deadlock');
      await session.breakAt('a.scenario.yaml', { line: lastStep });
      assert.equal(await session.move('reverseContinue'), lastStep);
      assert.match((await session.view('network')).join(), /HAVE_NONE/);
    } finally {
      await session.stop();
    }
  });
});
