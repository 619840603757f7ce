import type { InlayHint } from 'vscode-languageserver';
import type { SourceFile } from '../../compiler/source';
import { keyFigures } from '../../sim-core/reports/run-report';
import { Layer, type KeyPath } from '../../sim-core/scenario/layer';
import type { RunView } from './runs';
import { positionOf } from './workspace';

/** Puts hints at the ends of the lines that have given keys. */
export function hinter(file: SourceFile): {
  hasKey: (path: KeyPath) => boolean;
  hint: (path: KeyPath, label: string) => InlayHint[];
} {
  const layer = new Layer(file);
  const hasKey = (path: KeyPath): boolean => layer.find(path, 'key')?.depth === path.length;
  const hint = (path: KeyPath, label: string): InlayHint[] => {
    const start = layer.find(path, 'key')?.span.start;
    if (start === undefined || !hasKey(path)) return [];
    const end = start + file.text.slice(start).search(/\s+#|[ \t]*(\r|\n|$)/);
    return [{ position: positionOf(file, end), label, paddingLeft: true }];
  };
  return { hasKey, hint };
}

/** A run's headline figures beside the keys that they bear on, and each expectation's actual value. */
export function scenarioHints(file: SourceFile, { result, isStale }: RunView): InlayHint[] {
  const { hasKey, hint: place } = hinter(file);
  const figures = keyFigures(result);
  const hint = (path: KeyPath, text: string): InlayHint[] =>
    text === '' ? [] : place(path, isStale ? `${text} · stale` : text);
  const predictorKey = hasKey(['predictor']) ? 'predictor' : 'protocol';
  return [
    ...hint(['workload'], figures.workload),
    ...hint(hasKey(['machine', 'ni']) ? ['machine', 'ni'] : ['machine'], figures.bus),
    ...hint([predictorKey], figures.predictor),
    ...(result.expectations ?? []).flatMap(({ field, met, actual }) => {
      const value = typeof actual === 'number' ? Number(actual.toFixed(4)) : actual;
      return hint(['expect', field], `${met ? '✓' : '✗'} ${value ?? 'absent'}`);
    }),
  ];
}
