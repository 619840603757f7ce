import assert from 'node:assert/strict';
import { accesses, simulate } from '../support/simulate';
import { HEADER } from '../support/tiny-protocol';

/** A cache that starts in `A`. The directory answers GET with `replies`, and FETCH with the data. */
function stepsOf(states, replies, scenario = {}) {
  const names = Object.keys(states);
  const handlers = (it) =>
    Object.entries(it)
      .map(
        ([events, body]) =>
          `Message ${events} ${events === 'N' ? HEADER.replace(')', '; n : INT)') : HEADER} Begin ${body} End;`,
      )
      .join('\n');
  const protocol = `Protocol P Begin
    ${names.map((it, at) => `State ${it} {} ${at === 0 ? 'Initial Cache' : ''};`).join(' ')}
    State Memory {} Initial Directory;
    Message GET, FETCH, DATA, X, Y, Z; Message N (n : INT);
  End;
  State P.Memory {} Begin ${handlers({ GET: replies, FETCH: 'SendData(src, DATA, id);' })} End;
  ${names.map((it) => `State P.${it} {} Begin ${handlers(states[it])} End;`).join('\n')}`;
  const { output, failure, nodes } = simulate(
    { protocol: 'p.tea', timing: 'atomic', workload: accesses('1 r 0'), ...scenario },
    { 'p.tea': protocol },
  );
  return { printed: output?.lines.map((it) => it.text), failure, counts: nodes[1] };
}

const DEFER = 'Enqueue(MessageTag, id, info, src);';
const ASK = 'Send(src, GET, id);';
const FILL = 'RecvData(id, Blk_Validate_RO); WakeUp(id);';

describe('a step', () => {
  it('offers deferred events oldest first, starting over after each change of state', () => {
    const { printed, failure } = stepsOf(
      {
        A: { RD_FAULT: ASK, Z: 'State := B;', DEFAULT: DEFER },
        B: { Y: 'Print("Y"); State := C;', DEFAULT: `Print("B defers", MessageTag); ${DEFER}` },
        C: { X: 'Print("X");', N: 'Print(n);', DATA: FILL },
      },
      'Send(src, X, id); Send(src, N, id, 7); Send(src, Y, id); Send(src, N, id, 8); SendData(src, DATA, id); Send(src, Z, id);',
    );
    assert.deepEqual(
      [printed, failure],
      [['B defers X', 'B defers N', 'Y', 'X', '7', '8'], undefined],
    );
  });

  it('faults again when WakeUp finds the tag too weak, and counts one miss', () => {
    const { printed, counts } = stepsOf(
      {
        A: {
          WR_FAULT: 'Send(src, FETCH, id);',
          DATA: FILL,
          WR_RO_FAULT: 'Print("again"); AccessChange(id, Blk_Upgrade_RW); WakeUp(id);',
        },
      },
      '',
      { workload: accesses('1 w 0') },
    );
    assert.deepEqual([printed, counts.writeMisses, counts.upgrades], [['again'], 1, 0]);
  });

  it('performs the access at WakeUp, before the rest of the handler', () => {
    const { failure } = stepsOf(
      {
        A: { RD_FAULT: 'Send(src, FETCH, id);', DATA: `${FILL} AccessChange(id, Blk_Invalidate);` },
      },
      '',
    );
    assert.equal(failure, undefined);
  });

  it('does not let DEFAULT catch EVICT', () => {
    const { printed, failure } = stepsOf(
      { A: { RD_FAULT: 'Send(src, FETCH, id);', DATA: FILL, DEFAULT: 'Print("caught");' } },
      '',
      {
        machine: { cache: { bytes: 64 } },
        workload: accesses('1 r 0, 1 r 64'),
      },
    );
    assert.equal(printed, undefined);
    assert.match(failure.description, /A cache is full, and A has no handler for EVICT\.$/);
    assert.deepEqual(failure.waits, [
      'Node 1 waits to read 0x40, and its cache has no frame for the block.',
      "For block 0x0, node 1's cache is in A, and has no handler for EVICT.",
    ]);
  });

  it('waits for a frame while the victim asks leave to go', () => {
    const { counts, failure } = stepsOf(
      {
        A: { RD_FAULT: 'Send(src, FETCH, id);', DATA: FILL, EVICT: `${ASK} State := B;` },
        B: { X: 'AccessChange(id, Blk_Invalidate); State := A;' },
      },
      'Send(src, X, id);',
      { machine: { cache: { bytes: 64 } }, workload: accesses('1 r 0, 1 r 64, 1 r 0') },
    );
    assert.deepEqual([failure, counts.evictions, counts.invalidations], [undefined, 2, 0]);
  });

  it('reports a fault that comes back for ever', () =>
    assert.equal(stepsOf({ A: { RD_FAULT: 'WakeUp(id);' } }, '').failure.kind, 'livelock'));

  it('reports messages that go round for ever', () =>
    assert.equal(
      stepsOf({ A: { 'RD_FAULT, X': ASK } }, 'Send(src, X, id);').failure.kind,
      'livelock',
    ));
});
