import { join } from 'node:path';

/** Where the files that ship beside the bundles are. */
export interface Installation {
  libraryRoot: string;
  workerPath: string;
}

export function installationAt(bundleFolder: string): Installation {
  return {
    libraryRoot: join(bundleFolder, '..', 'library'),
    workerPath: join(bundleFolder, 'worker.cjs'),
  };
}
