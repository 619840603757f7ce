import { resolve } from 'node:path';
import { table } from '../../sim-core/display/figures';
import { libraryItems } from '../../sim-core/host/library';
import { NodeFiles } from '../../sim-core/host/node-files';
import { print } from '../harness';
import { compareReductions, smallestReducible } from './reductions';
import { compiledMutants, type Trial, tryMutants } from './trial';

const MUTANTS_EACH = 80;
const OUTCOMES: Trial['outcome'][] = [
  'caught',
  'harmless',
  'incomplete',
  'not replayed',
  'false ok',
];

/** Tests the checker itself, on mutants of every library protocol. `TEAPOT_SEED` chooses other mutants. */
export function benchMutation(): void {
  const library = resolve('library');
  const seed = Number(process.env.TEAPOT_SEED ?? 1);
  const protocols = libraryItems(new NodeFiles(library), 'protocol').map(({ name }) => ({
    name,
    trials: tryMutants(library, name, MUTANTS_EACH, seed),
  }));
  const all = protocols.flatMap(({ trials }) => trials);
  const rows = [...protocols, { name: 'All', trials: all }].map(({ name, trials }) => [
    name,
    ...OUTCOMES.map((outcome) =>
      String(trials.filter((trial) => trial.outcome === outcome).length),
    ),
  ]);
  const faults = all.filter(({ outcome }) => outcome === 'false ok' || outcome === 'not replayed');
  print(`${all.length} mutants, seed ${seed}`, [
    ...table([['', ...OUTCOMES], ...rows]),
    ...faults.map(({ outcome, description }) => `${outcome}: ${description}`),
  ]);
}

const MUTANTS_COMPARED = 12;
const MOST_STATES_COMPARED = 400_000;

/** Checks mutants of every library protocol with and without each reduction, and with threads. */
export function benchReductions(): void {
  const library = resolve('library');
  const seed = Number(process.env.TEAPOT_SEED ?? 1);
  const comparisons = libraryItems(new NodeFiles(library), 'protocol')
    .flatMap(({ name }) => compiledMutants(library, name, MUTANTS_COMPARED, seed))
    .map(({ program, files, name }) => ({
      name,
      ...compareReductions(program, files, smallestReducible(program), MOST_STATES_COMPARED),
    }));
  const having = (wanted: string): typeof comparisons =>
    comparisons.filter(({ outcome }) => outcome === wanted);
  print(`${comparisons.length} mutants, seed ${seed}`, [
    ...table(['agree', 'too large', 'disagree'].map((it) => [it, String(having(it).length)])),
    ...having('disagree').map(({ name, description }) => `${name}. ${description}`),
  ]);
}
