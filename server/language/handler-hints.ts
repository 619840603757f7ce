import type { Hover, InlayHint, MarkupContent } from 'vscode-languageserver';
import { plural } from '../../compiler/diagnostics';
import { covers } from '../../compiler/source';
import type { Handler, Tree } from '../../compiler/syntax/ast';
import type { HandlerRate } from '../../sim-core/predictor/machine-predictor';
import { count, hitRate } from '../../sim-core/reports/figures';
import type { HandlerResult } from '../../sim-core/results/result';
import { escapeMarkdown, markdown } from './markdown';
import type { RunView } from './runs';
import { positionOf, rangeOf } from './workspace';

/** After each handler's events: how often it fired, and how well Cosmos foresaw its messages. */
export function handlerHints(tree: Tree, run: RunView): InlayHint[] {
  return measuredHandlers(tree, run).map(([{ events }, figures]) => {
    const { fired, predictor, speculations } = figures;
    const facts = [fired === 0 ? 'never fired' : `${count(fired)}×`];
    if (predictor) facts.push(`${hitRate(predictor)} predicted`);
    if (speculations)
      facts.push(`${count(speculations.made)} speculated, ${count(speculations.wasted)} wasted`);
    if (run.isStale) facts.push('stale');
    return {
      position: positionOf(tree.file, events[events.length - 1].span.end),
      label: facts.join(' · '),
      tooltip: explain(figures, run),
      paddingLeft: true,
    };
  });
}

export function handlerHover(tree: Tree, run: RunView, offset: number): Hover | undefined {
  const found = measuredHandlers(tree, run).find(([{ header, events }]) =>
    covers({ ...header, end: events[events.length - 1].span.end }, tree.file, offset),
  );
  return found && { contents: explain(found[1], run), range: rangeOf(found[0].header) };
}

/** Handlers are matched by name rather than by line, so their figures follow any edit. */
function measuredHandlers(tree: Tree, { handlers = {} }: RunView): [Handler, HandlerResult][] {
  return tree.items
    .filter((it) => it.kind === 'definition')
    .flatMap((state) =>
      state.handlers.flatMap((handler): [Handler, HandlerResult][] => {
        const [first, ...more] = [state.name, ...state.others]
          .map((it) => `${it.text}.${handler.events[0]?.text}`)
          .flatMap((name) => (Object.hasOwn(handlers, name) ? handlers[name] : []));
        const fired = more.reduce((sum, it) => sum + it.fired, first?.fired);
        const all = [first, ...more].flatMap((it) => it?.speculations ?? []);
        const total = (field: 'made' | 'wasted'): number =>
          all.reduce((sum, it) => sum + it[field], 0);
        const speculations =
          all.length > 0 ? { made: total('made'), wasted: total('wasted') } : undefined;
        return first
          ? [
              [
                handler,
                more.length > 0 ? { ...first, predictor: undefined, fired, speculations } : first,
              ],
            ]
          : [];
      }),
    );
}

function explain({ fired, predictor }: HandlerResult, run: RunView): MarkupContent {
  const ending = run.result.failure ? ', before it failed' : '';
  return markdown([
    `Fired **${plural(fired, 'time')}** in ${escapeMarkdown(run.title)}${ending}.`,
    ...(predictor ? explainRate(predictor) : []),
    run.isStale ? '*Stale: the protocol or the scenario has changed since this run.*' : '',
  ]);
}

function explainRate(rate: HandlerRate): string[] {
  const { messages, predictions, hits, predictedInstead } = rate;
  const others = predictions - hits - predictedInstead.reduce((sum, it) => sum + it.count, 0);
  const instead = predictedInstead.map(
    (it) => `- ${count(it.count)}× \`${it.type}\` from node ${it.sender}`,
  );
  if (others > 0) instead.push(`- ${count(others)}× something else`);
  return [
    `Cosmos predicted **${count(hits)} of ${plural(messages, 'message')}** (${hitRate(rate)}).`,
    messages > predictions ? `For ${count(messages - predictions)} it had no prediction yet.` : '',
    instead.length > 0 ? ['It predicted instead:', ...instead].join('\n') : '',
  ];
}
