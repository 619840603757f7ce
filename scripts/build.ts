import { bundle } from './bundle';

await bundle({
  teapot: 'cli/main.ts',
  worker: 'server/jobs/worker.ts',
  extension: 'client/extension.ts',
});
