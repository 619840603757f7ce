import { execFileSync, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { count, table } from '../sim-core/display/figures';
import type { Verification } from '../sim-core/verification/verify';
import { print } from './harness';
import { timeCommand, timeProcess } from './processes';

const STACHE = ['stache', '--nodes', '4', '--no-livelock', '--threads', '1'];

interface Search {
  states: number;
  seconds: number;
  megabytes?: number;
}

function verify(scratch: string, ...args: string[]): Search {
  const { output, ...cost } = timeCommand(scratch, ['verify', ...args, '--json']);
  const { states, verdict } = JSON.parse(output) as Verification;
  if (verdict !== 'ok' && !args.includes('--max-states'))
    throw new Error(`verify ${args.join(' ')} gave ${verdict}.`);
  return { states, ...cost };
}

/** On bench/stache.m, with one thread. Compiling is not timed. */
function rumur(scratch: string, symmetry: 'off' | 'heuristic' | 'exhaustive'): Search {
  const [source, checker] = [join(scratch, 'checker.c'), join(scratch, 'checker')];
  const flags = '--quiet --deadlock-detection off --threads 1 --counterexample-trace off'.split(
    ' ',
  );
  execFileSync('rumur', [
    ...flags,
    '--symmetry-reduction',
    symmetry,
    '--output',
    source,
    'bench/stache.m',
  ]);
  execFileSync('cc', [
    '-std=c11',
    '-O3',
    '-march=native',
    '-w',
    source,
    '-o',
    checker,
    '-lpthread',
  ]);
  const { seconds, output } = timeProcess(checker, []);
  const [, states] = /No error found[^]*?(\d+) states, \d+ rules/.exec(output) ?? [];
  return { states: Number(states), seconds };
}

function rowsOf(searches: Record<string, Search>): string[] {
  const rows = Object.entries(searches).map(([name, { states, seconds, megabytes }]) => [
    name,
    count(states),
    seconds.toFixed(1),
    megabytes?.toFixed(0) ?? '',
  ]);
  return table([['', 'States', 'Seconds', 'Peak MB'], ...rows]);
}

function ratio(first: number, second: number): string {
  return (first / second).toFixed(1);
}

export function benchAgainstRumur(scratch: string): void {
  if (spawnSync('rumur', ['--version']).status !== 0)
    return print('Against Rumur', ['Rumur is not installed.']);
  const [full, theirFull] = [verify(scratch, ...STACHE, '--no-symmetry'), rumur(scratch, 'off')];
  const reduced = verify(scratch, ...STACHE);
  const [exhaustive, heuristic] = [rumur(scratch, 'exhaustive'), rumur(scratch, 'heuristic')];
  if (full.states !== theirFull.states || reduced.states !== exhaustive.states)
    throw new Error('bench/stache.m does not have the states of stache.');
  print('Stache on 4 nodes, one thread', [
    ...rowsOf({
      'Teapot, no symmetry': full,
      'Rumur, no symmetry': theirFull,
      Teapot: reduced,
      'Rumur, exhaustive symmetry': exhaustive,
      'Rumur, heuristic symmetry': heuristic,
    }),
    `Without symmetry, ${ratio(theirFull.seconds, full.seconds)} times as fast.`,
    `With it, ${ratio(Math.min(exhaustive.seconds, heuristic.seconds), reduced.seconds)} times as fast as the quicker way.`,
  ]);
}

export function benchChecking(scratch: string): void {
  const german = (nodes: number, ...flags: string[]): Search =>
    verify(scratch, 'german', '--nodes', String(nodes), ...flags);
  const reduced = german(5, '--threads', '1');
  // The whole space is a hundred times as large, so this stops after as long a search.
  const full = german(5, '--threads', '1', '--no-symmetry', '--max-states', '3000000');
  const [one, two] = ['1', '2'].map((threads) => german(6, '--threads', threads));
  const twoBlocks = (protocol: string, ...flags: string[]): Search =>
    verify(scratch, protocol, '--blocks', '2', ...flags);
  print('The model checker', [
    ...rowsOf({
      'german, 5 nodes, one thread': reduced,
      'The same, no symmetry, in part': full,
      'german, 6 nodes, one thread': one,
      'The same, two threads': two,
      'stache, 5 nodes': verify(scratch, 'stache', '--nodes', '5'),
      'msi-directory, 2 blocks': twoBlocks('msi-directory'),
      'german, 2 blocks': twoBlocks('german'),
      'The same, no partial order': twoBlocks('german', '--no-partial-order'),
    }),
    `A state costs ${ratio(reduced.seconds / reduced.states, full.seconds / full.states)} times as much with symmetry.`,
    `Two threads are ${(one.seconds / two.seconds).toFixed(2)} times as fast as one.`,
  ]);
}
