import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { verifyParts } from '../../sim-core/verification/verify-parts';
import { KNOWN_BUGS } from '../support/known-bugs';
import { itWithShared, LIBRARY } from '../support/paths';
import { edit, experimentOf, libraryProtocol, simulateWell } from '../support/simulate';
import { HEADER } from '../support/tiny-protocol';
import { verified } from '../support/verify';

const fullmap = libraryProtocol('fullmap');
const declaring = (text, protocol = fullmap) => protocol.replace(/^End;/m, `${text}\nEnd;`);

describe('the model checker', () => {
  itWithShared(
    'contract/migrate.tea',
    "finds an independent checker's counts for Migrate, and its failure nine steps in",
    (path) => {
      const text = readFileSync(path, 'utf8');
      assert.deepEqual(
        [2, 3].map((nodes) => verified(text, { nodes, symmetry: false }).states),
        [3682, 203836],
      );
      const { verdict, trace } = verified(text, { reorder: 1 });
      assert.deepEqual([verdict, trace.length], ['unhandled', 9]);
    },
  );

  for (const name of ['stache', 'fullmap', 'msi', 'mesi', 'moesi', 'dragon']) {
    it(`reaches every handler of ${name} on 3 nodes with reordering`, () => {
      const { verdict, unreachedHandlers } = verified(libraryProtocol(name), {
        nodes: 3,
        reorder: 1,
      });
      assert.deepEqual([verdict, unreachedHandlers], ['ok', []]);
    });
  }

  it("verifies Stache in the Teapot paper's configuration", () =>
    assert.equal(verified(libraryProtocol('stache'), { blocks: 2, reorder: 1 }).verdict, 'ok'));

  it("counts MSI's states on two nodes as a hand calculation does", () =>
    // For each last value: neither, either or both share it; or either has modified it, over either old value.
    assert.equal(verified(libraryProtocol('msi'), { symmetry: false }).states, 2 * (4 + 2 * 2)));

  for (const [title, { verdict, faulty, fixed, options }] of Object.entries(KNOWN_BUGS)) {
    it(`finds ${verdict} in ${title}`, () => {
      const [reduced, full] = [true, false].map((symmetry) =>
        verified(faulty, { ...options, symmetry }),
      );
      assert.deepEqual(
        [reduced.verdict, full.verdict, verified(fixed, options).verdict],
        [verdict, verdict, 'ok'],
      );
      assert.equal(reduced.trace.length, full.trace.length);
      assert.equal(
        reduced.failure.kind,
        verdict,
        'the simulator, replaying the trace, fails in the same way',
      );
    });
  }

  const keepsItsCopy = edit(
    edit(fullmap, 'FullMap.Cache_Shared', 'Blk_Invalidate', 'Blk_No_Change'),
    'FullMap.Cache_Shared',
    'State := Cache_Invalid;',
    '',
  );

  it('finds a writable copy beside another', () => {
    const { verdict, failure } = verified(keepsItsCopy);
    assert.deepEqual([verdict, failure.kind], ['coherence', 'coherence']);
  });

  it('finds a channel that grows without end', () => {
    const chatty = declaring(
      'Operation NUDGE;',
      edit(
        fullmap,
        'FullMap.Cache_Invalid',
        'Message RD_FAULT',
        `Message NUDGE ${HEADER} Begin Send(src, PUT_RO_REQUEST, id); End; Message PUT_RESPONSE ${HEADER} Begin End; Message RD_FAULT`,
      ),
    );
    const { verdict, trace, failure } = verified(chatty, { nodes: 1, queueBound: 2 });
    assert.deepEqual([verdict, failure.kind, trace.length], ['overflow', 'overflow', 3]);
  });

  it("checks a protocol's own invariants", () => {
    const invariant = (test) =>
      declaring(`Invariant Listed Begin For n In AllNodes Do Assert(${test}); End; End;`);
    assert.equal(verified(invariant('TagAt(n) != Tag_Writable Or n = owner')).verdict, 'ok');
    const { verdict, failure } = verified(
      invariant('TagAt(n) = Tag_ReadOnly Or Not Contains(sharers, n)'),
    );
    assert.deepEqual(
      [verdict, failure.description.slice(0, 35)],
      ['coherence', 'The invariant Listed does not hold.'],
    );
  });

  it('explains an invariant that fails before any step, for whichever block it is', () => {
    const text = declaring('Invariant Low Begin Assert(NodeNumber(MyNode) = 0); End;');
    for (const random of [undefined, { walks: 1, seed: 1 }]) {
      const { trace, failure } = verified(text, { blocks: 2, random });
      assert.deepEqual([trace, failure.kind, failure.block], [[], 'coherence', '0x1000']);
    }
  });

  it("shows a livelock's loop, and blames a line in it", () => {
    const { loop, failure } = verified(
      readFileSync(`${LIBRARY}/examples/stolen-offers.tea`, 'utf8'),
    );
    const lines = loop.steps
      .slice(loop.repeatsFrom)
      .flatMap((it) => it.effects.map(({ location }) => location.line));
    assert.ok(lines.length >= 2 && lines.includes(failure.location.line));
  });

  it('searches the widest machine that it accepts, and keeps to its budget', () => {
    const { verdict, states } = verified(fullmap, {
      nodes: 30,
      blocks: 16,
      symmetry: false,
      maxStates: 1,
    });
    // The start, and each node's read and two writes of each block.
    assert.deepEqual([verdict, states], ['incomplete', 1 + 30 * 16 * 3]);
  });

  it('walks a wide machine to a failure that the simulator confirms', () =>
    assert.equal(
      verified(keepsItsCopy, { nodes: 24, queueBound: 48, random: { walks: 20, seed: 1 } }).failure
        .kind,
      'coherence',
    ));

  it('lets a protocol replace the rule of one writer', () => {
    const lax = declaring('Invariant Coherence Begin End;', keepsItsCopy);
    assert.equal(verified(lax).verdict, 'stale-data');
  });

  it("explores a protocol's own operations, which scripts can raise too", () => {
    const text = declaring(
      'Operation CHECK_IN;',
      edit(fullmap, 'FullMap.Cache_Dirty', 'EVICT', 'CHECK_IN, EVICT'),
    );
    assert.ok(!verified(text).unreachedHandlers.some((it) => it.name === 'Cache_Dirty.CHECK_IN'));
    const steps = [
      { node: 1, write: 0 },
      { operation: 'CHECK_IN', address: 0 },
    ];
    assert.equal(
      simulateWell(
        { protocol: 'p.tea', timing: 'atomic', workload: { kind: 'script', steps } },
        { 'p.tea': text },
      ).messages.byType.PUT_RW_REQUEST,
      1,
    );
  });

  it('gives up symmetry for a protocol that favours a node, and so finds its mistake', () => {
    const biased = edit(
      fullmap,
      'FullMap.Cache_Shared',
      'Send(home, UPGRADE_REQUEST);',
      'Assert(NodeNumber(MyNode) != 1); Send(home, UPGRADE_REQUEST);',
    );
    const { verdict, symmetry, failure } = verified(biased);
    assert.deepEqual([verdict, symmetry, failure.node], ['error', 1, 1]);
  });

  it('is incomplete, never ok, when a budget runs out', () => {
    for (const budget of [{ maxStates: 100 }, { maxBytes: 1 }, { maxSeconds: -1 }])
      assert.equal(verified(fullmap, budget).verdict, 'incomplete');
  });

  it('shrinks a failure that it finds at random on a large machine', () => {
    const { faulty } = Object.values(KNOWN_BUGS)[3];
    const { verdict, trace, failure } = verified(faulty, {
      nodes: 8,
      queueBound: 16,
      random: { walks: 50, seed: 1 },
    });
    assert.deepEqual([verdict, failure.kind], ['deadlock', 'deadlock']);
    assert.ok(trace.length <= 2 * verified(faulty).trace.length, `${trace.length} steps`);
    assert.equal(
      verified(fullmap, { nodes: 4, random: { walks: 2, seed: 1 } }).verdict,
      'incomplete',
    );
  });
});

describe('the check of an interface', () => {
  const verifyInterface = (ni) =>
    verifyParts(
      experimentOf({ machine: { ni: { preset: 'ni2w', ...ni } }, workload: { kind: 'stream' } }),
    );
  it('says what the check of a design leaves open', () => {
    const notes = (constants) =>
      verifyParts(
        experimentOf({
          machine: { ni: { design: 'simple-ring' } },
          constants,
          workload: { kind: 'stream' },
        }),
      ).notes.join('\n');
    assert.match(notes({}), /assumes that Slots = 2 behaves as \d+ does in a run/);
    assert.doesNotMatch(notes({ Slots: 6 }), /assumes that Slots/);
    assert.match(notes({ Slots: 6 }), /never wrapped/);
  });

  const verdict = ({ receive }) =>
    verifyInterface({ receive: { transfer: 'queue', ...receive } }).verdict;
  const bits = [
    { validBit: false },
    { senseReverse: false },
    { senseReverse: false, emptyEntryRemoval: false },
    { emptyEntryRemoval: false },
    {},
  ];

  it('passes every sound queue', () => {
    for (const options of bits) {
      for (const lazyPointer of [false, true]) {
        for (const variableEntries of [false, true])
          assert.equal(
            verdict({ receive: { ...options, lazyPointer, variableEntries } }),
            'ok',
            JSON.stringify([options, lazyPointer, variableEntries]),
          );
      }
    }
  });

  it('passes a CDR with its handshake', () => {
    for (const cachedStatus of [false, true])
      assert.equal(verdict({ receive: { transfer: 'cdr', cachedStatus } }), 'ok');
  });

  it("passes a sender's CDR, with a doorbell or with virtual polling", () => {
    for (const virtualPolling of [false, true]) {
      const ni = { send: { transfer: 'cdr', virtualPolling }, receive: { transfer: 'uncached' } };
      const { verdict, checked } = verifyInterface(ni);
      assert.deepEqual([verdict, checked], ['ok', ['the send CDR', 'the receive FIFO']]);
    }
  });

  it('catches clear-on-read', () =>
    assert.equal(verdict({ receive: { transfer: 'cdr', reuse: 'clear-on-read' } }), 'lost-data'));
  it('catches a head and sense that change apart', () =>
    assert.equal(verdict({ receive: { atomicHead: false } }), 'lost-data'));
  it("catches variable-size entries that leave the next one's bit", () =>
    assert.equal(
      verdict({ receive: { variableEntries: true, markNextEntry: false } }),
      'lost-data',
    ));
});
