import { build } from 'esbuild';

/** Bundles each entry point into `dist/<name>.cjs`, with everything that it imports. */
export async function bundle(entryPoints: Record<string, string>): Promise<void> {
  await build({
    entryPoints,
    outdir: 'dist',
    outExtension: { '.js': '.cjs' },
    bundle: true,
    platform: 'node',
    target: 'node20',
    // linkedom can use `canvas` if it is there, and does without.
    external: ['vscode', 'canvas'],
    // Inlines the constants that the simulator's inner loops use.
    minifySyntax: true,
    logLevel: 'warning',
  });
}
