import { operationOf } from '../../../compiler/ir/program';
import { type Item, listItem } from '../../display/item';
import { KeyedTable } from '../../engine/keyed-table';
import type { EventKind } from '../../engine/scheduler';
import { NONE } from '../../engine/table';
import { type Address, addressAt, formatAddress, unitModulo } from '../../model/addresses';
import { takeAll } from '../../schema/consumption';
import { type FieldsOf, group } from '../../schema/field-descriptions';
import { choice, cycles, whole } from '../../schema/fields';
import { type SettingsOf, switchableSection } from '../../schema/key-tree';
import {
  type BuiltPart,
  type Context,
  definePart,
  notInCounterexample,
  unlessSharingMemory,
} from '../part';
import {
  type Gate,
  type Processors,
  processorsPart,
  Purges,
  Status,
  type Thread,
} from '../processors';

enum Page {
  High,
  Low,
  Home,
  Words,
}

enum Mapping {
  Node,
  Page,
  IsMapped,
  Words,
}

const pages = switchableSection(
  "Tempest's pages: a node must map a remote page before it caches any block of that page.",
  {
    homes: choice(['round-robin', 'first-touch'])
      .default('round-robin')
      .describe(
        "With `round-robin`, a page's home is its number modulo `nodes`. With `first-touch`, the home is the first node to use the page.",
      ),
    faultCycles: cycles().default(2000).describe('The time to take a page fault and map the page.'),
    remotePages: whole(1, 2 ** 24)
      .optional()
      .describe(
        'How many remote pages a node can map at once. Past this limit, the oldest page has its blocks evicted and is unmapped. By default there is no limit.',
      ),
  },
);

export interface PagesResults {
  pages?: { faults: number; replacements: number };
}

/** Where each page has its home, and which pages each node has mapped. */
class Pages implements Gate, BuiltPart {
  readonly needsEveryAccess: boolean;
  private readonly counts: Required<PagesResults>['pages'];
  private readonly pages: KeyedTable;
  private readonly mappings: KeyedTable;
  /** Each node's remote pages, oldest first. */
  private readonly remote: number[][];
  /** What a page that has no home yet will start with. */
  private readonly contents = new Map<string, [Address, number][]>();
  private readonly purges: Purges;
  private readonly vacated: EventKind;

  constructor(
    private readonly context: Context,
    private readonly processors: Processors,
    private readonly config: SettingsOf<typeof pages>,
  ) {
    const handlesFaults =
      operationOf(context.memory.executable.program, 'PAGE_FAULT') !== undefined;
    this.needsEveryAccess = config.remotePages !== undefined || handlesFaults;
    const { state, scheduler } = context;
    this.counts = state.tally({ faults: 0, replacements: 0 });
    this.pages = state.keep(new KeyedTable(Page.Words));
    this.mappings = state.keep(new KeyedTable(Mapping.Words));
    this.remote = state.keep(Array.from({ length: context.nodes }, () => []));
    this.purges = new Purges(context);
    this.vacated = scheduler.define((id) => this.finishFault(processors.threads.all[id]));
  }

  result(): PagesResults {
    return { pages: { ...this.counts } };
  }

  inspect(node: number): Item[] {
    const { words } = this.pages;
    const pageItem = (page: number): Item => ({
      label: formatAddress(words[page + Page.High], words[page + Page.Low]),
      value: `home ${words[page + Page.Home]}`,
    });
    return [listItem('Remote pages', this.remote[node], pageItem)];
  }

  homeOf(high: number, low: number): number | undefined {
    const page = this.pages.find(high, this.startOf(low));
    return page === NONE ? undefined : this.pages.words[page + Page.Home];
  }

  preload(address: Address, value: number): void {
    if (this.config.homes === 'round-robin') return this.context.memory.deposit(address, value);
    const key = this.nameOf(address);
    if (!this.contents.has(key)) this.contents.set(key, []);
    this.contents.get(key)?.push([address, value]);
  }

  /** The page, which gets its home if this is the first use of it. */
  private touch(node: number, { high, low }: Address): number {
    const { pages, context } = this;
    const known = pages.find(high, this.startOf(low));
    if (known !== NONE) return known;
    const page = pages.insert(high, this.startOf(low));
    const { pageBytes, nodes } = context;
    pages.words[page + Page.Home] =
      this.config.homes === 'first-touch' ? node : unitModulo(high, low, pageBytes, nodes);
    for (const [address, value] of this.contents.get(this.nameOf({ high, low })) ?? [])
      context.memory.deposit(address, value);
    return page;
  }

  admits(thread: Thread): boolean {
    const { node } = thread;
    const { homes, remotePages = Infinity } = this.config;
    const page = this.touch(node, thread.operands);
    const isHome = this.pages.words[page + Page.Home] === node;
    if ((isHome && homes === 'round-robin') || !this.map(node, page, true)) return true;
    this.counts.faults++;
    thread.entry = NONE;
    this.processors.threads.wait(thread, Status.Held);
    if (isHome || this.remote[node].push(page) <= remotePages) this.finishFault(thread);
    else this.replace(thread);
    return false;
  }

  forDma({ node }: Thread, address: number): number {
    this.touch(node, addressAt(address));
    return address;
  }

  /** Says whether that was a change. */
  private map(node: number, page: number, isMapped: boolean): boolean {
    const at = this.mappings.obtain(node, page) + Mapping.IsMapped;
    const was = this.mappings.words[at] === 1;
    this.mappings.words[at] = Number(isMapped);
    return was !== isMapped;
  }

  private replace({ id, node }: Thread): void {
    const { memory, pageBytes, blockBytes } = this.context;
    const [victim] = this.remote[node].splice(0, 1);
    const [high, low] = this.pages.words.subarray(victim, victim + Page.Home);
    const cached = [];
    for (let offset = 0; offset < pageBytes; offset += blockBytes) {
      const entry = memory.entries.table.find(node, memory.blocks.find(high, low + offset));
      if (entry !== NONE) cached.push(entry);
    }
    this.counts.replacements++;
    this.map(node, victim, false);
    this.purges.start(cached, this.vacated, id);
  }

  private finishFault(thread: Thread): void {
    const { memory, scheduler } = this.context;
    const { processors } = this;
    const event = operationOf(memory.entries.layout.program, 'PAGE_FAULT');
    if (event) memory.offer(processors.accesses.entryOf(thread), event.index, []);
    processors.threads.retry(thread, scheduler.now + this.config.faultCycles);
  }

  private startOf(low: number): number {
    return low & -this.context.pageBytes;
  }

  private nameOf({ high, low }: Address): string {
    return formatAddress(high, this.startOf(low));
  }
}

export const pagesPart = definePart({
  keys: [{ machine: { pages } }],
  fields: {
    pages: group('Pages that cache remote data.', {
      faults: 'Page faults.',
      replacements: 'Pages that were replaced.',
    }),
  } satisfies FieldsOf<PagesResults>,
  conflicts: ({ machine }, { workload }) =>
    machine.pages && workload.fixesOrder ? [notInCounterexample('pages')] : [],
  idleBecause: unlessSharingMemory,

  build(context, { machine }): BuiltPart | undefined {
    if (machine.pages === undefined) return undefined;
    const processors = context.require(processorsPart);
    const pages = new Pages(context, processors, takeAll(machine.pages));
    processors.accesses.addGate(pages);
    context.memory.blocks.homeOf = (high, low): number | undefined => pages.homeOf(high, low);
    context.wiring.preload = (address, value): void => pages.preload(address, value);
    return pages;
  },

  figures: ({ pages }: PagesResults) => [
    ['Page faults', pages?.faults],
    ['Pages replaced', pages?.replacements],
  ],
});
