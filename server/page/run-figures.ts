import type { Viz } from '@viz-js/viz';
import { analysisTables, workloadLines, type Rows } from '../../sim-core/reports/analyses-report';
import { failureReport } from '../../sim-core/reports/failure-report';
import { count } from '../../sim-core/reports/figures';
import {
  missSteps,
  OPTIMISTIC,
  partTables,
  processorTime,
  warmingRows,
} from '../../sim-core/reports/parts-report';
import type { ProtocolRecord, Recording } from '../../sim-core/results/recording';
import {
  busTraffic,
  latencyBreakdown,
  learningCurve,
  missLatencies,
  namedBars,
  queueOccupancy,
} from './charts';
import { signatureGraph, stateDiagrams } from './graphs';
import { anchorOf, dataTable, figure, Html, html } from './html';

/** A run's figures by name, in order, so that two runs can be set side by side. */
export function runFigures(
  viz: Viz,
  { result, protocols }: Recording,
  listingOf: (protocol: ProtocolRecord) => number,
): Record<string, Html | undefined> {
  const { failure, latency, predictor, messaging, bus } = result;
  const [main, inner] = protocols;
  const misses = latency && missLatencies(latency);
  const signature = (role: string): Html | undefined => {
    const arcs = predictor?.arcs.filter((it) => it.role === role) ?? [];
    const note = 'Each arc has its hit rate, and its share of all arcs.';
    return arcs.length > 0
      ? figure(
          `Cosmos's signature at the ${role}`,
          signatureGraph(viz, arcs, main, listingOf(main)),
          note,
        )
      : undefined;
  };
  const sequence = (it: ProtocolRecord | undefined): Html | undefined =>
    it?.arrows.length ? sequenceChart(it, listingOf(it)) : undefined;
  const states = (it: ProtocolRecord | undefined): Html | undefined =>
    it &&
    figure(
      `${it.name}'s states`,
      html`<div class="graphs">${stateDiagrams(viz, it, listingOf(it))}</div>`,
      unusedStates(it),
    );
  const traffic = messaging?.bus?.byPurpose ?? (bus && { all: bus.transactions });
  const tables = analysisTables(result);
  const tabulate = (title: string, rows: Rows, note?: string): Html | undefined =>
    rows.length > 0 ? figure(title, dataTable(rows), note) : undefined;
  const parts = partTables(result);
  const bars = (title: string, values: [string, number][], unit: string): Html | undefined =>
    values.length > 0 ? figure(title, namedBars(title, values, unit)) : undefined;
  const culprit = protocols.find((it) => it.path === failure?.location.file);
  return {
    failure:
      failure &&
      figure('Failure', [
        culprit &&
          html`<p>
            <a href="#${anchorOf(listingOf(culprit), failure.location.line)}"
              >Line ${failure.location.line} of ${culprit.name}</a
            >
          </p>`,
        html`<pre class="failure">${failureReport(failure).join('\n')}</pre>`,
      ]),
    warming: tabulate(
      'Warming',
      warmingRows(result),
      'The other figures are of the measured references alone.',
    ),
    workload:
      result.workload &&
      figure('Data structures', html`<pre>${workloadLines(result).join('\n')}</pre>`),
    sequence: sequence(main),
    states: states(main),
    cacheSignature: signature('cache'),
    directorySignature: signature('directory'),
    learning: predictor?.overTime.length
      ? figure("Cosmos's learning curve", learningCurve(predictor.overTime))
      : undefined,
    misses:
      misses &&
      figure('Miss latency', misses, 'The bar is the mean, and the line runs from least to most.'),
    steps: bars('Where a miss goes', missSteps(result), 'Mean cycles'),
    time: bars("Where the processors' time goes", processorTime(result), 'Cycles, over all nodes'),
    parts: tabulate(
      "The machine's parts",
      parts.parts,
      result.window?.isOptimistic ? OPTIMISTIC : undefined,
    ),
    links: tabulate('The busiest links', parts.links),
    causes: tabulate('Why accesses missed', tables.causes),
    hotBlocks: tabulate('The blocks that missed most', tables.hotBlocks),
    invalidations: tabulate('Invalidations', tables.invalidations),
    costs: tabulate('Traffic and storage', tables.costs),
    breakdown:
      messaging?.breakdownNs && figure('Message latency', latencyBreakdown(messaging.breakdownNs)),
    traffic: traffic && figure('Bus traffic', busTraffic(traffic)),
    queues: messaging?.queues?.length
      ? figure('Queue occupancy', queueOccupancy(messaging.queues))
      : undefined,
    innerSequence: sequence(inner),
    innerStates: states(inner),
  };
}

function unusedStates({ states, transitions }: ProtocolRecord): string {
  const unused = states.filter(
    ({ name }) => !transitions.some((it) => it.from === name || it.to === name),
  );
  return `Thicker edges were taken more often.${unused.length > 0 ? ` Never reached: ${unused.map((it) => it.name).join(', ')}.` : ''}`;
}

/** The page's script draws it from the data, as the reader chooses. */
function sequenceChart({ name, arrows }: ProtocolRecord, listing: number): Html {
  const counts = new Map<string, number>();
  for (const { block } of arrows) counts.set(block, (counts.get(block) ?? 0) + 1);
  const options = [...counts]
    .sort((a, b) => b[1] - a[1])
    .map(([block, total]) => html`<option value="${block}">${block} (${total})</option>`);
  const unit = arrows[0].cycle === undefined ? 'message' : 'cycle';
  const data = new Html(JSON.stringify(arrows).replaceAll('<', '\\u003c'));
  return figure(
    `${name}'s messages`,
    html`<div class="sequence" data-listing="${listing}">
      <p class="controls">
        <label
          >Block
          <select>
            ${options}
            <option value="">all</option>
          </select></label
        >
        <label>From ${unit} <input type="number" min="0" name="from" /></label>
        <label>to <input type="number" min="0" name="to" /></label>
        <output aria-live="polite"></output>
      </p>
      <div class="canvas" tabindex="0" role="group" aria-label="Message sequence chart"></div>
      ${new Html(`<script type="application/json">${data.text}</script>`)}
    </div>`,
    `${count(arrows.length)} were recorded. The scenario's chart key chooses which.`,
  );
}
