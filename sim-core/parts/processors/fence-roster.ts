import { FENCES, operationOf } from '../../../compiler/ir/program';
import { SideTable } from '../../engine/table';
import { Entry } from '../../model/entries';
import type { MemorySystem } from '../../model/memory-system';
import type { Context } from '../part';

/**
 * The entries that a fence may concern, so that it need not visit every block that its node has
 * ever touched. An entry joins when its state may change, and leaves once it is seen to handle no fence.
 */
export class FenceRoster {
  /** By node: its processor's entries, and those of its other controllers. */
  private readonly data: { own: number[][]; others: number[][]; isListed: SideTable };
  private readonly memory: MemorySystem;
  private readonly fences: number[];

  constructor({ state, memory, nodes }: Context) {
    this.memory = memory;
    const lists = (): number[][] => Array.from({ length: nodes }, () => []);
    this.data = state.keep({ own: lists(), others: lists(), isListed: new SideTable(1) });
    const { program } = memory.executable;
    this.fences = FENCES.flatMap((name) => operationOf(program, name)?.index ?? []);
    if (this.fences.length > 0) memory.entries.onChange = (entry) => this.enrol(entry);
  }

  /** Those that handle a fence: the cache's first, and each controller's oldest first. */
  concernedBy(fence: number, node: number, reachesOthers: boolean): number[] {
    const { entries, controllers } = this.memory;
    const { own, others } = this.data;
    return (reachesOthers ? [own, others] : [own])
      .flatMap((lists) => (lists[node] = lists[node].filter((entry) => this.stays(entry))))
      .filter((entry) => controllers.handles(entry, fence))
      .sort((a, b) => entries.instanceOf(a) - entries.instanceOf(b) || a - b);
  }

  private enrol(entry: number): void {
    const { entries } = this.memory;
    if (!this.setListed(entry, true)) return;
    const node = entries.node(entry);
    this.data[entries.get(entry, Entry.Controller) === node ? 'own' : 'others'][node].push(entry);
  }

  private stays(entry: number): boolean {
    const stays = this.fences.some((fence) => this.memory.controllers.handles(entry, fence));
    this.setListed(entry, stays);
    return stays;
  }

  /** Returns whether that is a change. */
  private setListed(entry: number, isListed: boolean): boolean {
    const record = this.data.isListed.at(this.memory.entries.table.ordinalOf(entry));
    const { words } = this.data.isListed;
    const isChange = words[record] !== Number(isListed);
    words[record] = Number(isListed);
    return isChange;
  }
}
