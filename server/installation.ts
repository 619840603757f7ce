import { createRequire } from 'node:module';
import { join } from 'node:path';
import type { Recording } from '../sim-core/results/recording';
import type { Page } from './page/render';

/** Where the files that ship beside the bundles are. */
export interface Installation {
  libraryRoot: string;
  workerPath: string;
  renderPage(runs: readonly Recording[]): Promise<Page>;
}

export function installationAt(bundleFolder: string): Installation {
  return {
    libraryRoot: join(bundleFolder, '..', 'library'),
    workerPath: join(bundleFolder, 'worker.cjs'),
    renderPage(runs) {
      const path = join(bundleFolder, 'page.cjs');
      return (createRequire(path)(path) as Pick<Installation, 'renderPage'>).renderPage(runs);
    },
  };
}
