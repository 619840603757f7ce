/** The entry point of `check` and `fmt`. It holds only the compiler, and so starts in a fraction of the time. */
import { join } from 'node:path';
import { installationAt } from '../server/installation';
import { NodeDisk } from '../sim-core/host/node-disk';
import { runBundle } from './code-cache';
import { checkDefinition, needsSimulator } from './commands/check';
import { defineFmt } from './commands/fmt';
import { performDirectly } from './perform';

const installation = installationAt(__dirname);
const disk = new NodeDisk(installation.libraryRoot);
const [command, ...words] = process.argv.slice(2);
if (command === 'check' && words.some((word) => needsSimulator(disk, word)))
  runBundle(join(__dirname, 'direct.cjs'));
else performDirectly({ check: checkDefinition(), fmt: defineFmt }, installation, disk);
