import { build } from 'esbuild';
import { bundle } from './bundle';

await bundle({
  teapot: 'cli/main.ts',
  worker: 'server/jobs/worker.ts',
  page: 'server/page/render.ts',
  extension: 'client/extension.ts',
});

await build({
  entryPoints: {
    'page-script': 'server/page/browser/main.ts',
    'page-style': 'server/page/browser/style.css',
  },
  outdir: 'dist',
  bundle: true,
  minify: true,
  logLevel: 'warning',
});
