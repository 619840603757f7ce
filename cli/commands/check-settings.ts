/** The kinds of file that `check` needs the simulator for. */
import { basename } from 'node:path';
import type { Diagnostic } from '../../compiler/diagnostics';
import { SourceFile } from '../../compiler/source';
import { checkScenario } from '../../sim-core/check-scenario';
import type { Files } from '../../sim-core/host/files';
import type { Shelf } from '../../sim-core/host/library';
import { parseLitmus } from '../../sim-core/litmus/parse';

export function checkSettings(shelf: Shelf, source: SourceFile, files: Files): Diagnostic[] {
  if (shelf === 'machine' || shelf === 'interface') return checkPreset(shelf, source.path, files);
  if (shelf === 'scenario') return checkScenario(source, files);
  parseLitmus(source);
  return [];
}

/** Which of a preset's keys have an effect depends on the scenario that uses it. */
function checkPreset(shelf: 'machine' | 'interface', path: string, files: Files): Diagnostic[] {
  return checkScenario(scenarioAround(shelf, path), files).filter(
    ({ code }) => code !== 'ignored-setting',
  );
}

/** The least scenario that uses a preset. It has the preset's path, so every mistake is placed there. */
function scenarioAround(shelf: 'machine' | 'interface', path: string): SourceFile {
  const section = { preset: `./${basename(path)}` };
  const scenario =
    shelf === 'machine'
      ? { machine: section, workload: { kind: 'random' } }
      : { machine: { ni: section }, workload: { kind: 'round-trip' } };
  return new SourceFile(path, JSON.stringify(scenario));
}
