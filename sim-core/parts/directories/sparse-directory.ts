import { uses } from '../../../compiler/ir/flow';
import { measuresStorage, type StorageShape } from '../../analyses/storage';
import { Stream } from '../../engine/random';
import { DirectoryCache } from '../../model/directory-cache';
import { take } from '../../schema/consumption';
import { choice, ways, whole } from '../../schema/fields';
import { keySection } from '../../schema/key-tree';
import { type BuiltPart, definePart, unlessSharingMemory } from '../part';

const directory = keySection(
  'A sparse directory: each home keeps a limited cache of directory entries.',
  {
    entries: whole(1, 2 ** 30)
      .optional()
      .describe(
        'The number of directory entries at each home, for a protocol that calls `HoldEntries`. By default there is no limit.',
      ),
    ways: ways().default(4).describe("The directory's associativity: a number of ways, or `full`."),
    replacement: choice(['random', 'lru', 'lra'])
      .default('random')
      .describe(
        'Which entry is evicted: a `random` one, the least recently used (`lru`), or the least recently allocated (`lra`).',
      ),
    wideEntries: whole(1, 2 ** 20)
      .optional()
      .describe(
        'The number of entries in a second level, for a protocol that calls `HoldWideEntry`. That level is fully associative, with random replacement. By default there is no limit.',
      ),
    tagBits: whole(0, 64)
      .optional()
      .describe(
        "The bits of an entry's address tag, for the storage figures in the result. The default is log2 of a home's blocks divided by its entries.",
      ),
  },
);

/** The sizes that the storage figures need. */
type SparseDirectory = BuiltPart & Pick<StorageShape, 'directory'>;

/** Limits how many blocks each home has entries for. */
export const sparseDirectoryPart = definePart({
  keys: [{ machine: { directory } }],

  *conflicts({ machine }) {
    const { entries, ways } = machine.directory;
    if (entries !== undefined && ways !== 'full' && entries % ways !== 0)
      yield {
        path: ['machine', 'directory', 'entries'],
        message: `${entries} entries do not divide into sets of ${ways}.`,
      };
  },

  idleBecause: unlessSharingMemory,

  build(context, { machine: { directory } }): SparseDirectory | undefined {
    const { state, memory, ignored } = context;
    const { program } = memory.executable;
    const hasWideLevel = uses(program, 'HoldWideEntry');
    if (!uses(program, 'HoldEntries') && !hasWideLevel)
      return context.explain(
        `the protocol ${program.name} never calls HoldEntries, so its directory has room for every block`,
      );
    ignored(directory, `the protocol ${program.name} never calls HoldWideEntry`, 'wideEntries');
    ignored(directory, 'machine.directory.entries is not set', 'ways', 'replacement', 'tagBits');
    const { entries } = directory;
    const wideEntries = hasWideLevel ? directory.wideEntries : undefined;
    if (entries === undefined && wideEntries === undefined) return {};

    const narrow =
      entries === undefined ? undefined : { entries, ...take(directory, 'ways', 'replacement') };
    const isRandom = wideEntries !== undefined || narrow?.replacement === 'random';
    const random = isRandom ? context.random(Stream.Directory) : undefined;
    memory.directory = new DirectoryCache(state, memory.entries, { narrow, wideEntries }, random);
    ignored(directory, `the protocol ${program.name} has no EntryBits`, 'tagBits');
    const tagBits = measuresStorage(program) ? directory.tagBits : undefined;
    return {
      directory: {
        entries,
        ways: narrow?.ways === 'full' ? entries : narrow?.ways,
        wideEntries,
        tagBits,
      },
    };
  },
});
