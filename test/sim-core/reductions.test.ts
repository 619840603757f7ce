import assert from 'node:assert/strict';
import {
  compareReductions,
  PRETENDED_CREW,
  smallestReducible,
} from '../../bench/mutation/reductions';
import { compiledMutants } from '../../bench/mutation/trial';
import { KNOWN_BUGS } from '../support/known-bugs';
import { LIBRARY } from '../support/paths';
import { edit, libraryProtocol } from '../support/simulate';
import { compiled, verified } from '../support/verify';

const [msi, german, fullmap] = ['msi', 'german', 'fullmap'].map((name) => libraryProtocol(name));

/** A failure that takes one block 22 steps, where two blocks can deadlock in 20. */
const LATE = edit(
  edit(german, 'Protocol German', 'Begin', 'Begin Var acks : INT;'),
  'State German.Collecting',
  'Remove(sharers, src);',
  'Remove(sharers, src); acks := acks + 1; If acks = 4 Then Error("Too many."); Endif;',
);

function assertAgreement(text, model, constants = {}) {
  const { program, files } = compiled(text, constants);
  const { outcome, description } = compareReductions(program, files, { reorder: 0, ...model }, 3e5);
  assert.equal(outcome, 'agree', description);
}

describe('symmetry', () => {
  it('renames any number of nodes', () => {
    // For each last value: from none to all 8 share it, or one has modified it, over either old value.
    const { verdict, states, symmetry } = verified(msi, { nodes: 8 });
    assert.deepEqual([verdict, states, symmetry], ['ok', 2 * (9 + 2), 40_320]);
  });

  it('renames blocks within a home, and like homes with their blocks', () => {
    const orderOf = (text, model) => verified(text, { ...model, maxStates: 1 }).symmetry;
    assert.equal(orderOf(german, { blocks: 3, homes: 1 }), 2 * 6);
    assert.equal(orderOf(german, { blocks: 4 }), 2 * (2 * 2) * 2);
    assert.equal(orderOf(german, { blocks: 3 }), 2 * 2);
    // Stache's homes are caches too. The two change places with their blocks, and the third node stays.
    assert.equal(orderOf(libraryProtocol('stache'), { nodes: 3, blocks: 2 }), 2);
  });

  it("keeps one state of each orbit, as Burnside's lemma counts them", () => {
    // Two blocks of one cache at different homes. Only states in which the two are alike are their own images.
    const model = { nodes: 1, blocks: 2, partialOrder: false };
    const all = verified(german, { ...model, symmetry: false }).states;
    const kept = verified(german, model).states;
    assert.ok(2 * kept > all && 2 * kept - all <= verified(german, { nodes: 1 }).states);
  });

  it('is given up where the order of the snoopers decides whose bytes are taken', () => {
    // An invalidated copy goes on supplying. That is harmless only if the new owner is asked first.
    const lapsing = edit(
      edit(msi, 'State Modified;', 'State Modified;', 'State Modified, Lapsed;'),
      'State MSI.Shared',
      'Message BUS_READ_EXCLUSIVE, BUS_UPGRADE, EVICT',
      `Message BUS_UPGRADE : AccessChange(Blk_Invalidate); State := Lapsed;
       Message BUS_READ_EXCLUSIVE, EVICT`,
    );
    const { verdict, symmetry } = verified(
      `${lapsing} State MSI.Lapsed Begin
        Message BUS_READ : Supply; State := Invalid;
        Message BUS_READ_EXCLUSIVE, BUS_UPGRADE : State := Invalid;
        Message RD_FAULT, WR_FAULT : State := Invalid; Enqueue;
      End;`,
      { nodes: 3 },
    );
    assert.deepEqual([verdict, symmetry], ['stale-data', 1]);
  });

  it('is given up, with a note, where an orbit would be too large to hold', () => {
    const { notes, symmetry } = verified(msi, { nodes: 30, maxStates: 100 });
    assert.equal(symmetry, 1);
    assert.match(notes.join(), /too many renamings/);
  });
});

describe('the partial-order reduction', () => {
  it('adds the states of the blocks, which would otherwise multiply', () => {
    // One block of MSI has 2 × (3 + 2) states on two nodes, and the start is common to all. Blocks 0 and 2 share a home, and count as one.
    const { verdict, states, partialOrder } = verified(msi, { blocks: 3 });
    assert.deepEqual([verdict, states, partialOrder], ['ok', 2 * 9 + 1, true]);
  });

  it('shows that queues that block cannot deadlock between blocks', () => {
    const { verdict, partialOrder } = verified(german, { blocks: 3, homes: 1 });
    assert.deepEqual([verdict, partialOrder], ['ok', true]);
  });

  for (const [failure, text, model] of [
    ['deadlock', german, { nodes: 1, queueCapacity: 1 }],
    ['deadlock', german, { nodes: 2, queueCapacity: 2 }],
    ['overflow', fullmap, { queueBound: 2 }],
  ])
    it(`finds the ${failure} that takes two blocks, with ${JSON.stringify(model)}`, () => {
      assert.equal(verified(text, model).verdict, 'ok');
      const both = verified(text, { ...model, blocks: 2, homes: 1 });
      assert.deepEqual([both.verdict, both.failure.kind], [failure, failure]);
    });

  it('is not used where a variable of a controller joins the blocks', () =>
    assert.equal(
      verified(libraryProtocol('msi-directory'), { nodes: 1, blocks: 2 }).partialOrder,
      undefined,
    ));

  it("gives one block's failure, with a note, if the search of them all runs out", () => {
    const model = { blocks: 2, homes: 1, queueCapacity: 2 };
    const alone = verified(LATE, { ...model, blocks: 1 });
    const cut = verified(LATE, { ...model, maxStates: alone.states });
    assert.deepEqual([cut.verdict, cut.trace.length], [alone.verdict, alone.trace.length]);
    assert.match(cut.notes.join(), /Blocks together might fail sooner/);
  });
});

describe('with and without each reduction, and on threads, the verdict is the same for', () => {
  for (const name of ['stache', 'german', 'dragon', 'stache-cas', 'em3d-update'])
    it(name, () => {
      const { program } = compiled(libraryProtocol(name));
      const small = name === 'stache-cas' || name === 'german' ? { nodes: 1 } : {};
      assertAgreement(libraryProtocol(name), { ...smallestReducible(program), ...small });
    });

  for (const [title, { faulty, options }] of Object.entries(KNOWN_BUGS))
    it(title, () =>
      assertAgreement(faulty, { ...smallestReducible(compiled(faulty).program), ...options }),
    );

  for (const name of ['stache', 'german', 'mesi'])
    it(`mutants of ${name}`, () => {
      const comparisons = compiledMutants(LIBRARY, name, 6, 23).map(({ program, files }) =>
        compareReductions(program, files, smallestReducible(program), 70_000),
      );
      assert.deepEqual(
        comparisons.filter(({ outcome }) => outcome === 'disagree'),
        [],
      );
      assert.ok(comparisons.filter(({ outcome }) => outcome === 'agree').length >= 3);
    });
});

describe('the short cut for simple models', () => {
  it('counts what the passes count, and leaves a failure to them', () => {
    // An invariant that always holds keeps a model on the passes.
    const judged = (text) => edit(text, 'Protocol ', 'Begin', 'Begin Invariant Holds Begin End;');
    const figures = (text, model) => {
      const { verdict, states, transitions, trace } = verified(text, { ...model, symmetry: false });
      assert.ok(states > 100_000);
      return [verdict, states, transitions, trace.length];
    };
    for (const [text, model] of [
      [fullmap, { nodes: 3 }],
      [libraryProtocol('stache'), { nodes: 4, queueBound: 2 }],
    ])
      assert.deepEqual(figures(text, model), figures(judged(text), model));
  });
});

describe('threads', () => {
  it('find the very counterexample that one thread does', () => {
    const { faulty } = Object.values(KNOWN_BUGS)[6];
    const [one, three] = [undefined, PRETENDED_CREW].map((crew) => ({
      ...verified(faulty, { nodes: 3, reorder: 1, crew }),
      bytes: 0,
    }));
    assert.notEqual(one.verdict, 'ok');
    assert.deepEqual(three, one);
  });
});
