import { build } from 'esbuild';

/** Bundles each entry point into `dist/<name>.cjs`, with everything that it imports, and lists those files. */
export async function bundle(entryPoints: Record<string, string>): Promise<string[]> {
  const { metafile } = await build({
    metafile: true,
    entryPoints,
    outdir: 'dist',
    outExtension: { '.js': '.cjs' },
    bundle: true,
    platform: 'node',
    target: 'node20',
    external: ['vscode'],
    // Inlines the constants that the simulator's inner loops use.
    minifySyntax: true,
    // Less to ship and to parse. Node prints a whole line when it crashes, so lines stay short.
    minifyWhitespace: true,
    lineLimit: 200,
    // For .vscode/launch.json. They do not ship.
    sourcemap: true,
    sourcesContent: false,
    logLevel: 'warning',
  });
  return Object.keys(metafile.inputs);
}
