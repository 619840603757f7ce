import type { WordExtent } from '../../../../compiler/backends/javascript/design';
import type { Access, Side } from '../../../../compiler/designs/design';
import { wordsOf } from '../../../../compiler/ir/types';
import { grouped } from '../../../../compiler/limits';
import { Figure } from '../designs/figures';
import { Runner } from '../designs/runner';
import type { Node } from './node';
import type { Manner, Program, Route, Sequencer } from './sequencer';

/** No design needs nearly so many loads in a row. */
const MOST_IDLE_LOADS = 200_000;

/** What is the same each time that an access is made. */
interface Prepared {
  access: Access;
  manner: Manner;
  register: number;
}

class Progress {
  /** Where the words of the load in hand go, or -1. */
  buffer = -1;
  idleLoads = 0;
  /** While an `Await` that loads is tried, and until it is tried again: all that its condition has seen. */
  isPolling = false;
  isSpinning = false;
  /** Whether the pause before the next try is still to come. */
  owesPause = false;
  addresses: number[] = [];
  seen: number[] = [];
  variables: number[] = [];
  isUncached = false;
  pollSite = 0;
}

/** Runs a driver's routines, or a process of the device's, against the node's bus in simulated time. */
export class TimedRunner extends Runner implements Program {
  readonly sequencer: Sequencer;
  private readonly data: Progress;
  /** By installation, and then by site. */
  private readonly prepared: (Prepared | undefined)[][];

  constructor(
    private readonly node: Node,
    name: string,
    side: Side,
    route: Route,
  ) {
    super(node, name, side);
    this.data = node.state.keep(new Progress());
    this.sequencer = node.addSequencer(route, this);
    this.prepared = node.installations.map(
      ({ design }) => new Array<Prepared | undefined>(design.sites.length),
    );
  }

  isWaiting(): boolean {
    if (!this.isAsleep) return false;
    return this.data.isPolling
      ? !this.data.isSpinning && !this.isWorthAnotherTry()
      : !this.wouldWake();
  }

  /** Goes on until it begins an operation, must wait, or has ended. */
  proceed(): void {
    const { data, sequencer } = this;
    if (data.buffer >= 0) this.takeLoaded();
    if (data.owesPause) {
      if (this.isWaiting()) return;
      data.owesPause = false;
      return sequencer.spend(this.node.context.ni.costs.pollCycles);
    }
    this.run();
    if (this.isAsleep || !this.isRunning) data.idleLoads = 0;
    if (!this.isAsleep) return;
    if (!data.isPolling) return;
    // A poll that hits would go on hitting, and one on the bus matters only while others use that too.
    const { spinners } = this.node.context;
    spinners.set(data, false);
    spinners.set(data, data.isUncached && !spinners.areAlone);
    data.owesPause = true;
    this.proceed();
  }

  override bufferedStores(): string[] {
    return this.side === 'driver' ? this.node.registers.buffered : [];
  }

  override polled(): void {
    this.data.isPolling = false;
    this.node.context.spinners.set(this.data, false);
  }

  override poll(site: number): void {
    Object.assign(this.data, {
      isPolling: true,
      pollSite: site,
      addresses: [],
      seen: [],
      isUncached: false,
    });
    this.data.variables = this.surroundings();
  }

  access(site: number, extent: WordExtent, buffer: number): boolean {
    const { data, sequencer, node, installation } = this;
    const { access, manner, register } = (this.prepared[installation.index][site] ??=
      this.prepare(site));
    const { count } = extent;
    const { kind, structure } = access;
    const { tally, isDma } = manner;
    const { figures, blockWords } = node.context;
    figures.count(tally, Figure.Runs);
    data.idleLoads = kind === 'load' ? data.idleLoads + 1 : 0;
    if (data.idleLoads > MOST_IDLE_LOADS)
      this.fail(
        site,
        `This has loaded ${grouped(MOST_IDLE_LOADS)} times in a row, so the run could never end. Wait with Await.`,
      );
    if (kind !== 'store' && kind !== 'publish' && kind !== 'evict') data.buffer = buffer;
    if (structure === undefined) {
      const place = { register, start: this.startInRegister(site, extent) };
      data.isUncached = true;
      if (kind === 'load') sequencer.loadRegister(place, count, manner);
      else sequencer.storeRegister(place, installation.wordsAt(buffer, count), manner);
      return true;
    }

    const { addresses, offsets } = this.addressesOf(access, extent);
    const { words } = this;
    switch (kind) {
      case 'load':
        if (data.isPolling) this.watch(addresses, manner.isUncached || isDma);
        sequencer.read(addresses, manner);
        return true;
      case 'store':
      case 'publish':
        figures.noteWrite(tally, addresses);
        sequencer.write(
          addresses,
          offsets
            ? offsets.map((offset) => words[buffer + offset])
            : installation.wordsAt(buffer, count),
          manner,
        );
        return true;
      case 'evict':
      case 'erase': {
        const blocks = addresses.filter((address, at) => at === 0 || address % blockWords === 0);
        data.buffer = -1;
        if (kind === 'evict') sequencer.evict(blocks, manner);
        else for (const block of blocks) node.erase(block);
        return kind === 'evict';
      }
      case 'peek':
        words.set(
          addresses.map((address) => node.latest(address)),
          buffer,
        );
        data.buffer = -1;
        return false;
      default:
        figures.noteWrite(tally, addresses);
        sequencer.update(kind, addresses, [words[buffer], words[buffer + 1]], manner);
        return true;
    }
  }

  Spend(site: number, cycles: number): boolean {
    if (cycles < 0) this.fail(site, `Spend needs 0 cycles or more, not ${cycles}.`);
    this.sequencer.spend(cycles);
    return cycles > 0;
  }

  Fence(): boolean {
    const { fenceCycles } = this.node.context.ni.costs;
    if (fenceCycles) this.sequencer.fence(fenceCycles);
    return Boolean(fenceCycles);
  }

  Flush(): boolean {
    this.sequencer.fence(1);
    return true;
  }

  override OverwriteBlocks(_site: number, overwrites: number): void {
    this.sequencer.overwrites = overwrites !== 0;
  }

  private prepare(site: number): Prepared {
    const { node, installation } = this;
    const access = this.accessAt(site);
    const { variable, structure, purpose, isDma } = access;
    const tally = node.context.figures.tallyOf(installation.index, site);
    return {
      access,
      manner: Object.freeze({ purpose, tally, isDma, isUncached: structure?.isUncached === true }),
      register: node.registers.numberOf(installation, variable),
    };
  }

  private takeLoaded(): void {
    const { data } = this;
    const { loaded } = this.sequencer;
    this.installation.setWords(data.buffer, loaded);
    data.buffer = -1;
    if (data.isPolling && data.seen.length < data.addresses.length) data.seen.push(...loaded);
  }

  private watch(addresses: readonly number[], isUncached: boolean): void {
    this.data.addresses.push(...addresses);
    this.data.isUncached ||=
      isUncached || addresses.some((address) => this.sequencer.keepsNoCopyOf(address));
  }

  private isWorthAnotherTry(): boolean {
    const { addresses, seen, variables, isUncached } = this.data;
    return (
      addresses.some(
        (address, at) =>
          this.node.latest(address) !== seen[at] ||
          (!isUncached && !this.sequencer.hasCopyOf(address)),
      ) || this.surroundings().some((word, at) => word !== variables[at])
    );
  }

  /** All but memory that the condition may depend on. A register's value may come from any of the device's variables. */
  private surroundings(): number[] {
    const { installation, host } = this;
    const variables =
      this.side === 'driver'
        ? [...installation.design.variables.keys()]
        : (this.siteAt(this.data.pollSite).polled ?? []);
    const values = variables.flatMap((variable) =>
      installation.wordsAt(installation.addressOf(variable), wordsOf(variable.type, 0)),
    );
    return [host.incoming().length, Number(host.canTransmit()), ...values];
  }
}
