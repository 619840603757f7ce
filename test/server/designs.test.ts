import assert from 'node:assert/strict';
import { designScope, typesFor } from '../../compiler/designs/intrinsics';
import { HOOKS } from '../../compiler/designs/roles';
import { BUILTIN_HELP } from '../../server/language/protocols/builtin-help';
import { DESIGN_HELP } from '../../server/language/protocols/design-help';
import { interleavingText } from '../../sim-core/verification/design-report';
import { Session } from '../support/debug-client';
import { checkedDesign, libraryDesign, ringWith } from '../support/designs';
import { LanguageClient } from '../support/language-client';
import { edit, lineOf } from '../support/simulate';

const RING = libraryDesign('simple-ring');

describe('a design in the language server', () => {
  let client;
  before(async () => (client = await new LanguageClient().start()));
  after(() => client.stop());
  const labels = async (declarations) =>
    (await client.completions(ringWith(declarations))).map(({ label }) => label);

  it('has help on every built-in', () => {
    const shape = { blockWords: 4, packetWords: 4, processes: 1, memoryCycles: 1 };
    const scope = designScope(shape, typesFor(shape));
    const names = ['value', 'routine', 'type'].flatMap((space) =>
      scope.visible(space).map(({ name }) => name),
    );
    assert.deepEqual(
      [...names, ...Object.keys(HOOKS)].filter(
        (name) => !DESIGN_HELP.has(name) && !BUILTIN_HELP.has(name),
      ),
      [],
    );
  });

  it('completes what can stand at the cursor', async () => {
    const beginnings = await labels('‸');
    assert.ok(
      ['Shared', 'Device', 'Start'].every((it) => beginnings.includes(it)) &&
        !beginnings.includes('Send') &&
        !beginnings.includes('Message'),
    );
    assert.deepEqual(await labels('On ‸'), ['Load', 'Store', 'Snoop', 'Evict', 'Arrival']);
    assert.deepEqual(await labels('Register bell : INT;\nOn Store ‸'), ['bell']);
    assert.deepEqual(await labels('Shared x : INT ‸'), ['Aligned', 'Uncached', 'In']);
    assert.deepEqual(await labels('Device D\nBegin\nAwait(outgoing[0].‸\nEnd;'), [
      'isFull',
      'packet',
    ]);
    const statements = await labels('Device D\nBegin\n‸\nEnd;');
    assert.ok(
      statements.includes('Fence') &&
        statements.includes('Transmit') &&
        !statements.includes('Suspend') &&
        !statements.includes('SendData'),
    );
  });

  it('explains, finds and renames', async () => {
    const text = (use) =>
      ringWith(
        `Register bell : INT; -- Rung by the driver.\nOn Store ${use} Begin Print("%d", bell); End;`,
      );
    assert.match(
      (await client.at('hover', text('be‸ll'))).contents.value,
      /Register bell : INT[^]*Rung by the driver/,
    );
    assert.match(
      (await client.at('hover', ringWith('Device D Begin Fen‸ce; End;'))).contents.value,
      /visible to all/,
    );
    assert.match(
      (await client.at('hover', ringWith('').replace(/Interface (\w)/, 'Interface $1‸'))).contents
        .value,
      /Interface \w+/,
    );
    assert.equal(
      (await client.at('references', text('be‸ll'), { context: { includeDeclaration: true } }))
        .length,
      3,
    );
    const { changes } = await client.at('rename', text('be‸ll'), { newName: 'kick' });
    assert.equal(
      client.edited(changes[client.uri('p.tea')]),
      text('bell').replaceAll('bell', 'kick'),
    );
    await assert.rejects(
      client.at('rename', ringWith('Procedure Sta‸rt Begin End;'), { newName: 'Go' }),
      /calls 'Start' by that name/,
    );
  });

  it('answers every request wherever the typing has stopped', async () => {
    const text = libraryDesign('dispatch-register');
    for (let cut = 200; cut < text.length; cut += 41) {
      await client.type('p.tea', text.slice(0, cut));
      const position = client.document('p.tea').positionAt(cut);
      for (const feature of [
        'completion',
        'hover',
        'signatureHelp',
        'semanticTokens/full',
        'documentSymbol',
        'codeLens',
      ])
        await assert.doesNotReject(client.ask(feature, 'p.tea', { position }));
    }
  });

  it('runs from its lens, with figures on its lines and a warning on a shared block', async () => {
    await client.type('r.tea', RING);
    const protocolUri = client.uri('r.tea');
    assert.deepEqual(
      (await client.ask('codeLens', 'r.tea')).map(({ command }) => command.title),
      ['▶ Run…', 'Debug…', 'Verify'],
    );
    const choices = await client.connection.sendRequest('teapot/runChoices', {
      protocolUri,
      scenarioUris: [],
    });
    assert.ok(
      choices.some(({ label }) => label === 'stache-over-ni.scenario.yaml') &&
        !choices.some(({ label }) => label === 'migratory'),
    );
    assert.equal(
      (await client.run(choices.find(({ label }) => label === 'round-trip').target)).outcome,
      'passed',
    );

    // 400 round trips are 800 packets, each stored by a driver and by a device. A flag and 18 words take two blocks.
    await client.type('r.tea', `-- One line more.\n${RING}`);
    const hint = (await client.hints('r.tea')).find(
      ({ position }) => position.line === lineOf(RING, 'slot.packet := packet'),
    );
    assert.equal(hint.label, '1,600× · 3,200 missed · 3,200 bus · stale');
    await client.type('r.tea', RING);
    assert.deepEqual(
      (await client.diagnostics('r.tea')).map(({ code, severity }) => [code, severity]),
      [
        ['shared-block', 2],
        ['shared-block', 2],
      ],
    );
  });

  it('keeps a failure until a model as weak has passed, and then dims needless fences', async () => {
    const verify = async (text, memory) => {
      await client.type('v.tea', text);
      const { outcome } = await client.connection.sendRequest('teapot/verify', {
        uri: client.uri('v.tea'),
        memory,
      });
      await client.type('v.tea', text);
      return [outcome, ...(await client.diagnostics('v.tea')).map(({ code }) => code)];
    };
    const unfenced = edit(RING, 'Put', 'Fence;', '');
    assert.deepEqual(await verify(unfenced, 'pso'), ['failed', 'lost-data']);
    assert.deepEqual(await verify(unfenced, 'tso'), ['passed', 'lost-data']);
    assert.deepEqual(await verify(RING, 'pso'), ['passed']);
    assert.deepEqual(await verify(RING, 'tso'), ['passed', 'unneeded-fence']);
  });
});

describe('a design in the debugger', () => {
  let session;
  beforeEach(() => (session = new Session()));
  afterEach(() => session.stop());
  const line = (part) => lineOf(RING, part);
  const start = () =>
    session.start({
      'r.tea': RING,
      'a.scenario.yaml':
        'machine: { nodes: 2, ni: { design: r.tea } }\nworkload: { kind: stream, messages: 4, payloadBytes: 8 }',
    });

  it('steps through the driver across its misses, both ways, with its variables', async () => {
    await start();
    await session.breakAt('r.tea', { line: line('Put(outgoing'), condition: 'sent = 1' });
    assert.equal(await session.begin(), line('Put(outgoing'));
    assert.equal(await session.move('stepIn'), line('slot.packet := packet'));
    assert.deepEqual(
      session.frames.map(({ name }) => name),
      ['Put', 'Send'],
    );
    assert.equal(await session.move('next'), line('Fence;'));
    assert.equal(await session.move('next'), line('slot.isFull := True'));
    assert.equal(await session.evaluate('slot.isFull'), 'False');
    assert.equal(await session.evaluate('outgoing[1].packet[1]'), '2');
    assert.equal(await session.move('next'), line('next := (next + 1)'));
    assert.match((await session.scope('Locals')).slot, /^\(isFull True/);
    assert.equal((await session.scope('Registers and variables')).sent, '1');
    assert.match(
      (await session.view('queues', ['Node 0', 'Sending', 'outgoing']))[1],
      /^\[1\]: processor: Owned ×1, device's send cache: Shared ×1 · \(isFull True/,
    );
    assert.equal(await session.move('stepBack'), line('slot.isFull := True'));
    assert.equal(await session.evaluate('slot.isFull'), 'False');
  });

  it("steps into the bus protocol from a device's access, and shows where each thread is", async () => {
    await start();
    await session.breakAt('r.tea', { line: line('slot.isFull := False') });
    await session.begin();
    const { threads } = await session.ask('threads');
    assert.equal(
      threads.find(({ id }) => id === session.stopped.threadId).name,
      'Node 0 device: Sending',
    );
    const receiving = threads.find(({ name }) => name === 'Node 0 device: Receiving');
    assert.equal(
      (await session.ask('stackTrace', { threadId: receiving.id })).stackFrames[0].line,
      line('Put(incoming'),
    );
    await session.move('stepIn');
    assert.match(
      session.frames.map(({ name }) => name).join(),
      /^Shared\.WR_RO_FAULT.*,Take,Sending$/,
    );
  });

  it('shows a counterexample in the source, with what sits in the store buffer', async () => {
    const unfenced = edit(RING, 'Put', 'Fence;', '');
    const scenario = interleavingText(
      { design: 'r.tea', constants: {} },
      checkedDesign(unfenced, { memory: 'pso' }),
    );
    await session.start({ 'r.tea': unfenced, 'a.scenario.yaml': scenario });
    await session.begin();
    assert.equal(session.stopped.description, 'lost-data');
    while (!/ahead of/.test(session.frames[0].name) || !/isFull/.test(session.frames[0].name))
      await session.move('stepBack');
    assert.equal(session.frames[0].line, line('slot.isFull := True'));
    assert.match(
      (await session.scope('Store buffers'))['Store buffer of the driver'],
      /outgoing\[0\]\.packet/,
    );
    assert.ok(
      (await session.view('queues')).some((row) =>
        /^Store buffer of the driver: outgoing/.test(row),
      ),
    );
  });
});
