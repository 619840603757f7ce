/** The entry point of the commands that run in the launcher's own process, and of the help, which lists them all. */
import { installationAt } from '../server/installation';
import { NodeFiles } from '../sim-core/host/node-files';
import { checkDefinition } from './commands/check';
import { checkSettings } from './commands/check-settings';
import { defineEstimate } from './commands/estimate';
import { defineExport } from './commands/export';
import { defineFmt } from './commands/fmt';
import { defineList, defineNew } from './commands/library';
import { defineLitmus } from './commands/litmus';
import { definePredict } from './commands/predict';
import { defineRun } from './commands/run';
import { defineDap, defineLsp } from './commands/servers';
import { defineSweep } from './commands/sweep';
import { defineVerify } from './commands/verify';
import { performDirectly } from './perform';

const installation = installationAt(__dirname);
performDirectly(
  {
    check: checkDefinition(checkSettings),
    run: defineRun,
    sweep: defineSweep,
    estimate: defineEstimate,
    predict: definePredict,
    verify: defineVerify,
    litmus: defineLitmus,
    export: defineExport,
    fmt: defineFmt,
    list: defineList,
    new: defineNew,
    lsp: defineLsp,
    dap: defineDap,
  },
  installation,
  new NodeFiles(installation.libraryRoot),
);
