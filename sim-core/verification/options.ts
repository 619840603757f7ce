/** What the command line, the editor and the API may ask of the model checker. */
import { plural } from '../../compiler/diagnostics';
import { hasClusters } from '../../compiler/ir/kinds';
import type { Program } from '../../compiler/ir/program';
import { cachesEvict } from '../../compiler/ir/storage-use';
import { DEFAULT_CLUSTERS } from '../../compiler/ir/topology';
import { LIMITS } from '../../compiler/limits';
import { MAX_MODEL_NODES, type Model } from '../checker/model';
import { MAX_MODEL_WORDS } from '../checker/outcomes';
import { MAX_STATES } from '../checker/state-store';
import { InputError } from '../input-error';
import { whole } from '../schema/fields';

export const CHECK_FIELDS = {
  nodes: whole(1, MAX_MODEL_NODES).default(2),
  clusters: whole(1, MAX_MODEL_NODES).optional(),
  blocks: whole(1, 16).default(1),
  homes: whole(1, MAX_MODEL_NODES).optional(),
  frames: whole(1, 16).optional(),
  words: whole(1, MAX_MODEL_WORDS).optional(),
  reorder: whole(0, 64).default(0),
  queueBound: whole(1, 255).optional(),
  queueCapacity: whole(1, LIMITS.queueCapacity).optional(),
  concurrency: whole(1, 1000).optional(),
  threads: whole(1, 256).optional(),
  maxStates: whole(1, MAX_STATES).optional(),
  maxSeconds: whole(1, 2 ** 31).optional(),
};

/** A model but for its words, which are fixed when the protocol is compiled. */
export type ModelSize = Omit<Model, 'words'>;

export type ModelRequest = Omit<ModelSize, 'queueBound'> & { queueBound?: number; words?: number };

export function modelOf(request: ModelRequest): ModelSize {
  const { nodes, clusters, blocks, homes, frames, reorder, queueCapacity, concurrency } = request;
  const queueBound = request.queueBound ?? Math.max(8, 2 * nodes);
  return {
    nodes,
    blocks,
    reorder,
    queueBound,
    concurrency,
    ...(clusters && { clusters }),
    ...(homes && { homes }),
    ...(frames && { frames }),
    ...(queueCapacity && { queueCapacity }),
  };
}

/** The model that the checker and the Murphi export use for a protocol. Throws if the two do not go together. */
export function modelFor(program: Program, request: ModelRequest): Model {
  const { nodes, blocks, reorder, queueBound, ...limits } = modelOf(request);
  const { name, networks, blockWords: words } = program;
  if (limits.homes !== undefined && limits.homes > nodes)
    throw new InputError(`There cannot be ${limits.homes} homes on ${plural(nodes, 'node')}.`);
  if (limits.clusters !== undefined && !hasClusters(program))
    throw new InputError(`${name} has no PerCluster controller, so it has no clusters to count.`);
  if (limits.clusters !== undefined && limits.clusters > nodes)
    throw new InputError(
      `There cannot be ${limits.clusters} clusters of ${plural(nodes, 'node')}.`,
    );
  if (hasClusters(program)) limits.clusters ??= Math.min(nodes, DEFAULT_CLUSTERS);
  if (limits.frames !== undefined && limits.frames < blocks && !cachesEvict(program))
    throw new InputError(
      `${name} has no EVICT at its caches, so it needs a frame for every block.`,
    );
  if (limits.queueCapacity !== undefined && networks.length === 0)
    throw new InputError(
      `${name} declares no Network, so it has no input queues to give a capacity to.`,
    );
  return {
    nodes,
    blocks,
    words,
    reorder: networks.length > 0 ? 0 : reorder,
    queueBound,
    ...limits,
  };
}
