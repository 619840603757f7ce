import { createRequire } from 'node:module';
import { join } from 'node:path';
import type { Program } from '../compiler/ir/program';
import type { Recording } from '../sim-core/results/recording';
import type { Diagram, Page } from './page/render';

/** Where the files that ship beside the bundles are. */
export interface Installation {
  libraryRoot: string;
  workerPath: string;
  renderPage(runs: readonly Recording[]): Promise<Page>;
  renderDiagram(program: Program): Promise<Diagram>;
}

export function installationAt(bundleFolder: string): Installation {
  const path = join(bundleFolder, 'page.cjs');
  const pages = (): Pick<Installation, 'renderPage' | 'renderDiagram'> =>
    createRequire(path)(path) as Installation;
  return {
    libraryRoot: join(bundleFolder, '..', 'library'),
    workerPath: join(bundleFolder, 'worker.cjs'),
    renderPage: (runs) => pages().renderPage(runs),
    renderDiagram: (program) => pages().renderDiagram(program),
  };
}
