import { count } from '../../sim-core/reports/figures';
import {
  groupRows,
  INTERVALS,
  pointRows,
  problemLines,
  sweepHeadline,
} from '../../sim-core/reports/sweep-report';
import type { Summary } from '../../sim-core/sweep/summary';
import { documentOf } from './document';
import { dataTable, figure, heading, html } from './html';
import type { Page } from './render';
import { sweepCharts } from './sweep-charts';

const MAX_ROWS = 2000;

export function renderSweep(title: string, summary: Summary): Page {
  const { axes, groups, rows } = summary;
  const problems = problemLines(summary);
  const cut = rows.length > MAX_ROWS ? `The first ${count(MAX_ROWS)}. The CSV has all.` : undefined;
  const body = html`${heading(`A sweep of ${title}`)}
    <p class="note">${sweepHeadline(summary)}. ${groups && INTERVALS}</p>
    <p class="actions">
      <button data-save="csv">Save as CSV…</button><button data-save="json">Save as JSON…</button>
    </p>
    ${problems.length > 0 ? figure('Problems', html`<pre class="failure">${problems.join('\n')}</pre>`) : ''}
    <div class="charts">${sweepCharts(summary)}</div>
    ${groups && figure('Over the seeds', dataTable(groupRows(summary).slice(0, MAX_ROWS + 1), axes.length - 1))}
    ${figure('Points', dataTable(pointRows(summary).slice(0, MAX_ROWS + 1), axes.length), cut)}`;
  return { html: documentOf(`A sweep of ${title}`, body), sources: [] };
}
