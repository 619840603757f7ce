import { builtInsPage } from './built-ins';
import { diagnosticsPage } from './diagnostics';
import { scenarioKeysPage } from './scenario-keys';

/** The pages of the manual that are made from the tables that the code uses, by path. */
export function referencePages(): Record<string, string> {
  return {
    'docs/built-ins.md': builtInsPage(),
    'docs/diagnostics.md': diagnosticsPage(),
    'docs/scenario-keys.md': scenarioKeysPage(),
  };
}
