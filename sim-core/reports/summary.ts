import type { MissCauses } from '../analyses/misses';
import { count, hitRate, percent } from '../display/figures';
import type { Rows } from '../display/rows';
import { processorTime } from '../parts/processors';
import type { Result } from '../results/result';
import { CAUSES } from './analyses-report';

/** The few figures that say how a run of shared memory went. Each is left out where it does not apply. */
export function summaryRows(result: Result): Rows {
  const { total, latency, processor, bus, predictor } = result;
  const references = total.reads + total.writes;
  const misses = total.readMisses + total.writeMisses + total.upgrades;
  const cycles = processorTime(result).reduce((sum, [, share]) => sum + share, 0);
  const rows: [string, string | false | undefined][] = [
    [
      'Misses, with upgrades',
      references > 0 && `${count(misses)} (${percent(misses / references)} of references)`,
    ],
    ['Commonest cause', result.missesByCause && commonestOf(result.missesByCause)],
    ['Mean read miss', latency?.readMiss && `${count(latency.readMiss.mean)} cycles`],
    [
      'Waiting for memory',
      processor && `${percent(processor.memoryCycles / cycles)} of the processors' time`,
    ],
    ['Bus busy', bus?.occupancy !== undefined && `${percent(bus.occupancy)} of the time`],
    ['Software traps', total.traps > 0 && count(total.traps)],
    [
      `Predicted by ${predictor?.name}`,
      predictor !== undefined &&
        predictor.overall.messages > 0 &&
        `${hitRate(predictor.overall)} of messages`,
    ],
  ];
  return rows.flatMap(([name, figure]) => (figure ? [[name, figure]] : []));
}

function commonestOf(causes: MissCauses): string | undefined {
  const known = Object.keys(CAUSES) as (keyof MissCauses)[];
  const all = known.reduce((sum, cause) => sum + causes[cause], 0);
  const [commonest] = known.toSorted((a, b) => causes[b] - causes[a]);
  return all > 0 ? `${CAUSES[commonest]} (${percent(causes[commonest] / all)})` : undefined;
}
