/** Inputs that are past a limit, each with the words that must refuse it. The tests check those, and `limits.ts` the time. */

const HEADER = '(id : ID; Var info : INFO; src : NODE)';

type Parts = Partial<Record<'declarations' | 'body' | 'states', string>>;

/** The declarations are on line 2, and the body of a read fault on line 4. */
function protocolWith({ declarations = '', body = '', states = '' }: Parts): string {
  return [
    'Protocol P Begin State Idle {} Initial Cache; State Memory {} Initial Directory;',
    declarations,
    `End; State P.Memory {} Begin End; State P.Idle {} Begin Message RD_FAULT ${HEADER} Begin`,
    body,
    'End; End;',
    states,
  ].join('\n');
}

export interface Oversized {
  files: Record<string, string>;
  args: string[];
  refusal: RegExp;
}

function each(count: number, line: (at: number) => string, between = '\n'): string {
  return Array.from({ length: count }, (_, at) => line(at)).join(between);
}

function checked(text: string, refusal: RegExp, others = {}): Oversized {
  return { files: { 'p.tea': text, ...others }, args: ['check', 'p.tea'], refusal };
}

function run(scenario: string, refusal: RegExp, others = {}): Oversized {
  return {
    files: { 's.scenario.yaml': scenario, ...others },
    args: ['run', 's.scenario.yaml'],
    refusal,
  };
}

function runProtocol(parts: Parts, refusal: RegExp, nodes = 4): Oversized {
  const scenario = `protocol: p.tea\nmachine: {nodes: ${nodes}}\nworkload: {kind: script, steps: [{node: 1, read: 0}]}`;
  return run(scenario, refusal, { 'p.tea': protocolWith(parts) });
}

const TRACE = 'workload: {kind: trace, file: t.trace}';

export const OVERSIZED: Record<string, () => Oversized> = {
  'a file of 17 MiB': () => checked(' '.repeat(17 << 20), /p\.tea.*at most 16 MiB/),
  'millions of tokens': () =>
    checked(';'.repeat(15e6), /p\.tea:1:1000001: .*at most 1,000,000 words/),
  'a million stray characters': () =>
    checked('@\n'.repeat(999_000), /p\.tea:1000:1: .*Unexpected "@"\.\n$/),
  'a string with no end': () =>
    checked(`"${'a'.repeat(15e6)}`, /p\.tea:1:1: .*string is never closed/),
  'nested brackets': () =>
    checked(
      protocolWith({ body: `Print(${'('.repeat(1e5)}` }),
      /p\.tea:4:\d+: .*more than 200 levels/,
    ),
  'nested statements': () =>
    checked(
      protocolWith({ body: 'If True Then '.repeat(1e5) }),
      /p\.tea:4:\d+: .*more than 200 levels/,
    ),
  'a circle of imports': () =>
    checked('Import "q.tea";', /circle: .*p\.tea → .*q\.tea → .*p\.tea/, {
      'q.tea': 'Import "p.tea";',
    }),
  'a chain of imports': () =>
    checked(
      'Import "0.tea";',
      /nested more than 100 deep/,
      Object.fromEntries(
        Array.from({ length: 200 }, (_, at) => [`${at}.tea`, `Import "${at + 1}.tea";`]),
      ),
    ),
  states: () =>
    checked(
      protocolWith({ declarations: each(1e5, (at) => `State S${at} {};`) }),
      /at most 5,000 states/,
    ),
  messages: () =>
    checked(
      protocolWith({ declarations: each(1e5, (at) => `Message M${at};`) }),
      /at most 5,000 messages/,
    ),
  'shared handlers': () =>
    checked(
      protocolWith({
        states: `State ${each(4000, (at) => `S${at}`, ', ')} {} Begin ${each(4000, (at) => `Message M${at} ${HEADER} Begin End;`)} End;`,
      }),
      /at most 50,000 handlers/,
    ),
  statements: () =>
    checked(protocolWith({ body: 'WakeUp(id);'.repeat(1e5) }), /at most 10,000 statements/),
  suspensions: () =>
    checked(protocolWith({ body: 'Suspend(L, Idle{});'.repeat(4000) }), /at most 100 Suspends/),
  'unknown names': () =>
    checked(
      protocolWith({ declarations: each(19_000, (at) => `Var known${at} : Missing${at};`) }),
      /^(?:.*Unknown type.*\n){1000}$/,
    ),
  'variables that grow with the machine': () =>
    runProtocol(
      { declarations: 'Var cube : Array [NODE] Of Array [NODE] Of Array [NODE] Of INT;' },
      /p\.tea:2:5: .*On 1,024 nodes/,
      1024,
    ),
  'an endless loop': () =>
    runProtocol({ body: 'While True Do End;' }, /p\.tea:4[^]*does not seem to end/),
  'calls that fan out': () =>
    runProtocol(
      {
        declarations: `Procedure F0() Begin End; ${each(60, (at) => `Procedure F${at + 1}() Begin F${at}(); F${at}(); End;`, ' ')}`,
        body: 'F60();',
      },
      /p\.tea:2[^]*does not seem to end/,
    ),
  'a scenario of 15 MB': () =>
    run(`seed: [${'1,'.repeat(7e6)}]`, /s\.scenario\.yaml:1:\d+: .*at most 1,000,000 keys/),
  'nested lists': () => run(`seed: ${'['.repeat(1e5)}`, /yaml:1:\d+: .*more than 100 levels/),
  'a hundred thousand aliases': () =>
    run(`a: &a 1\nb: [${'*a,'.repeat(1e5)}]`, /yaml:2:\d+: .*at most 10,000 aliases/),
  'aliases of aliases': () =>
    run(
      `a0: &a0 1\n${each(30, (at) => `a${at + 1}: &a${at + 1} [${`*a${at},`.repeat(9)}]`)}`,
      /yaml:8:\d+: .*at most 1,000,000 values/,
    ),
  'unknown keys': () =>
    run(
      each(90_000, (at) => `key${at}: 1`),
      /yaml:1:1: .*Unknown key 'key0'/,
    ),
  nodes: () => run('machine: {nodes: 1025}', /'machine\.nodes' must be .* to 1,024/),
  'a cache of a tebibyte': () =>
    run('machine: {cache: {bytes: 1024GiB}}', /'machine\.cache\.bytes' must be .*64GiB/),
  'a long line in a trace': () =>
    run(TRACE, /t\.trace:2:1: .*at most 4,096 bytes/, {
      't.trace': `0 r 0x10\n${'0'.repeat(15e6)}`,
    }),
  'a long row in a log': () => ({
    files: { 'log.csv': `receiver,side,block,sender,type\n"${'0'.repeat(15e6)}` },
    args: ['predict', 'log.csv'],
    refusal: /log\.csv:2:.*at most 65,536 bytes/,
  }),
  'sweep points': () => ({
    files: {
      's.scenario.yaml': `workload: {kind: random}\nsweep:\n${['seed', 'machine.nodes', 'workload.references'].map((key) => `  ${key}: [${each(1000, (at) => `${at + 1}`, ',')}]`).join('\n')}`,
    },
    args: ['sweep', 's.scenario.yaml'],
    refusal: /100,000/,
  }),
};
