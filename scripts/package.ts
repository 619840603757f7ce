import { createVSIX } from '@vscode/vsce';
import manifest from '../package.json';

const packagePath = process.argv[2] ?? `${manifest.name}-${manifest.version}.vsix`;

await createVSIX({
  packagePath,
  dependencies: false,
  allowMissingRepository: true,
  rewriteRelativeLinks: false,
});
console.log(`\nTo install the extension: code --install-extension ${packagePath}`);
