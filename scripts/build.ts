import { build } from 'esbuild';
import { writeFileSync } from 'node:fs';
import { scenarioJsonSchema } from '../sim-core/scenario/json-schema';
import { bundle } from './bundle';
import { noticesFor } from './notices';

const inputs = await bundle({
  api: 'api/index.ts',
  teapot: 'cli/main.ts',
  'compiler-only': 'cli/compiler-only.ts',
  direct: 'cli/direct.ts',
  child: 'cli/child.ts',
  supervised: 'cli/supervised.ts',
  'search-thread': 'server/jobs/search-thread.ts',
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

writeFileSync('dist/scenario.schema.json', JSON.stringify(scenarioJsonSchema(), undefined, 2));
writeFileSync('dist/THIRD-PARTY-NOTICES.txt', noticesFor(inputs));
