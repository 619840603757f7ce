import { Console } from 'node:console';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { compileFunction } from 'node:vm';
import { parse } from '@babel/parser';
import { transform } from 'sucrase';
import { InputError, type Files } from './files';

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
      ? createRequire(resolve(path))(name)
      : runModule(files, found, loaded);
  };
  // Standard output carries JSON or a protocol, so the code's console is standard error.
  const body = compileFunction(
    toCommonJs(files.readText(path), path),
    ['module', 'exports', 'require'],
    { filename: path, contextExtensions: [{ console: new Console(process.stderr) }] },
  );
  Reflect.apply(body, undefined, [module, module.exports, require]);
  return module.exports;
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
