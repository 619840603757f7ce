import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { zipSync } from 'fflate';
import { runReport } from '../../sim-core/reports/run-report';
import { gunzipped } from '../../sim-core/host/compression';
import { NodeFiles } from '../../sim-core/host/node-files';
import { Op } from '../../sim-core/workloads/workload';
import { folderWith, itWithShared, LIBRARY } from '../support/paths';
import { preparation, simulateWell } from '../support/simulate';
import { messagesAbout, performed, runTrace, scenarioFor } from '../support/traces';

const GEM5 = `    100   0        Seq               Begin       >       [0x1004, line 0x1000] LD
    101   0    L1Cache                Load      I>IS_D   [0x1000, line 0x1000]
    106   0  Directory                GetS      I>S_M    [0x1000, line 0x1000]
    120   0        Seq                Done       >       [0x1004, line 0x1000] 20 cycles
    130   1        Seq               Begin       >       [0x1008, line 0x1000] ST
`;
const RAMULATOR = '0 4096\n3 8192\n1 12288\n2 8256\n0 16384 20480\n4 8320\n';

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
    'lackey with time stamps and superblocks': [
      '==00:00:00:00.000 91== Lackey\n--00:00:00:00.000 91-- -v\nSB 004014f0\n L 10,1\n**91** hello\n',
      '0 r 10',
    ],
    'lackey that starts with a superblock': ['SB 004014f0\n S 10,1\n', '0 w 10'],
    'Dinero with 0x, a comment and label 3': [
      '0 0x1000\n1 0x1000 4 a comment\n3 0x2000\n',
      '0 r 1000, 0 w 1000, 0 r 2000',
    ],
    'Dinero with long labels': ['0x0 1a0\n01 1b0\n', '0 r 1a0, 0 w 1b0'],
    'Pin with sizes and values': [
      '#\n0x0000000000401000: W 0x00007ffc00001000  8 \n0x0000000000401004: R 0x0000000000602040  4     0x1\n#eof\n',
      '0 w 7ffc00001000, 0 r 602040',
    ],
    'Pin with a null address': ['0x400810: R (nil)\n', '0 r 0'],
    gem5: [GEM5, '0 r 1004, 1 w 1008'],
    'gem5 after its banner, with requests that are no reads or writes': [
      'gem5 Simulator System.\n  5 2 Seq Begin > [0x40, line 0x40] IFETCH\n  6 2 Seq Begin > TLBI\n  7 2 Seq Begin > [0x84, line 0x80] ATOMIC_RETURN\n',
      '2 w 84',
    ],
    "Ramulator's CPU trace": [
      RAMULATOR,
      '0 r 1000, 0 r 2000, 0 r 3000, 0 r 2040, 0 r 4000, 0 w 5000, 0 r 2080',
    ],
    "Ramulator's CPU trace with no write-back": ['13 140734746854976\n', '0 r 7fff5c980640'],
    "Ramulator's DRAM trace": ['0x12345680 R\n0x4cbd56c0 W\n', '0 r 12345680, 0 w 4cbd56c0'],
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

describe('a trace that could be misread', () => {
  it('is refused if a column may be the node', () => {
    assert.throws(
      () => runTrace('R 0x40 1\nW 0x40 0\n'),
      ({ message, place }) =>
        place.line === 2 && /columns: \[operation, address, node\]/.test(message),
    );
    assert.throws(() => runTrace('1 0x40 R\n3 0x40 W\n'), /could be a node/);
    assert.equal(
      performed({ t: '1 64 R\n3 0x80 W\n' }, 't', { format: 'ramulator-cpu' }),
      '0 r 40, 0 w 80',
    );
  });

  it("gets a warning if its third column is unlike Dinero's sizes", () => {
    for (const t of ['R 0x40 1\nW 0x40 3\n', '0 0x40 0\n1 0x40 1\n', '0 1 0x1000\n']) {
      assert.match(messagesAbout(t).join(), /third column is left out/);
      assert.deepEqual(messagesAbout(t, { format: 'dinero' }), []);
    }
    assert.deepEqual(messagesAbout('r 40 1\nw 80 8\n'), []);
  });

  it('gets a warning if its addresses look decimal, until their base is stated', () => {
    const t = 'W 3200000040\nR 3200000060\nR 3200000000\n';
    assert.match(messagesAbout(t)[0], /hexadecimal letter.*addressBase: 10/);
    assert.deepEqual(messagesAbout(t, { addressBase: 16 }), []);
    const { total, trace } = runTrace(t, { addressBase: 10 });
    assert.deepEqual([total.readMisses + total.writeMisses, trace.addressBase], [1, 10]);
  });

  it('has decimal addresses of up to 64 bits', () => {
    const read = (address) => performed({ t: `r ${address}` }, 't', { addressBase: 10 });
    assert.equal(read(2n ** 64n - 4n), '0 r fffffffffffffffc');
    assert.throws(() => read(2n ** 64n), /at most 64 bits/);
    assert.throws(() => read('12ab'), /in decimal/);
  });

  it('gets a warning that names the flag which its tool lacked', () => {
    for (const t of ['==1== Lackey\n==1== Counted 1 call\n', '==1== Lackey\nSB 004014f0\n'])
      assert.match(messagesAbout(t)[0], /--trace-mem=yes/);
    assert.match(messagesAbout(GEM5.split('\n')[1])[0], /no 'Seq Begin' lines/);
    assert.deepEqual(messagesAbout('# nothing\n'), ['This trace is empty.']);
  });

  it("does not lose a spoilt request of gem5's among its other lines", () => {
    for (const spoilt of [
      GEM5.replace('130   1', '130\u00a0\u00a01'),
      GEM5.replace('130', '\x1b[1m130'),
    ])
      assert.throws(
        () => runTrace(spoilt),
        ({ place }) => place.line === 5,
      );
  });

  it('is recognised after any length of comments', () =>
    assert.equal(performed({ t: `${'# a comment\n'.repeat(9999)}1 w 40` }), '1 w 40'));

  it('has its format named in the message about a bad line', () =>
    assert.throws(() => runTrace('0 1a0\n7 1b0\n'), /Dinero label.*recognised as dinero/));
});

describe('the account of a trace', () => {
  it('covers every line and column', () => {
    const accountOf = (t, keys) => {
      const { format, addressBase, lines, leftOut } = runTrace(t, keys).trace;
      return [format, addressBase, lines, leftOut.lines, leftOut.columns];
    };
    assert.deepEqual(accountOf('# a\n\n0 r 40\r\n \n'), [
      'ncsu',
      16,
      4,
      { blank: 2, comment: 1 },
      [],
    ]);
    assert.deepEqual(accountOf(GEM5), ['gem5', 16, 5, { protocolEvent: 3 }, ['tick']]);
    assert.deepEqual(accountOf('==1== L\nSB 4f0\nI  4f0,2\nI  4f2,2\n M 10,4\n'), [
      'lackey',
      16,
      5,
      { instructionFetch: 2, superblock: 1, toolMessage: 1 },
      ['size'],
    ]);
    assert.deepEqual(accountOf('i 4f0 4\nr 40 4 why\n'), [
      'dinero',
      16,
      2,
      { instructionFetch: 1 },
      ['size', 'comment'],
    ]);
    assert.deepEqual(accountOf('0x4f0: R 0x40 4 0x1\n'), [
      'pin',
      16,
      1,
      {},
      ['instructionAddress', 'size', 'value'],
    ]);
    assert.deepEqual(accountOf('0 0x40\n2 0x1b\n'), ['nus', 16, 2, { computation: 1 }, []]);
    assert.deepEqual(accountOf('0 0x40\n2 0x1b\n', { timing: 'timed' }), ['nus', 16, 2, {}, []]);
    assert.deepEqual(accountOf(RAMULATOR), ['ramulator-cpu', 10, 6, {}, ['computeCycles']]);
  });

  it("is in the report, with the files that are no node's", () => {
    const folder = folderWith({
      'p0.t': 'i 4f0 4\nr 40 4\n',
      'p1.t': '# a\nw 40 4\n',
      config: '2',
    });
    assert.deepEqual(runReport(simulateWell(scenarioFor(folder))).slice(1, 3), [
      'Trace: 4 lines in 2 files, recognised as dinero, with hexadecimal addresses.',
      "Left out: 1 comment, 1 instruction fetch; the column 'size'; the file 'config'.",
    ]);
  });

  it("gives a cycle to each of Ramulator's other instructions", () => {
    const cycles = (t) => runTrace(t, { timing: 'timed', format: 'ramulator-cpu' }).time.cycles;
    assert.equal(cycles('70 4096 8192\n5 4096\n') - cycles('0 4096 8192\n0 4096\n'), 75);
  });
});

describe("Dinero's cache maintenance", () => {
  const MACHINES = [
    { protocol: 'mesi' },
    { protocol: 'mesi', timing: 'timed' },
    { protocol: 'fullmap' },
    { protocol: 'fullmap', timing: 'timed' },
  ];
  /** Reads, misses and write-backs, which must be the same on each machine. */
  const counts = (lines, expected) => {
    for (const machine of MACHINES) {
      const t = lines.replaceAll(', ', '\n');
      const { total } = simulateWell({ ...scenarioFor('t'), ...machine }, { t });
      assert.deepEqual(
        [total.reads, total.readMisses + total.writeMisses, total.writebacks],
        expected,
      );
    }
  };

  it('invalidates one block', () => {
    counts('r 1000 4, v 1000 4, r 1000 4, m 2000 4', [3, 3, 0]);
    counts('0 1000, 0 2000, 5 1000, 5 3000, 0 1000, 0 2000', [4, 3, 0]);
  });

  it('invalidates the whole cache, and keeps what was written', () =>
    counts('w 1000 4, r 2000 4, v 0 0, r 1000 4, r 2000 4', [3, 4, 1]));

  it('copies back a dirty block once, and keeps it', () => {
    counts('1 1000, 1 2000, 4 1000, 4 1000, 0 1000', [1, 2, 1]);
    counts('w 1000 4, w 2000 4, r 3000 4, c 0 0, r 1000 4', [2, 3, 2]);
    counts('w 1000 4, c 1000 4, v 1000 4', [0, 1, 1]);
    counts('w 1000 4, c 1000 4, w 1000 4, v 1000 4', [0, 1, 2]);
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
