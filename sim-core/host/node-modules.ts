import { Console } from 'node:console';
import { createRequire } from 'node:module';
import { resolve, sep } from 'node:path';
import { Writable } from 'node:stream';
import { compileFunction } from 'node:vm';
import { parse } from '@babel/parser';
import { transform } from 'sucrase';
import type { Files } from './files';
import { InputError } from '../input-error';

const ENDINGS = ['', '.ts', '.js', '.mts', '.mjs'];

interface Module {
  exports: { default?: unknown };
}

/** Runs a TypeScript or JavaScript file, and those that it imports by a relative path. Lines keep their numbers. */
export function runModule(
  files: Files,
  path: string,
  loaded = new Map<string, Module>(),
): Module['exports'] {
  const known = loaded.get(path);
  if (known !== undefined) return known.exports;
  const module: Module = { exports: {} };
  loaded.set(path, module);
  const require = (name: string): unknown => {
    const target = files.join(files.folderOf(path), name);
    const candidates =
      name.startsWith('.') && !name.endsWith('.json')
        ? [...ENDINGS.map((it) => target + it), target.replace(/js$/, 'ts')]
        : [];
    const found = candidates.find((it) => files.isFile(it));
    return found === undefined
      ? requireOther(files, path, name, loaded)
      : runModule(files, found, loaded);
  };
  const body = compileFunction(
    toCommonJs(files.readText(path), path),
    ['module', 'exports', 'require'],
    { filename: path, contextExtensions: [{ console: consoleFor(files) }] },
  );
  Reflect.apply(body, undefined, [module, module.exports, require]);
  return module.exports;
}

/** JSON is read like any input, and afresh for each run. Node loads packages and folders. */
function requireOther(
  files: Files,
  importer: string,
  name: string,
  loaded: Map<string, Module>,
): unknown {
  const require = createRequire(resolve(importer));
  const beside = files.join(files.folderOf(importer), name);
  const isBeside = name.startsWith('.') && files.isFile(beside);
  const path = isBeside ? beside : require.resolve(name);
  if (path.endsWith('.json') && !isInPackage(path)) {
    const module = loaded.get(path) ?? { exports: readJson(files, path) };
    loaded.set(path, module);
    return module.exports;
  }
  const exports: unknown = require(name);
  const modules = new Set([require.cache[path]]);
  for (const module of modules) {
    if (module === undefined || isInPackage(module.filename)) continue;
    // Reading makes it one of the inputs, which are guarded and watched.
    files.readText(module.filename, { isData: true });
    for (const child of module.children) modules.add(child);
  }
  return exports;
}

function isInPackage(path: string): boolean {
  return path.split(sep).includes('node_modules');
}

function readJson(files: Files, path: string): Module['exports'] {
  const text = files.readText(path, { isData: true });
  try {
    return JSON.parse(text) as Module['exports'];
  } catch (error) {
    throw new InputError(
      `Cannot import '${path}', which is not JSON. ${(error as Error).message}.`,
    );
  }
}

function consoleFor({ codeOutput }: Files): Console {
  const stream = new Writable({
    decodeStrings: false,
    write(text: string, _encoding, done): void {
      codeOutput.write(text);
      done();
    },
  });
  return new Console(stream);
}

function toCommonJs(text: string, file: string): string {
  try {
    // Sucrase alone would blame the start of the outermost arrow function for a mistake inside it.
    parse(text, { sourceType: 'unambiguous', plugins: ['typescript'] });
    return transform(text, { transforms: ['typescript', 'imports'], disableESTransforms: true })
      .code;
  } catch (error) {
    const { message, loc: { line, column } = { line: 1, column: 0 } } = error as Error & {
      loc?: { line: number; column: number };
    };
    throw new InputError(message.replace(/\.? \(\d+:\d+\)$/, '.'), {
      file,
      line,
      column: column + 1,
    });
  }
}
