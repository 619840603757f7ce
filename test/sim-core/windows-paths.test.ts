import assert from 'node:assert/strict';
import { win32 } from 'node:path';
import { experimentOf } from '../../sim-core/prepare';
import { readSource } from '../../sim-core/host/library';
import { run } from '../../sim-core/run';
import { libraryProtocol } from '../support/simulate';

const DISK = new Map(
  Object.entries({
    'C:\\Teapot\\protocols\\msi.tea': libraryProtocol('msi'),
    'D:\\Mes données\\a.scenario.yaml':
      'protocol: sub\\p.tea\ntiming: atomic\nworkload: { kind: trace, file: E:\\traces\\p*.txt }',
    'D:\\Mes données\\sub\\p.tea':
      'Import "msi"; Import "../m.tea"; Protocol P Extends MSI Begin End;',
    'D:\\Mes données\\m.tea': 'Module M Begin End;',
    'E:\\traces\\p0.txt': 'r 40',
    'E:\\traces\\p1.txt': 'w 40',
  }),
);

const list = (folder) =>
  [...DISK.keys()].flatMap((it) =>
    win32.relative(folder, win32.dirname(it)) === '' ? win32.basename(it) : [],
  );

const files = {
  libraryRoot: 'C:\\Teapot',
  list,
  readText: (path) => DISK.get(path),
  open(path) {
    const bytes = Buffer.from(DISK.get(path));
    return { path, size: bytes.length, read: (buffer, at) => bytes.subarray(at).copy(buffer) };
  },
  isFile: (path) => DISK.has(path),
  isFolder: (path) => list(path).length > 0,
  join: win32.resolve,
  folderOf: win32.dirname,
};

describe('With drives and backslashes', () => {
  it('a scenario finds its protocol, the imports and the traces', () => {
    const { nodes } = run(
      experimentOf(readSource(files, 'D:\\Mes données\\a.scenario.yaml'), files),
    );
    assert.deepEqual([nodes[0].reads, nodes[1].writes], [1, 1]);
  });
});
