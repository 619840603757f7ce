/** A design and a preset each choose a network interface, so the one that is named last runs. */
import type { Diagnostic } from '../../compiler/diagnostics';
import { valueAt } from '../schema/key-paths';
import type { Overlay } from '../schema/origins';
import { mergeLayers, without } from './merge';

const DESIGN = ['machine', 'ni', 'design'];
const PRESET = ['machine', 'ni', 'preset'];

/** The layers whose design gives way to a later layer's preset. */
export function displacedDesigns(layers: readonly Overlay[]): Overlay[] {
  const names = (layer: Overlay, key: string[]): boolean =>
    valueAt(mergeLayers([layer]), key) !== undefined;
  const last = layers.findLastIndex((layer) => names(layer, PRESET));
  return layers.filter((layer, at) => at < last && names(layer, DESIGN));
}

export function withoutDesign(layer: Overlay): Pick<Overlay, 'prefix' | 'data'> {
  return { prefix: [], data: without(mergeLayers([layer]), DESIGN) };
}

export function displacementWarning(layer: Overlay): Diagnostic[] {
  const message =
    "This design does not run, because machine.ni.preset is set after it. To run it with the preset's bus and costs, give both keys in one value of machine.ni.";
  const span = layer.find(DESIGN, 'value')?.span;
  return span ? [{ severity: 'warning', code: 'ignored-setting', message, span }] : [];
}
