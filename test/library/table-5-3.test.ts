import assert from 'node:assert/strict';
import {
  bandwidthMBps,
  errorsOf,
  reproduceRow,
  roundTripMicroseconds,
  THESIS,
} from '../../bench/table-5-3';

describe("Table 5.3 of Mukherjee's thesis", () => {
  const cells = {};
  const trip = (row, column) => cells[row][column].ours;
  const bandwidth = (row, column) => cells[row][3 + column].ours;
  const presets = Object.keys(THESIS).filter((it) => !it.includes('throttled'));

  before(function () {
    this.timeout(240_000);
    for (const row of Object.keys(THESIS)) cells[row] = reproduceRow(row);
  });

  it('is met within 15% on average, and 35% in every cell', () => {
    const { mean, worst } = errorsOf(Object.values(cells));
    assert.ok(mean <= 0.15 && worst <= 0.35, `mean ${mean}, worst ${worst}`);
  });

  it('has udma overtake ni2w between 64 and 256 bytes', () =>
    assert.deepEqual(
      [0, 1, 2].map((at) => trip('udma', at) < trip('ni2w', at)),
      [false, false, true],
    ));

  it('has block-buffer more than twice as quick as udma', () => {
    for (const at of [0, 1, 2]) assert.ok(trip('udma', at) > 2 * trip('block-buffer', at));
  });

  it('has block-buffer overtake cni0qm between 8 and 256 bytes', () =>
    assert.deepEqual(
      [0, 2].map((at) => trip('block-buffer', at) < trip('cni0qm', at)),
      [false, true],
    ));

  it('has cni512q quicker than cni0qm beyond one block', () => {
    for (const at of [1, 2]) assert.ok(trip('cni512q', at) < trip('cni0qm', at));
  });

  it('has cni32qm quickest at every size', () => {
    for (const at of [0, 1, 2])
      assert.equal(Math.min(...presets.map((row) => trip(row, at))), trip('cni32qm', at));
  });

  it('has block-buffer stream fastest, until cni32qm is throttled', () => {
    assert.equal(
      Math.max(...presets.map((row) => bandwidth(row, 3))),
      bandwidth('block-buffer', 3),
    );
    assert.ok(bandwidth('cni32qm, throttled', 3) > bandwidth('block-buffer', 3));
  });

  it('has cni32qm 20 to 60% quicker than cni4', () => {
    [8, 64, 256].forEach((bytes, at) => {
      const gain = roundTripMicroseconds('cni4', bytes) / trip('cni32qm', at) - 1;
      assert.ok(gain >= 0.2 && gain <= 0.6, `${gain} at ${bytes} bytes`);
    });
  });

  it('has cni512q 100 to 400% better than ni2w on the I/O bus, from 64 bytes up', () => {
    const io = ['machine.ni.bus=io'];
    for (const bytes of [64, 256]) {
      const tripGain =
        roundTripMicroseconds('ni2w', bytes, io) / roundTripMicroseconds('cni512q', bytes, io) - 1;
      const bandwidthGain =
        bandwidthMBps('cni512q', bytes, io) / bandwidthMBps('ni2w', bytes, io) - 1;
      assert.ok(
        tripGain >= 1 && tripGain <= 3.77 && bandwidthGain >= 1.13 && bandwidthGain <= 4.02,
        `${tripGain} and ${bandwidthGain} at ${bytes} bytes`,
      );
    }
  });
});
