import fc from 'fast-check';
import { zipSync } from 'fflate';
import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { generateC } from '../compiler/backends/c/generate';
import { generateDot } from '../compiler/backends/dot';
import { generateMurphi } from '../compiler/backends/murphi/generate';
import { compile } from '../compiler/compile';
import { format } from '../compiler/format/format';
import { SourceFile } from '../compiler/source';
import { allDiagnostics } from '../compiler/warnings/warnings';
import { completionsAt } from '../server/language/protocols/completion';
import { outline } from '../server/language/protocols/outline';
import { semanticTokens } from '../server/language/protocols/semantic-tokens';
import { signatureHelpAt } from '../server/language/protocols/signature-help';
import { Workspace } from '../server/language/workspace';
import { checkScenario } from '../sim-core/check-scenario';
import { Debugger } from '../sim-core/debug/debugger';
import { EvaluationError } from '../sim-core/debug/evaluation';
import { Watch } from '../sim-core/debug/watch';
import { importResolver } from '../sim-core/host/library';
import { readRows } from '../sim-core/host/node-csv';
import { NodeFiles } from '../sim-core/host/node-files';
import { InputError } from '../sim-core/input-error';
import { LitmusSuite } from '../sim-core/litmus/suite';
import { Halt } from '../sim-core/model/halt';
import { run, Simulation } from '../sim-core/run';
import { Plan } from '../sim-core/sweep/plan';
import { interleavingText } from '../sim-core/verification/design-report';
import { checkedDesign, libraryDesign } from './support/designs';
import { csvLog, GEM5_ROUND, gem5Log } from './support/logs';
import { folderWith, LIBRARY } from './support/paths';
import {
  accesses,
  experimentOf,
  libraryProtocol,
  libraryScenario,
  preparation,
} from './support/simulate';

const SETTINGS = {
  seed: 1,
  numRuns: Number(process.env.TEAPOT_PROPERTY_RUNS ?? 150),
  endOnFailure: true,
};
/** For the kinds of file whose every run compiles or explores something. */
const FEWER = { ...SETTINGS, numRuns: Math.ceil(SETTINGS.numRuns / 3) };
const YAML_STRAYS = ['[', '{', ': ', '- ', '0', '1', '-1', '255', '1e99', 'null', '__proto__'];
const files = new NodeFiles(LIBRARY);
const libraryText = (path) => readFileSync(join(LIBRARY, path), 'utf8');
const namesIn = (folder) => readdirSync(join(LIBRARY, folder)).map((it) => it.split('.')[0]);

/** A sample in which a few words have been cut, swapped for others of its own, or replaced with `strays`. */
function damaged(samples, strays) {
  const place = fc.noBias(fc.nat());
  const damage = fc.tuple(
    place,
    fc.constantFrom(0, 1, 1, 1, 2, 9),
    fc.oneof(place, fc.constantFrom('', ...strays)),
  );
  return fc
    .tuple(fc.constantFrom(...samples), fc.array(damage, { minLength: 1, maxLength: 3 }))
    .map(([sample, damages]) => {
      const words = sample.match(/\w+\s*|\W\s*/g);
      for (const [at, length, put] of damages)
        words.splice(
          at % words.length,
          length,
          typeof put === 'string' ? put : words[put % words.length],
        );
      return words.join('');
    });
}

function assertInside(diagnostics) {
  for (const { span, fixes = [] } of diagnostics)
    for (const { start, end, file } of [
      span,
      ...fixes.flatMap((it) => it.edits.map((edit) => edit.span)),
    ])
      assert.ok(0 <= start && start <= end && end <= file.text.length + 1);
}

async function mayRefuse(action, ...refusals) {
  try {
    await action();
  } catch (error) {
    if (!refusals.some((it) => error instanceof it)) throw error;
    assert.doesNotMatch(error.message, /undefined|NaN|\[object /);
  }
}

function startRun({ experiment }) {
  return mayRefuse(
    () => experiment && new Simulation(experiment).machine.advance(2000),
    Halt,
    InputError,
  );
}

function runLitmus(text, protocol) {
  return new LitmusSuite(
    new NodeFiles(LIBRARY, new Map([['/nowhere/t.litmus', text]])),
    { protocol: join(LIBRARY, protocol), constants: {} },
    { memory: 'tso', maxStates: 2000 },
  ).run('/nowhere/t.litmus');
}

describe('Damaged input gives a result or a refusal, never a crash', function () {
  this.timeout(400 * SETTINGS.numRuns);

  it('in a protocol', () => {
    const samples = namesIn('protocols').map((it) => libraryProtocol(it).replace(/--.*/g, ''));
    const strays = [
      '(',
      'End;',
      'Begin ',
      '"',
      '/*',
      'If ',
      '{',
      'State ',
      '§',
      '0',
      '-1',
      '99999999999',
      'NoNode',
      'Var ',
    ];
    return fc.assert(
      fc.asyncProperty(damaged(samples, strays), fc.noBias(fc.nat()), async (text, place) => {
        const file = new SourceFile('p.tea', text);
        const compilation = compile(file, { resolveImport: importResolver(files) });
        assertInside(allDiagnostics(compilation));
        outline(compilation.tree);
        semanticTokens(compilation);
        completionsAt(new Workspace(LIBRARY), compilation, place % text.length);
        signatureHelpAt(compilation, place % text.length);
        const { program } = compilation;
        if (program === undefined) return;
        format(file);
        generateDot(program);
        generateC(program, '');
        if (!program.isInterleaved)
          generateMurphi(program, { nodes: 2, blocks: 1, reorder: 0, queueBound: 4 });
        const machine = { nodes: 4, cache: { bytes: 256 } };
        await startRun(
          preparation(
            { protocol: 'p.tea', machine, workload: { kind: 'random' } },
            { 'p.tea': text },
          ),
        );
      }),
      SETTINGS,
    );
  });

  it('in a scenario', () => {
    const samples = namesIn('scenarios').map((it) => libraryScenario(it).replace(/#.*/g, ''));
    const strays = [
      '[',
      '{',
      ': ',
      '- ',
      '&a ',
      '*a ',
      '!x ',
      '? ',
      '"',
      '\t',
      '\n---\n',
      '0',
      '1',
      '-1',
      '1e99',
      '.nan',
      'null',
      '__proto__',
    ];
    return fc.assert(
      fc.asyncProperty(damaged(samples, strays), async (text) => {
        assertInside(checkScenario(new SourceFile('s.scenario.yaml', text), files));
        await startRun(preparation(text));
      }),
      SETTINGS,
    );
  });

  it('in a trace, or in its compression', () => {
    const samples = [
      '0 r 40\n1 w 0x80\n# end\n',
      '0 0x40\n2 0x1b\n1 0x80\n',
      '0x400810: R 0x40; TID: 14030\n0x4007b0: W 0x80; TID: 7\n',
      '==12== Lackey\nI  004005b6,5\n L 10,1\n M 20,4\n',
      'r 40 4\nw 80 4\nc 80 4\nv 0 0\nm 40 4\n',
      '13 4096\n0 16384 20480\n',
      '0x12345680 R\n0x4cbd56c0 W\n',
      '0x400810: R 0x602040 8 0x1\n0x4007b0: W (nil) 4 0\n',
      '100 0 Seq Begin > [0x1004, line 0x1000] LD\n101 0 L1Cache Load I>IS [0x1000, line 0x1000]\n',
    ];
    const packings = fc.constantFrom(
      (it) => it,
      gzipSync,
      (it) => zipSync({ a: it }, { mtime: '2000-01-01' }),
    );
    const flip = fc.option(fc.tuple(fc.noBias(fc.nat()), fc.nat(255)), { freq: 2 });
    return fc.assert(
      fc.asyncProperty(
        damaged(samples, ['\0', '\r', 'f'.repeat(20), '-', 'é']),
        packings,
        flip,
        (text, pack, flipped) => {
          const t = pack(Buffer.from(text));
          if (flipped && t.length > 0) t[flipped[0] % t.length] = flipped[1];
          const file = join(folderWith({ t }), 't');
          const { experiment } = preparation({
            protocol: 'msi',
            workload: { kind: 'trace', file },
          });
          return mayRefuse(
            () => assert.equal(experiment && run(experiment).failure, undefined),
            InputError,
          );
        },
      ),
      SETTINGS,
    );
  });

  it('in a trace whose columns are named', () =>
    fc.assert(
      fc.asyncProperty(
        damaged(['op,addr,cpu\nR,0x40,0\n"W",80,1\n'], ['"', ';', '\t', '#', '\0', 'é', '-1']),
        fc.constantFrom(['operation', 'address', 'node'], { address: 'addr', thread: 'cpu' }),
        (t, columns) => {
          const workload = { kind: 'trace', file: 't', columns };
          const { experiment } = preparation({ protocol: 'msi', workload }, { t });
          return mayRefuse(() => assert.equal(run(experiment).failure, undefined), InputError);
        },
      ),
      SETTINGS,
    ));

  it('in a message log', () => {
    const sample = 'node,role,block,sender,type\n0,directory,0x40,1,GET\n1,cache,0x40,0,"DATA"\n';
    return fc.assert(
      fc.asyncProperty(
        damaged([sample], ['"', ';', '\0', '\r', '-1', '1e99', '__proto__']),
        (text) =>
          mayRefuse(async () => {
            const log = csvLog();
            const source = files.open(join(folderWith({ 'log.csv': text }), 'log.csv'));
            await readRows(source, 5, (cells, line) => log.addRow(cells, line));
            log.result(64);
          }, InputError),
      ),
      SETTINGS,
    );
  });

  it("in an interface's design", () => {
    const samples = ['simple-ring', 'inline-ring', 'uncached-fifo', 'descriptor-ring'].map((name) =>
      libraryDesign(name).replace(/--.*/g, ''),
    );
    const strays = ['(', 'End;', 'Fence;', 'Await', 'Shared ', 'Device ', '0', '-1', '99999999999'];
    return fc.assert(
      fc.asyncProperty(damaged(samples, strays), async (text) => {
        const file = new SourceFile('d.tea', text);
        const compilation = compile(file, { resolveImport: importResolver(files) });
        assertInside(allDiagnostics(compilation));
        outline(compilation.tree);
        semanticTokens(compilation);
        if (compilation.design === undefined) return;
        format(file);
        await mayRefuse(() => checkedDesign(text, { messages: 1, maxStates: 200 }), InputError);
        const machine = { nodes: 2, ni: { design: 'd.tea' } };
        const workload = { kind: 'stream', messages: 2, payloadBytes: 8 };
        await startRun(preparation({ machine, workload }, { 'd.tea': text }));
      }),
      SETTINGS,
    );
  });

  it('in a litmus test that is run', () => {
    const samples = ['sb', 'mp-fenced', 'coww'].map((name) => libraryText(`litmus/${name}.litmus`));
    const strays = ['|', ';', '(*', '~', 'xchgl ', 'z', '1073741824', '__proto__'];
    return fc.assert(
      fc.asyncProperty(damaged(samples, strays), (text) =>
        mayRefuse(() => runLitmus(text, 'protocols/msi.tea'), InputError),
      ),
      SETTINGS,
    );
  });

  it('in the saved counterexample of a design, or of a litmus test', () => {
    const design = libraryDesign('simple-ring').replace('Fence;', '');
    const verification = checkedDesign(design, { memory: 'pso', messages: 1 });
    const samples = [
      interleavingText({ design: 'd.tea', constants: {} }, verification),
      runLitmus(libraryText('litmus/mp.litmus'), 'examples/unacknowledged-write.tea').witness,
    ].map((text) => text.replace(/#.*/g, ''));
    return fc.assert(
      fc.asyncProperty(damaged(samples, YAML_STRAYS), (text) => {
        const { experiment, scenarioDiagnostics } = preparation(text, { 'd.tea': design });
        assertInside(scenarioDiagnostics);
        return mayRefuse(() => experiment && run(experiment), InputError);
      }),
      FEWER,
    );
  });

  it('in a study', () => {
    const samples = ['table-6-5', 'lilja-updates', 'gupta-coarse-vector'].map((name) =>
      libraryText(`studies/${name}.scenario.yaml`).replace(/#.*/g, ''),
    );
    return fc.assert(
      fc.property(damaged(samples, YAML_STRAYS), (text) => {
        const file = new SourceFile('s.scenario.yaml', text);
        assertInside(new Plan(file, files).diagnostics);
        assertInside(checkScenario(file, files));
      }),
      FEWER,
    );
  });

  it("in gem5's log", () =>
    fc.assert(
      fc.asyncProperty(
        damaged([GEM5_ROUND.repeat(2)], ['>', '[', '\0', '\r', '9'.repeat(400), '__proto__']),
        (text) => mayRefuse(() => gem5Log(text), InputError),
      ),
      SETTINGS,
    ));

  it("in a predictor's code", () => {
    const sample = libraryText('predictors/two-level.predictor.ts').replace(/\/\/.*/g, '');
    return fc.assert(
      fc.property(
        damaged([sample], ['(', '`', 'null', '-1', '1.5', 'throw 1;', 'async ']),
        (code) => {
          try {
            gem5Log(GEM5_ROUND.repeat(3), code);
          } catch (error) {
            // JavaScript's own messages may say 'undefined', which `mayRefuse` forbids.
            if (!(error instanceof InputError)) throw error;
          }
        },
      ),
      SETTINGS,
    );
  });

  it('in a watch', () => {
    const debuggee = new Debugger(experimentOf({ workload: accesses('1 r 0x40') }));
    for (const journey = debuggee.move('in'); !journey.next().done;);
    const samples = [
      'src = HomeNode(id) And Cycle / 2 > Block % 3',
      'Not Contains(sharers, src) Or Count(sharers) + 1 = -MyNode',
    ];
    return fc.assert(
      fc.asyncProperty(damaged(samples, ['0', '[', '"', 'NoNode', 'info', 'Send']), (text) =>
        mayRefuse(() => new Watch(text).itemIn(debuggee.frames[0], 0), EvaluationError),
      ),
      SETTINGS,
    );
  });
});
