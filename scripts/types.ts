/** Writes the API's types as one file that imports nothing, since the package has no dependencies. */
import { writeFileSync } from 'node:fs';
import { generateDtsBundle } from 'dts-bundle-generator';

const [types] = generateDtsBundle(
  [
    {
      filePath: 'api/index.ts',
      output: { noBanner: true, exportReferencedTypes: false },
    },
  ],
  { preferredConfigPath: 'tsconfig.json' },
);
writeFileSync('dist/api.d.cts', types);
