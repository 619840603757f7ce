import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { zipSync } from 'fflate';
import { Entry } from '../../sim-core/coherence/entries';
import { gunzipped } from '../../sim-core/host/compression';
import { NodeFiles } from '../../sim-core/host/node-files';
import { Op } from '../../sim-core/workloads/workload';
import { folderWith, itWithShared, LIBRARY } from '../support/paths';
import { preparation, simulateWell } from '../support/simulate';

const scenarioFor = (file, { machine, timing = 'atomic', ...keys } = {}) => ({
  protocol: 'mesi',
  timing,
  machine: { nodes: 4, ...machine },
  workload: { kind: 'trace', file, ...keys },
});

function performed(files, name = 't', keys = {}) {
  const seen = [];
  const observe = ({ memory: { signals, entries, blocks } }) =>
    signals.accessed.push((entry, isWrite, word) =>
      seen.push(
        `${entries.node(entry)} ${isWrite ? 'w' : 'r'} ${blocks.address(entries.get(entry, Entry.Block), word).slice(2)}`,
      ),
    );
  simulateWell(scenarioFor(join(folderWith(files), name), keys), {}, { observe });
  return seen.join(', ');
}

describe('trace formats', () => {
  const samples = {
    gatech: ['r 0x 136c800\nw 0x40', '0 r 136c800, 0 w 40'],
    nus: ['0 0x40\n2 0x1b\n1 0x80\n', '0 r 40, 0 w 80'],
    dinero: ['2 400810\n0 7fff00000040 a comment\n1 80\n4 0\n', '0 r 7fff00000040, 0 w 80'],
    'extended Dinero': ['i 400810 4\nr 40 4\nw 0x80 8\n', '0 r 40, 0 w 80'],
    'Dinero with 0x': ['2 0x400810\n1 0x80\n', '0 w 80'],
    pin: [
      '0x400810: R 0x40; TID: 14030\n0x4007b0: W 0x80; TID: 7\n0x4007b0: W 0x40; TID: 14030\n#eof\n',
      '0 r 40, 1 w 80, 0 w 40',
    ],
    'stock Pin': ['0x400810: W 0x40\n#eof\n', '0 w 40'],
    lackey: [
      '==12== Lackey\nI  004005b6,5\n L 10,1\n M 20,4\n S 30,8\n',
      '0 r 10, 0 r 20, 0 w 20, 0 w 30',
    ],
  };
  for (const [name, [text, expected]] of Object.entries(samples)) {
    it(`recognise ${name}, plain or compressed`, () => {
      for (const t of [
        text,
        text.replaceAll('\n', '\r\n'),
        gzipSync(text),
        zipSync({ a: Buffer.from(text) }),
      ])
        assert.equal(performed({ t }), expected);
    });
  }

  it('can be named, where the content is ambiguous', () => {
    const cycles = (keys) =>
      simulateWell(
        scenarioFor(join(folderWith({ t: '2 100\n0 40\n' }), 't'), { timing: 'timed', ...keys }),
      ).time.cycles;
    assert.equal(cycles({ format: 'nus' }) - cycles({}), 0x100);
  });

  it('take a file for each node, in turn, from a folder, a pattern or an archive', () => {
    const files = {
      'p0.trace': 'r 0\nr 40\nr 80',
      'p1.trace': gzipSync('w 0'),
      'p2.trace': '',
      config: '3',
    };
    const expected = '0 r 0, 1 w 0, 0 r 40, 0 r 80';
    assert.equal(performed(files, '.'), expected);
    assert.equal(performed({ ...files, 'notes2.txt': '' }, 'p*.trace'), expected);
    assert.equal(
      performed({
        t: zipSync(
          Object.fromEntries(
            Object.entries(files).map(([name, it]) => [`run/${name}`, Buffer.from(it)]),
          ),
        ),
      }),
      expected,
    );
  });

  it('refuse what they cannot read, with the file and the line', () => {
    const folder = folderWith({
      'p0.t': 'r 0',
      'p1.t': 'r 0\nx 40',
      prose: '\nHello',
      cut: gzipSync('0 r 40\n'.repeat(9999)).subarray(0, 60),
      'q0.t': '',
      'q2.t': '',
    });
    const refuses = (name, expected) =>
      assert.throws(() => simulateWell(scenarioFor(join(folder, name))), expected);
    refuses('p*.t', { place: { file: join(folder, 'p1.t'), line: 2, column: 1 } });
    refuses('prose', {
      message: /none of the trace formats/,
      place: { file: join(folder, 'prose'), line: 2, column: 1 },
    });
    refuses('cut', /damaged or cut short/);
    assert.match(
      preparation(scenarioFor(join(folder, 'q*.t'))).scenarioDiagnostics[0].message,
      /numbered 1 should come next/,
    );
  });

  it('can go back in a compressed file, as the debugger must', () => {
    const text = Array.from({ length: 50_000 }, (_, at) => `${at}\n`).join('');
    const source = gunzipped(
      new NodeFiles(LIBRARY).open(join(folderWith({ t: gzipSync(text) }), 't')),
    );
    for (const position of [200_000, 10, 288_000, 199_990]) {
      const buffer = Buffer.alloc(5000);
      assert.equal(
        buffer.subarray(0, source.read(buffer, position)).toString(),
        text.slice(position, position + 5000),
      );
    }
  });
});

describe('public traces', () => {
  itWithShared('traces/lackey', "give the Cache Lab's hits, misses and evictions", (folder) => {
    for (const row of readFileSync(join(folder, 'expected.csv'), 'utf8')
      .trim()
      .split('\n')
      .slice(1)) {
      const [name, ...figures] = row.split(',');
      const [setBits, ways, blockBits, ...expected] = figures.map(Number);
      const machine = {
        nodes: 1,
        blockBytes: 2 ** blockBits,
        cache: { bytes: ways * 2 ** (setBits + blockBits), ways },
      };
      const { total } = simulateWell(
        scenarioFor(join(folder, name === 'long' ? 'long.trace.gz' : `${name}.trace`), { machine }),
      );
      const misses = total.readMisses + total.writeMisses;
      assert.deepEqual([total.reads + total.writes - misses, misses, total.evictions], expected);
    }
  });

  itWithShared(
    'traces/nus-parsec/blackscholes_four.zip',
    "give blackscholes's loads, stores and compute cycles",
    (file) => {
      const computed = [0, 0, 0, 0];
      const observe = ({ processors }) =>
        processors.issuing.push(({ node, op, operands }) => {
          if (op === Op.Compute) computed[node] += operands.value;
        });
      const { nodes } = simulateWell(scenarioFor(file, { timing: 'timed' }), {}, { observe });
      assert.deepEqual(
        nodes.map((it, node) => [it.reads, it.writes, computed[node]]),
        [
          [1489888, 1007461, 10430314],
          [1485857, 1004611, 10383276],
          [1492629, 1016428, 10430338],
          [1493736, 1009391, 10394904],
        ],
      );
    },
  );

  itWithShared('traces', "are read whole from Georgia Tech's folders and from Pin", (folder) => {
    const lines = (text) => text.split('\n').filter((it) => /^[rw] |: [RW] /.test(it)).length;
    const references = (name) =>
      simulateWell(scenarioFor(join(folder, name), { machine: { nodes: 16 } })).nodes.map(
        (it) => it.reads + it.writes,
      );
    const read = (name) => readFileSync(join(folder, name), 'utf8');
    assert.deepEqual(
      references('gatech/16proc_validation'),
      Array.from({ length: 16 }, (_, at) => lines(read(`gatech/16proc_validation/p${at}.trace`))),
    );
    const pin = 'pin/simple_parallel_pinatrace.out';
    assert.equal(
      references(pin).reduce((sum, it) => sum + it),
      lines(read(pin)),
    );
    assert.ok(references('pin/pinatrace-tid.out.gz')[1] > 0);
  });
});
