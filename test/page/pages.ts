/** Pages made in this process, by the bundle that the editor and the command line use. */
import { join } from 'node:path';
import { compile } from '../../compiler/compile';
import { SourceFile } from '../../compiler/source';
import { installationAt } from '../../server/installation';
import { experimentOf as experimentIn } from '../../sim-core/prepare';
import { importResolver } from '../../sim-core/host/library';
import { NodeFiles } from '../../sim-core/host/node-files';
import { record } from '../../sim-core/recording/recording';
import { run } from '../../sim-core/run';
import { Plan } from '../../sim-core/sweep/plan';
import { summarise } from '../../sim-core/sweep/summary';
import { LIBRARY, ROOT } from '../support/paths';
import { experimentOf, libraryProtocol, libraryScenario } from '../support/simulate';

export const installation = installationAt(join(ROOT, 'dist'));

export function protocolPath(name) {
  return join(LIBRARY, 'protocols', `${name}.tea`);
}

/** A run of a library scenario. `others` are files beside it. */
export function recording(name, overrides = [], others = {}) {
  return record(experimentOf(libraryScenario(name), others, overrides), name);
}

export function runPage(...recordings) {
  return installation.renderPage(recordings);
}

export function diagramOf(name, text = libraryProtocol(name)) {
  const resolveImport = importResolver(new NodeFiles(LIBRARY));
  const { draft } = compile(new SourceFile(protocolPath(name), text), { resolveImport });
  return installation.renderDiagram(draft);
}

export function sweepPage(text, fields = []) {
  const files = new NodeFiles(LIBRARY);
  const file = new SourceFile('/nowhere/s.scenario.yaml', text);
  const plan = new Plan(file, files);
  const points = Array.from({ length: plan.size }, (_, point) => ({
    set: plan.setAt(point),
    result: run(experimentIn(file, files, plan.overlaysFor(plan.choicesAt(point)))),
  }));
  return installation.renderSweep('s.scenario.yaml', summarise(plan, points, fields));
}
