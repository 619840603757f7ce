import assert from 'node:assert/strict';
import { join } from 'node:path';
import { folderWith } from '../support/paths';
import { simulate } from '../support/simulate';
import { messagesAbout, performed, runTrace } from '../support/traces';

const IN_ORDER = { columns: ['operation', 'address', 'node'] };
const BY_HEADING = { columns: { operation: 'op', address: 'addr', node: 'cœur' } };
const TABLE = 'op,addr,cœur\nR,0x40,0\nW,0x1a0,3\n';

describe('a trace whose columns are named', () => {
  const read = (t, keys) => performed({ t }, 't', keys);

  it('runs on the nodes that it names, timed or not', () => {
    for (const timing of ['atomic', 'timed']) {
      const { nodes } = runTrace('R 0x40 0\nW 0x40 1\nR 0x40 2\nW 0x40 3\n', {
        ...IN_ORDER,
        timing,
      });
      assert.deepEqual(
        nodes.map(({ reads, writes }) => [reads, writes]),
        [
          [1, 0],
          [0, 1],
          [1, 0],
          [0, 1],
        ],
      );
    }
  });

  const FORMS = {
    'with commas': TABLE,
    'with semicolons and decimal commas': TABLE.replaceAll(',', ';').replace(';3', ';3,0'),
    'with tabs': TABLE.replaceAll(',', '\t'),
    'with bars': TABLE.replaceAll(',', ' | '),
    'lined up with blanks': TABLE.replaceAll(',', ' \t\t'),
    'with quotes': TABLE.replace(/[^,\n]+/g, '"$&"'),
    'with titles and empty rows': `Run of 3 May\n,,\n${TABLE},,\n`,
    'with its header as a comment': `# ${TABLE}`,
    'with its header repeated': TABLE.replace('W', 'op,addr,cœur\nW'),
    'with comments': `# made by hand\n${TABLE.replace(',0\n', ',0 # cold\n')}`,
    'in capitals, with CRLF and a byte-order mark': `\ufeff${TABLE.toUpperCase().replaceAll('\n', '\r\n')}`,
  };
  for (const [name, t] of Object.entries(FORMS))
    it(`may be saved ${name}`, () => {
      for (const keys of [IN_ORDER, BY_HEADING]) assert.equal(read(t, keys), '0 r 40, 3 w 1a0');
    });

  it('may be text with punctuation, and threads of any name', () => {
    const t = 'cpu=b7 LD [0x40]\ncpu=a2 ST [0x80]\ncpu=b7 ST [0x40]\n';
    const keys = { columns: ['skip', 'thread', 'operation', 'address'] };
    assert.equal(read(t, keys), '0 r 40, 1 w 80, 0 w 40');
    assert.equal(runTrace(t, keys).trace.threads, 2);
  });

  it('may be only addresses, in a file for each node', () =>
    assert.equal(
      performed({ p0: '64\n128\n', p1: '0x40\n' }, '.', { columns: ['address'], addressBase: 10 }),
      '0 r 40, 1 r 40, 0 r 80',
    ));

  it('takes its own words for operations, and says what it left out', () => {
    const t = '\tnote\tkind\taddr\n0\t"a\tb"\t1\t4096\n1\t\t2\t12\n2\tdéjà\t0\t4100\n';
    const keys = {
      columns: { operation: 'kind', address: 'addr' },
      operations: { read: [0], write: [1], skip: [2] },
      addressBase: 10,
    };
    assert.equal(read(t, keys), '0 w 1000, 0 r 1004');
    assert.deepEqual(JSON.parse(JSON.stringify(runTrace(t, keys).trace)), {
      format: 'columns',
      isRecognised: false,
      addressBase: 10,
      files: 1,
      lines: 4,
      leftOut: {
        lines: { header: 1, otherOperation: 1 },
        columns: ['column 1', 'note'],
        files: [],
      },
    });
  });

  it('computes before a reference', () => {
    const keys = { columns: ['computeCycles', 'address', 'node'], timing: 'timed' };
    const cycles = (t) => runTrace(t, keys).time.cycles;
    assert.equal(cycles('70 a0 1\n5 a0 1\n') - cycles('0 a0 1\n0 a0 1\n'), 75);
  });

  it('gets a warning if its addresses look decimal', () =>
    assert.match(messagesAbout('R 4096 0\n', IN_ORDER)[0], /addressBase: 10/));

  it('refuses a bad row, with its place', () => {
    for (const [row, column, message] of [
      ['X,0x40,0', 1, /operation 'X' is not.*operations:/],
      ['#N/A,0x40,0', 1, /operation '#N\/A'/],
      ['R,NA,0', 3, /address in hexadecimal, not 'NA'/],
      ['R,1.4E+14,0', 3, /spreadsheet has rounded/],
      ['R,10000000000000000,0', 3, /at most 64 bits/],
      ['R,,0', 3, /no address in column 2/],
      ['R,0x40', 1, /no node in column 3/],
      ['R,0x40,cpu1', 8, /whole number, not 'cpu1'.*thread/],
      ['R,0x40,4', 8, /no node 4/],
      ['R,1,024,0', 1, /4 cells, and the header has 3/],
    ])
      assert.throws(() => runTrace(TABLE + row, BY_HEADING), {
        message,
        place: { file: '/nowhere/t', line: 4, column },
      });
  });

  it('does not take two threads for one when UTF-16 hides their names', () => {
    const runSaved = (encoding) => {
      const t = Buffer.from('\ufeffдва,0x40\nтри,0x80\nÿ,0xc0\n', encoding);
      const file = join(folderWith({ t }), 't');
      return simulate({ workload: { kind: 'trace', file, columns: ['thread', 'address'] } });
    };
    assert.equal(runSaved('utf8').trace.threads, 3);
    assert.throws(() => runSaved('utf16le'), /Save the trace as UTF-8/);
  });

  it('may name a million threads, and no more', function () {
    this.timeout(60_000);
    const t = Array.from({ length: 1_000_001 }, (_, at) => `${at},0\n`).join('');
    assert.throws(() => runTrace(t, { columns: ['thread', 'address'], timing: 'atomic' }), {
      message: /at most 1,000,000 threads/,
      place: { file: '/nowhere/t', line: 1_000_001, column: 1 },
    });
  });

  it('does not fill an empty cell from the next column', () =>
    assert.throws(
      () => runTrace('R,40,8\nR,,8\n', { columns: ['operation', 'address', 'skip'] }),
      /no address in column 2/,
    ));

  it('does not take a bad first row for a header', () => {
    for (const row of ['X,??,0', 'R,??,0', 'R,??'])
      assert.throws(
        () => runTrace(`${row}\nR,0x40,0\n`, IN_ORDER),
        ({ place }) => place.line === 1,
      );
  });

  it('refuses a header that lacks a column, or has it twice', () => {
    assert.throws(
      () => runTrace(TABLE.replace('addr', 'adr'), BY_HEADING),
      /no column 'addr'.*'adr'/,
    );
    assert.throws(() => runTrace('R,0x40,0\n', BY_HEADING), /list the columns in order/);
    assert.throws(() => runTrace(`op,${TABLE}`, BY_HEADING), /two columns called 'op'/);
  });

  it('needs settings that agree', () => {
    for (const [keys, message] of [
      [{ columns: ['node'] }, /must be the address/],
      [{ columns: ['address', 'core'] }, /address, operation, node, thread, computeCycles or skip/],
      [{ columns: { address: 'a', nod: 'b' } }, /Did you mean 'node'/],
      [{ columns: ['address', 'address'] }, /Only one column/],
      [{ columns: ['address', 'node', 'thread'] }, /not both/],
      [{ columns: { address: 'a', node: 'A' } }, /named twice/],
      [{ ...IN_ORDER, format: 'pin' }, /not both/],
      [{ operations: { read: [0] } }, /needs 'columns'/],
      [{ ...IN_ORDER, operations: { read: [0], write: ['0'] } }, /listed twice/],
      [{ addressBase: 8 }, /10 or 16/],
    ])
      assert.match(messagesAbout(TABLE, keys)[0], message);
  });
});
