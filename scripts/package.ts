import { createVSIX } from '@vscode/vsce';
import { readFileSync, writeFileSync } from 'node:fs';
import manifest from '../package.json';
import { extensionPage } from './extension-page';

const packagePath = process.argv[2] ?? `${manifest.name}-${manifest.version}.vsix`;

const readmePath = 'dist/extension-page.md';

writeFileSync(readmePath, extensionPage(readFileSync('README.md', 'utf8')));
await createVSIX({
  readmePath,
  packagePath,
  dependencies: false,
  allowMissingRepository: true,
  rewriteRelativeLinks: false,
});
console.log(`\nTo install the extension: code --install-extension ${packagePath}`);
