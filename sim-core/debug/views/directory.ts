import { plural } from '../../../compiler/diagnostics';
import { Tag } from '../../../compiler/ir/tags';
import { Entry, Flag } from '../../coherence/entries';
import type { MemorySystem } from '../../coherence/memory-system';
import type { Machine } from '../../machine/machine';
import { paged, type Item } from '../item';
import { protocolBindings, show, showMessage } from '../values';
import { allowsNode, blocksAllowed, type Filter } from './filter';

const OPEN_UP_TO_BLOCKS = 16;

/** Homes, their blocks, and each block's copies. A node's filter keeps the blocks that it is home to or holds. */
export function directoryView({ memory }: Machine, filter: Filter): Item[] {
  const { blocks, entries } = memory;
  const isHeld = (block: number): boolean =>
    copiesOf(memory, block).some((it) => entries.node(it) === filter.node);
  const allowed = blocksAllowed(memory, filter).filter(
    (it) => allowsNode(filter, blocks.home(it)) || isHeld(it),
  );
  if (entries.layout.program.organisation === 'bus')
    return paged(allowed, (it) => blockItem(memory, it));
  const byHome: number[][] = [];
  for (const block of allowed) (byHome[blocks.home(block)] ??= []).push(block);
  return paged(
    [...byHome.keys()].filter((it) => it in byHome),
    (home) => ({
      label: `Home ${home}`,
      value: plural(byHome[home].length, 'block'),
      icon: 'home',
      isOpen: allowed.length <= OPEN_UP_TO_BLOCKS,
      children: () => paged(byHome[home], (it) => blockItem(memory, it)),
    }),
  );
}

function copiesOf({ entries }: MemorySystem, block: number): number[] {
  return entries
    .ofBlock(block)
    .filter((it) => !entries.has(it, Flag.Home) && !entries.isAbsent(it));
}

function blockItem(memory: MemorySystem, block: number): Item {
  const { entries, blocks } = memory;
  const { program } = entries.layout;
  const copies = copiesOf(memory, block);
  const home =
    program.organisation === 'bus'
      ? undefined
      : entries.ofBlock(block).find((it) => entries.has(it, Flag.Home));
  const onBus =
    copies.map((it) => `${entries.node(it)}: ${entries.state(it).name}`).join(', ') ||
    'in memory only';
  const unvisited = program.organisation === 'bus' ? onBus : program.initialHome.name;
  return {
    label: blocks.address(block),
    value: home === undefined ? unvisited : summary(memory, home),
    icon: 'symbol-field',
    span: (home === undefined ? program.initialHome : entries.state(home)).definition,
    children: () => [
      ...(home === undefined ? [] : deferredItems(memory, home)),
      ...paged(copies, (it) => copyItem(memory, it)),
    ],
  };
}

function copyItem(memory: MemorySystem, entry: number): Item {
  const { entries } = memory;
  const deferred = deferredItems(memory, entry);
  return {
    label: `Node ${entries.node(entry)}`,
    value: `${summary(memory, entry)} · ${Tag[entries.tag(entry)]}`,
    icon: 'database',
    span: entries.state(entry).definition,
    children: deferred.length > 0 ? () => deferred : undefined,
  };
}

/** The state, and the variables that have left their initial values. */
function summary(memory: MemorySystem, entry: number): string {
  const variables = protocolBindings(memory, entry)
    .map((it) => [it.variable.name, show(memory, entry, it)])
    .filter(([, value]) => !['0', 'False', 'NoNode', '{}'].includes(value));
  const deferred = memory.messages.queueFrom(memory.entries.get(entry, Entry.Deferred)).length;
  return [
    memory.entries.state(entry).name,
    ...variables.map((it) => it.join(' ')),
    ...(deferred > 0 ? [`${deferred} deferred`] : []),
  ].join(' · ');
}

function deferredItems(memory: MemorySystem, entry: number): Item[] {
  return memory.messages
    .queueFrom(memory.entries.get(entry, Entry.Deferred))
    .map((message, at) => ({
      label: 'Deferred',
      key: `deferred ${at}`,
      value: showMessage(memory, entry, message),
      icon: 'watch',
      span: memory.entries.state(entry).definition,
    }));
}
