import { z } from 'zod';
import { choice, listOf, scalar, section, text, whole } from '../schema/fields';

export const TRACE_FORMATS = [
  'ncsu',
  'gatech',
  'nus',
  'pin',
  'lackey',
  'dinero',
  'gem5',
  'ramulator-cpu',
  'ramulator-dram',
] as const;
export type TraceFormat = (typeof TRACE_FORMATS)[number];

export const COLUMN_ROLES = ['address', 'operation', 'node', 'thread', 'computeCycles'] as const;
export type ColumnRole = (typeof COLUMN_ROLES)[number];

const heading = (description: string): z.ZodOptional<z.ZodString> =>
  text("a name in the trace's header").optional().describe(description);

const columns = z.union(
  [
    z.array(choice([...COLUMN_ROLES, 'skip'])),
    section({
      address: heading('The heading of the column of addresses.'),
      operation: heading('The heading of the column that tells reads from writes.'),
      node: heading('The heading of the column of node numbers.'),
      thread: heading(
        'The heading of the column of thread labels. Threads are assigned to nodes in the order that they first appear.',
      ),
      computeCycles: heading(
        'The heading of the column that gives the cycles of work before each reference.',
      ),
    }),
  ],
  {
    error: `a list in which each column is ${listOf([...COLUMN_ROLES, 'skip'])}, or a mapping from those to headings, such as { address: addr }`,
  },
);

const words = (description: string): z.ZodOptional<z.ZodArray<typeof scalar>> =>
  z.array(scalar, { error: 'a list such as [LD, 0]' }).optional().describe(description);

const traceKeys = section({
  kind: z.literal('trace').describe('References from a file.'),
  file: text('a path').describe(
    'The path of the trace, relative to the scenario. If each node has its own file, give a folder, a zip archive, or a name with a `*`.',
  ),
  format: choice(TRACE_FORMATS)
    .optional()
    .describe("The trace's format. By default it is recognised from the file's content."),
  columns: columns
    .optional()
    .describe(
      'For a layout of your own: what each column holds, as in `[operation, address, node]`, or its heading, as in `{ address: addr, node: cpu }`.',
    ),
  operations: section({
    read: words('The words for a read, in place of `r`, `read`, `ld` and the like.'),
    write: words('The words for a write, in place of `w`, `write`, `st` and the like.'),
    skip: words('The words of lines to leave out, such as instruction fetches.'),
  })
    .optional()
    .describe('With `columns`: what the words in the `operation` column mean.'),
  addressBase: z
    .literal([10, 16], { error: '10 or 16' })
    .optional()
    .describe(
      'The base of addresses that have no `0x`. The default is 16, except that it is 10 for `ramulator-cpu`.',
    ),
  lookaheadReferences: whole(1, 2 ** 24)
    .default(2 ** 18)
    .describe('In a timed run, how many references may be read ahead of the slowest node.'),
});

export type TraceSettings = z.output<typeof traceKeys>;

export const traceKind = traceKeys.superRefine((settings, context) => {
  const [key, message] = conflictIn(settings) ?? [];
  if (key !== undefined)
    context.addIssue({ code: 'custom', message, path: [key], params: { isSentence: true } });
});

function conflictIn({ format, columns, operations }: TraceSettings): [string, string] | undefined {
  const roles = Array.isArray(columns) ? columns : Object.keys(columns ?? {});
  if (operations && !roles.includes('operation'))
    return ['operations', "'operations' needs 'columns', with an operation among them."];
  if (columns === undefined) return undefined;
  if (format) return ['columns', "Give a trace either a 'format' or 'columns', not both."];
  if (!roles.includes('address')) return ['columns', 'One of the columns must be the address.'];
  if (roles.includes('node') && roles.includes('thread'))
    return ['columns', 'Name either a node column or a thread column, not both.'];
  const role = repeatedIn(roles.filter((name) => name !== 'skip'));
  if (role) return ['columns', `Only one column can be the ${role}.`];
  const heading = Array.isArray(columns) ? undefined : repeatedIn(Object.values(columns));
  if (heading) return ['columns', `The column '${heading}' is named twice.`];
  const word = repeatedIn(Object.values(operations ?? {}).flatMap((list) => list.map(String)));
  return word === undefined ? undefined : ['operations', `The word '${word}' is listed twice.`];
}

function repeatedIn(names: readonly string[]): string | undefined {
  const lowered = names.map((name) => name.toLowerCase());
  return names.find((_, at) => lowered.indexOf(lowered[at]) !== at);
}
