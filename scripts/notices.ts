import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

interface Manifest {
  name: string;
  version: string;
  license: string;
}

/** What is compiled into a package, and so has no manifest of its own. */
const EMBEDDED = `Graphviz and Expat, compiled to WebAssembly inside @viz-js/viz

Graphviz is under the Eclipse Public License: https://graphviz.org/license/
Its source is at https://gitlab.com/graphviz/graphviz
Expat is under the MIT licence: https://github.com/libexpat/libexpat/blob/master/COPYING`;

/** The licence of every package that has a file among the bundles' inputs. */
export function noticesFor(inputs: readonly string[]): string {
  const folders = new Set(
    inputs.flatMap((it) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(it) ?? []),
  );
  const notices = [...folders].map((folder) => {
    const read = (name: string): string => readFileSync(join(folder, name), 'utf8').trim();
    const { name, version, license } = JSON.parse(read('package.json')) as Manifest;
    const texts = readdirSync(folder).filter((it) => /^(licen[cs]e|notice|copying)/i.test(it));
    return [`${name} ${version} (${license})`, ...texts.map(read)].join('\n\n');
  });
  const introduction = 'Teapot Workbench includes the following software.';
  return `${[introduction, ...[...new Set(notices)].sort(), EMBEDDED].join(`\n\n${'-'.repeat(80)}\n\n`)}\n`;
}
