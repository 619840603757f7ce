import { readdirSync } from 'node:fs';
import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import tseslint from 'typescript-eslint';

/** The folders that each layer may import, besides itself. See docs/architecture.md. */
const layers = {
  compiler: [],
  'sim-core': ['compiler'],
  server: ['compiler', 'sim-core'],
  client: [],
  cli: ['compiler', 'sim-core', 'server'],
  api: ['compiler', 'sim-core', 'server'],
};

/** The folders and top-level files of sim-core, lowest first. Each may import only those in earlier rows, types included. */
const simulatorLayers = [
  ['input-error', 'confidence'],
  ['engine', 'host'],
  ['model'],
  ['schema', 'display', 'checker', 'protocol-compiler'],
  ['workloads', 'predictor'],
  ['analyses'],
  ['parts'],
  ['assembly'],
  ['scenario'],
  ['prepare', 'named-files', 'results'],
  ['reports', 'run'],
  ['verification', 'debug', 'estimate', 'recording', 'sweep'],
  ['check-scenario', 'litmus'],
];

/** Likewise, inside sim-core/parts. A new folder is in the last row until another part needs it. */
const partLayers = [
  ['controller-keys'],
  ['core-keys', 'interconnect', 'channel-order'],
  ['wiring'],
  ['part'],
  ['processors', 'engines', 'directories'],
  ['buses', 'networks', 'replay', 'warming'],
  ['interfaces', 'tempest'],
  ['alewife'],
];

/** The entries of a folder, each with the names of the others that it must not import. */
function layered(folder, rows) {
  const entries = readdirSync(`${import.meta.dirname}/${folder}`, { withFileTypes: true })
    .filter((entry) => !entry.name.startsWith('.'))
    .map((entry) => ({ entry, name: entry.name.replace(/\.ts$/, '') }));
  const levelOf = (name) => rows.findIndex((row) => row.includes(name)) + 1 || Infinity;
  return entries.map(({ entry, name }) => ({
    name,
    isListed: levelOf(name) < Infinity,
    isFolder: entry.isDirectory(),
    files: entry.isDirectory() ? `${folder}/${name}/**/*.ts` : `${folder}/${entry.name}`,
    above: entries
      .map((other) => other.name)
      .filter((other) => other !== name && levelOf(other) >= levelOf(name)),
  }));
}

function barred(name, way, others) {
  return others.map((other) => ({
    regex: `^${way}${other}(/|$)`,
    message: `In sim-core, ${name} must not depend on ${other}.`,
  }));
}

/** For one entry of sim-core. An entry that is in no layer is an error, so that none escapes the rule. */
function simulatorRules({ name, isListed, isFolder, files, above: others }) {
  if (!isListed) throw new Error(`Give sim-core/${name} a layer in eslint.config.js.`);
  const way = isFolder ? '(\\.\\./)+' : '\\./';
  const above = [...barred(name, way, others), ...insidesOfParts(`${way}parts/`)];
  return [
    { files: [files], rules: importRule('sim-core', { above }) },
    {
      files: [`sim-core/${name}/**/node-*.ts`],
      rules: importRule('sim-core', { above, edge: true }),
    },
    ...(name === 'parts' ? parts.map((part) => partRules(part, above)) : []),
  ];
}

const parts = layered('sim-core/parts', partLayers);

/** Outside its own folder, a part is reached only through its `index.ts`. */
function insidesOfParts(way) {
  return parts
    .filter(({ isFolder }) => isFolder)
    .map(({ name }) => ({
      regex: `^${way}${name}/`,
      message: `Import what ${name}/index.ts offers.`,
    }));
}

function partRules({ name, isFolder, files, above }, outside) {
  const way = isFolder ? '(\\.\\./)+' : '\\./';
  return {
    files: [files],
    rules: importRule('sim-core', {
      above: [...outside, ...barred(name, way, above), ...insidesOfParts(way)],
    }),
  };
}

function importRule(layer, { edge = false, above = [] } = {}) {
  const forbidden = Object.keys(layers).filter((it) => it !== layer && !layers[layer].includes(it));
  const patterns = forbidden.map((other) => ({
    regex: `^(\\.\\./)+${other}(/|$)`,
    message: `${layer}/ must not depend on ${other}/.`,
    allowTypeImports: layer === 'client',
  }));
  if (layer !== 'client') {
    patterns.push({ regex: '^vscode$', message: 'Only client/ talks to VS Code.' });
  }
  if (!edge && (layer === 'compiler' || layer === 'sim-core')) {
    patterns.push({ regex: '^node:', message: 'Disk and process access stay at the edges.' });
  }
  return {
    '@typescript-eslint/no-restricted-imports': ['error', { patterns: [...patterns, ...above] }],
  };
}

export default defineConfig(
  { ignores: ['dist', '**/node_modules'] },
  { linterOptions: { noInlineConfig: true } },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    files: ['**/*.ts'],
    ignores: ['test/**'],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/switch-exhaustiveness-check': [
        'error',
        { considerDefaultExhaustiveForUnions: true },
      ],
      '@typescript-eslint/no-non-null-assertion': 'error',
      eqeqeq: 'error',
    },
  },
  Object.keys(layers).map((layer) => ({ files: [`${layer}/**/*.ts`], rules: importRule(layer) })),
  layered('sim-core', simulatorLayers).flatMap(simulatorRules),
);
