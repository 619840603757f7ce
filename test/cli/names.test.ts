import assert from 'node:assert/strict';
import { execSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { findNamed } from '../../cli/names';
import { ALL_SHELVES, libraryItems } from '../../sim-core/host/library';
import { NodeFiles } from '../../sim-core/host/node-files';
import { teapot } from '../support/cli';
import { CLI, folderWith, LIBRARY } from '../support/paths';

const files = new NodeFiles(LIBRARY);

describe('Library names', () => {
  it('reach every item, with its shelf or on it', () => {
    for (const shelf of ALL_SHELVES)
      for (const { name, path } of libraryItems(files, shelf)) {
        assert.deepEqual(findNamed(files, `${shelf}:${name}`, ALL_SHELVES), { shelf, path });
        assert.deepEqual(findNamed(files, `library:${name}`, [shelf]), { shelf, path });
        assert.deepEqual(findNamed(files, name.toUpperCase(), [shelf]), { shelf, path });
      }
  });

  it('that do not suit a command are answered with one that they do suit', () => {
    assert.throws(() => findNamed(files, 'typhoon', ['scenario']), {
      message:
        "'typhoon' is a machine preset, not a scenario. Try it with: teapot run false-sharing --set machine.preset=typhoon",
    });
    assert.throws(() => findNamed(files, 'protocol:limitless', ['scenario']), /is a protocol, not/);
    assert.throws(() => findNamed(files, 'scenario:stache', ALL_SHELVES), /has no scenario/);
  });

  it('mean the protocol to verify, unless --set is for the scenario', () => {
    const verify = (...flags) =>
      JSON.parse(teapot(['verify', 'limitless', '--json', ...flags]).stdout);
    assert.deepEqual([verify().verdict, verify('--nodes', '2').checked], ['ok', undefined]);
    assert.ok(verify('--set', 'machine.ni.preset=cni4').checked.length > 0);
  });

  it('let check reach modules and presets, and place their mistakes', () => {
    const all = ['module', 'machine', 'interface'].flatMap((shelf) =>
      libraryItems(files, shelf).map(({ name }) => `${shelf}:${name}`),
    );
    const folder = folderWith({ 'm.machine.yaml': 'nodes: 4\nblockByte: 32' });
    assert.equal(
      teapot(['check', ...all, 'typhoon', 'sharers', 'm.machine.yaml'], folder).stdout,
      "m.machine.yaml:2:1: error unknown-key: Unknown key 'machine.blockByte'. Did you mean 'blockBytes'?\n",
    );
  });
});

describe('teapot new', () => {
  for (const [name, original] of Object.entries({
    limitless: 'protocols/limitless.tea',
    grid: 'scenarios/grid.scenario.yaml',
    'module:grid': 'modules/grid.tea',
    'machine:dir1sw': 'machines/dir1sw.machine.yaml',
    ni2w: 'interfaces/ni2w.interface.yaml',
    'block-copy': 'workloads/block-copy.workload.ts',
  }))
    it(`copies ${original} for ${name}, and advises a command that works`, () => {
      const cwd = folderWith();
      const { stdout } = teapot(['new', name, "it's #1"], cwd);
      const [, copy, advice] = /^Wrote (.*)\. Try it with: teapot (.*)$/m.exec(stdout);
      assert.deepEqual(readFileSync(join(cwd, copy)), readFileSync(join(LIBRARY, original)));
      execSync(`"${process.execPath}" "${CLI}" ${advice}`, { cwd, stdio: 'pipe' });
    });

  it('says how to get the other item of a name', () => {
    assert.match(teapot(['new', 'limitless']).stdout, /For the scenario, name scenario:limitless/);
    assert.match(teapot(['new', 'scenario:limitless']).stdout, /^Wrote limitless.scenario.yaml/);
  });
});
