import type { Command } from 'commander';
import { CHECK_FIELDS } from '../sim-core/verification/options';
import { collect, like } from './flags';

/** The machine that `verify` checks, and that `export` describes. */
export function withModelFlags(command: Command): Command {
  return command
    .option('--nodes <n>', 'how many processors', ...like(CHECK_FIELDS.nodes))
    .option(
      '--blocks <n>',
      'how many blocks; each has the next node as its home',
      ...like(CHECK_FIELDS.blocks),
    )
    .option('--homes <n>', 'how many nodes are homes (default: all)', ...like(CHECK_FIELDS.homes))
    .option(
      '--frames <n>',
      'how many blocks a cache has room for (default: all)',
      ...like(CHECK_FIELDS.frames),
    )
    .option(
      '--words <n>',
      'how many words a block has, 1 or 2 (default: 2 if the protocol handles single words)',
      ...like(CHECK_FIELDS.words),
    )
    .option(
      '--reorder <n>',
      'how many earlier messages a message may pass',
      ...like(CHECK_FIELDS.reorder),
    )
    .option(
      '--queue-bound <n>',
      'report overflow when a channel or a deferred queue holds more (default: 8, or twice the nodes)',
      ...like(CHECK_FIELDS.queueBound),
    )
    .option(
      '--clusters <n>',
      'how many clusters the nodes form, for a protocol that has them (default: 2)',
      ...like(CHECK_FIELDS.clusters),
    )
    .option(
      '--queue-capacity <n>',
      "how many messages fit in each virtual network's input queue before senders wait (default: as the protocol says)",
      ...like(CHECK_FIELDS.queueCapacity),
    )
    .option(
      '--concurrency <n>',
      'begin no miss while this many messages are in flight, or processors stalled',
      ...like(CHECK_FIELDS.concurrency),
    )
    .option('--no-livelock', 'do not look for livelock')
    .option('--constant <NAME=VALUE>', "set one of the file's constants; may be repeated", collect);
}
