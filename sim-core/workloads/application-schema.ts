import { z } from 'zod';
import { choice, flag, numbersByName, section, text, whole } from '../schema/fields';

const form = choice(['shared', 'messages'])
  .default('shared')
  .describe(
    'With `shared`, processors communicate only through memory. With `messages`, they also send messages through a network interface.',
  );

const placement = choice(['owner', 'round-robin'])
  .default('owner')
  .describe(
    "With `owner`, each node's part of an array is in that node's memory. With `round-robin`, the array is contiguous and its pages go to the nodes in turn, as in Stache.",
  );

type Form = z.output<typeof form>;
type Option = 'packed' | 'selfInvalidate' | 'sharedBuffers';

interface KernelFacts {
  summary: string;
  size: [usual: number, most: number, meaning: string];
  iterations: number;
  /** The options that it reads, in each form. */
  options?: Partial<Record<Form, Option[]>>;
}

const FACTS = {
  appbt: {
    summary: 'A 3-D stencil, on a cube divided among the nodes.',
    size: [16, 256, 'The number of points along an edge of the cube.'],
    iterations: 15,
  },
  barnes: {
    summary: 'Gravity, through an octree that is rebuilt each step.',
    size: [256, 2 ** 18, 'The number of bodies.'],
    options: { shared: ['selfInvalidate'] },
    iterations: 8,
  },
  dsmc: {
    summary: 'Particles of a gas, which collide in cells and move between nodes.',
    size: [2048, 2 ** 20, 'The number of particles.'],
    options: { shared: ['sharedBuffers'], messages: ['packed'] },
    iterations: 40,
  },
  em3d: {
    summary: 'A wave on a bipartite graph, a tenth of whose edges are remote.',
    size: [4096, 2 ** 22, 'The number of nodes in the graph.'],
    options: { messages: ['packed'] },
    iterations: 15,
  },
  moldyn: {
    summary: 'Molecules, whose forces are reduced into a shared array.',
    size: [512, 2 ** 15, 'The number of molecules.'],
    iterations: 25,
  },
  spsolve: {
    summary: 'A sparse triangular solve, which flows down a graph.',
    size: [3720, 2 ** 20, 'The number of unknowns.'],
    iterations: 4,
  },
  unstructured: {
    summary: 'Fluxes on an irregular mesh: reductions, and then updates.',
    size: [2048, 2 ** 20, 'The number of nodes in the mesh.'],
    iterations: 15,
  },
} satisfies Record<string, KernelFacts>;

export type KernelName = keyof typeof FACTS;

export function optionsOf(kernel: KernelName, form: Form): Option[] {
  const facts: KernelFacts = FACTS[kernel];
  return facts.options?.[form] ?? [];
}

export const kernelKinds = (Object.entries(FACTS) as [KernelName, KernelFacts][]).map(
  ([
    name,
    {
      summary,
      size: [usual, most, meaning],
      iterations,
    },
  ]) =>
    section({
      kind: z.literal(name).describe(summary),
      form,
      placement,
      size: whole(4, most).default(usual).describe(meaning),
      iterations: whole(1, 1_000_000)
        .default(iterations)
        .describe('The number of steps of the computation.'),
      packed: flag()
        .default(false)
        .describe(
          "For `em3d` and `dsmc` with `form: messages`: puts all of a phase's values for one node in one message, as Tempest's custom protocols do.",
        ),
      sharedBuffers: flag()
        .default(false)
        .describe(
          'For `dsmc`: each node receives particles in one buffer that its neighbours lock, instead of a buffer for each neighbour.',
        ),
      selfInvalidate: flag()
        .default(false)
        .describe(
          'For `barnes`: each node evicts the cells that it has read, before the tree is rebuilt.',
        ),
    }),
);

export const codeKind = section({
  kind: z.literal('code').describe('Your own TypeScript or JavaScript.'),
  file: text('a path').describe(
    "The path of the workload's file, relative to the scenario, or the name of a library workload.",
  ),
  form,
  placement,
  parameters: numbersByName().describe(
    'Named numbers, which the code reads from `machine.parameters`.',
  ),
});

export type ApplicationSettings = z.output<(typeof kernelKinds)[number] | typeof codeKind>;

export function isApplication(workload: { kind: string }): workload is ApplicationSettings {
  return workload.kind === 'code' || Object.hasOwn(FACTS, workload.kind);
}
