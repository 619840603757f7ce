import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { hasPassed } from '../sim-core/results/result';
import { scenarioJsonSchema } from '../sim-core/scenario/json-schema';
import { ROOT } from './support/paths';
import { simulate, simulateWell } from './support/simulate';

const pages = readdirSync(join(ROOT, 'docs')).filter((it) => it.endsWith('.md'));
const manual = pages.map((it) => readFileSync(join(ROOT, 'docs', it), 'utf8')).join('\n');
const examples = (language) =>
  [...manual.matchAll(new RegExp(`^\`\`\`${language}\n([^]*?)^\`\`\``, 'gm'))].map((it) => it[1]);

describe('the manual', () => {
  it('has protocols that run', () => {
    for (const text of examples('teapot'))
      simulateWell(
        { protocol: 'p.tea', workload: { kind: 'random', references: 50 } },
        { 'p.tea': text },
      );
  });

  it('has scenarios that pass', () => {
    for (const text of examples('yaml')) assert.ok(hasPassed(simulate(text)), text);
  });

  it('mentions every scenario key', () => {
    const keys = new Set();
    JSON.stringify(scenarioJsonSchema(), (name, value) => {
      if (name === 'properties') Object.keys(value).forEach((it) => keys.add(it));
      return value;
    });
    assert.deepEqual(
      [...keys].filter((it) => !new RegExp(`[\`. ]${it}[\`.:, ]`).test(manual)),
      [],
    );
  });
});
