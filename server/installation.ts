import { createRequire } from 'node:module';
import { join } from 'node:path';
import type { Program } from '../compiler/ir/program';
import type { Recording } from '../sim-core/recording/recording';
import type { Summary } from '../sim-core/sweep/summary';
import type { Diagram, Notice, Page } from './page/render';

/** Where the files that ship beside the bundles are. */
export interface Installation {
  libraryRoot: string;
  commandPath: string;
  workerPath: string;
  searchThreadPath: string;
  renderPage(runs: readonly Recording[]): Promise<Page>;
  renderSweep(title: string, summary: Summary): Page;
  renderNotice(notice: Notice): Page;
  renderDiagram(program: Program): Promise<Diagram>;
}

export function installationAt(bundleFolder: string): Installation {
  const path = join(bundleFolder, 'page.cjs');
  const pages = (): Pick<Installation, Extract<keyof Installation, `render${string}`>> =>
    createRequire(path)(path) as Installation;
  return {
    libraryRoot: join(bundleFolder, '..', 'library'),
    commandPath: join(bundleFolder, 'teapot.cjs'),
    workerPath: join(bundleFolder, 'supervised.cjs'),
    searchThreadPath: join(bundleFolder, 'search-thread.cjs'),
    renderPage: (runs) => pages().renderPage(runs),
    renderSweep: (title, summary) => pages().renderSweep(title, summary),
    renderNotice: (notice) => pages().renderNotice(notice),
    renderDiagram: (program) => pages().renderDiagram(program),
  };
}
