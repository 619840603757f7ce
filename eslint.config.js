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

function importRule(layer, { edge = false } = {}) {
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
  return { '@typescript-eslint/no-restricted-imports': ['error', { patterns }] };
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
  { files: ['sim-core/*/node-*.ts'], rules: importRule('sim-core', { edge: true }) },
);
