import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { SourceFile } from '../../compiler/source';
import { prepare } from '../../sim-core/prepare';
import { NodeFiles } from '../../sim-core/host/node-files';
import { run } from '../../sim-core/run';
import { LIBRARY } from './paths';

const FOLDER = '/nowhere';

/** `scenario` is YAML or an object, and `others` are the files beside it. None is on disk. */
export function preparation(scenario, others = {}, overrides = []) {
  const buffers = new Map(Object.entries(others).map(([name, text]) => [join(FOLDER, name), text]));
  const text = typeof scenario === 'string' ? scenario : JSON.stringify(scenario);
  const file = new SourceFile(join(FOLDER, 'test.scenario.yaml'), text);
  return prepare(file, new NodeFiles(LIBRARY, buffers), overrides);
}

export function experimentOf(scenario, others, overrides) {
  const { scenarioDiagnostics, protocolDiagnostics, experiment } = preparation(
    scenario,
    others,
    overrides,
  );
  const diagnostics = [...scenarioDiagnostics, ...protocolDiagnostics];
  assert.ok(experiment, diagnostics.map((it) => it.message).join('\n'));
  return experiment;
}

export function simulate(scenario, others, options) {
  return run(experimentOf(scenario, others), options);
}

export function simulateWell(scenario, others, options) {
  const result = simulate(scenario, others, options);
  assert.equal(result.failure?.description, undefined);
  return result;
}

/** `'1 r 0x40, 2 w 0x40'` as a script. With `barriers`, each access ends before the next starts. */
export function accesses(text, { barriers = false } = {}) {
  const steps = text.split(',').flatMap((it) => {
    const [node, op, address] = it.trim().split(/\s+/);
    return [
      { node: Number(node), [op === 'r' ? 'read' : 'write']: address },
      ...(barriers ? ['barrier'] : []),
    ];
  });
  return { kind: 'script', steps };
}

export function sent(result) {
  return Object.fromEntries(
    Object.entries(result.messages.byType).filter(([, count]) => count > 0),
  );
}

export function libraryProtocol(name) {
  return readFileSync(join(LIBRARY, 'protocols', `${name}.tea`), 'utf8');
}

export function libraryScenario(name) {
  return readFileSync(join(LIBRARY, 'scenarios', `${name}.scenario.yaml`), 'utf8');
}

/** Replaces the first `before` that follows `anchor`, and fails if there is none. */
export function edit(text, anchor, before, after) {
  const at = text.indexOf(before, text.indexOf(anchor));
  assert.ok(text.includes(anchor) && at >= 0, `no '${before}' after '${anchor}'`);
  return text.slice(0, at) + after + text.slice(at + before.length);
}

export function lineOf(text, anchor, part = anchor) {
  return text.slice(0, text.indexOf(part, text.indexOf(anchor))).split('\n').length;
}

export function runLibrary(name, ...overrides) {
  return run(experimentOf(libraryScenario(name), {}, overrides));
}

export function script(...steps) {
  return { kind: 'script', steps };
}

/** Runs `body` as a workload function, in which `note(value)` records what a processor saw. */
export function runCode(machine, body, form = 'shared') {
  globalThis.notes = [];
  const text = `export default (machine) => {
    const note = (value) => globalThis.notes.push(value);
    ${body}
  };`;
  const result = simulate(
    { machine, workload: { kind: 'code', file: 'w.js', form } },
    { 'w.js': text },
  );
  return { ...result, notes: globalThis.notes };
}
