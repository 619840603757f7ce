import assert from 'node:assert/strict';
import { compileForChecking } from '../../compiler/compile';
import { importResolver, readSource } from '../../sim-core/host/library';
import { NodeFiles } from '../../sim-core/host/node-files';
import { verify } from '../../sim-core/verification/verify';
import { LIBRARY } from './paths';

export const DEFAULTS = {
  nodes: 2,
  blocks: 1,
  reorder: 0,
  queueBound: 8,
  symmetry: true,
  partialOrder: true,
  livelock: true,
  maxBytes: 2 ** 30,
  constants: {},
};

export function compiled(text, constants = {}, blockWords = undefined) {
  const files = new NodeFiles(LIBRARY, new Map([['/nowhere/p.tea', text]]));
  const compilation = compileForChecking(readSource(files, '/nowhere/p.tea'), {
    resolveImport: importResolver(files),
    constants,
    blockWords,
  });
  const { program, diagnostics, references } = compilation;
  assert.ok(program, diagnostics.map((it) => it.message).join('\n'));
  return { program, files, references, compilation };
}

export function verified(text, options = {}) {
  const { program, files } = compiled(text, options.constants, options.words);
  return verify(program, files, { ...DEFAULTS, ...options });
}
