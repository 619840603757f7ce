import type { WordExtent } from '../../../../compiler/backends/javascript/design';
import type { Access, Instruction, Side, Site } from '../../../../compiler/designs/design';
import { liveLocalsOf, maySuspend } from '../../../../compiler/designs/flow';
import { firstPublicFrom } from '../../../../compiler/designs/privacy';
import { INT, type Type, wordsOf } from '../../../../compiler/ir/types';
import type { Tape } from '../../../checker/tape';
import type { Deed } from '../../../model/explorable';
import { type BufferedStore, isPosted, Store, StoreBuffer } from '../../../model/store-buffer';
import { Runner } from '../designs/runner';
import { registerWords, sharedWord, type Word } from '../designs/words';
import { updated } from '../node/sequencer';
import type { CheckedNode } from './checked-node';
import { describeValue } from './test-messages';

/** Code that nobody else can see may still loop for ever. */
const MOST_PRIVATE_RUNS = 100;

enum Pending {
  None,
  Access,
  Fence,
  Flush,
}

enum Operation {
  Kind,
  Site,
  /** Where the next word that is loaded goes. */
  Buffer,
}

/** What is known of one place where an activity can be suspended. */
interface Resumption {
  firstPublic?: Instruction;
  /** The start and the end of each local that will be read again. */
  liveRanges: [number, number][];
}

type Tell = (deed: Deed) => void;

/** Runs a driver's routines or a device's process a step at a time. Each word of an access is a step. */
export class CheckedRunner extends Runner {
  readonly storeBuffer: StoreBuffer;
  /** Called when a routine has ended. True if it has begun another, or has more to do that nobody can see. */
  onIdle = (): boolean => false;
  /** Of the step that it is telling of. */
  steppedSite?: Site;
  private readonly operation: number[];
  /** Those that the access in hand has yet to touch, and the values that it has yet to use. */
  private readonly addresses: number[];
  private readonly values: number[];
  private readonly resumptions: Resumption[][] = [];

  constructor(
    private readonly node: CheckedNode,
    name: string,
    side: Side,
  ) {
    super(node, name, side);
    const { state, check } = node;
    this.storeBuffer = new StoreBuffer(state, check.model);
    this.operation = state.keep([Pending.None, 0, 0]);
    this.addresses = state.keep([]);
    this.values = state.keep([]);
  }

  /** Whether its next step only puts a store in its buffer, or passes a fence that holds it no longer. */
  get isUrgent(): boolean {
    if (this.pending === Pending.None || this.isHeldUp) return false;
    const kind = this.pendingSite.access?.kind;
    return kind === undefined || (this.isBuffered && (kind === 'store' || kind === 'publish'));
  }

  /** Takes its next step, if it can. */
  step(tell: Tell): void {
    if (this.pending === Pending.None) {
      if (this.isAsleep && !this.isPolling && !this.wouldWake()) return;
      const wakes = this.isAsleep && !this.isPolling;
      const { firstPublic } = this.resumption;
      tell({
        text: () => (wakes ? 'wakes' : 'goes on'),
        isMinor: () => !wakes,
        span: (this.steppedSite = firstPublic ? this.siteAt(firstPublic.site) : this.site).span,
      });
      this.run();
    } else {
      if (this.isHeldUp) return;
      const { span, access } = (this.steppedSite = this.pendingSite);
      const { stores } = this.storeBuffer;
      const buffered = stores.length;
      const text = access ? this.perform(access) : (): string => 'has waited for its stores';
      tell({
        text,
        span,
        isMinor: () => !access,
        store: stores.length > buffered ? this.asDeed(stores[buffered], false) : undefined,
      });
      if (this.addresses.length === 0) this.operation.fill(0);
    }
    this.runPrivateCode();
  }

  /** Lets one of its buffered stores be seen, if it has any. */
  drain(tell: Tell): void {
    if (this.storeBuffer.isEmpty) return;
    const { stores } = this.storeBuffer;
    const place = this.storeBuffer.chooseNext(this.node.choose);
    const store = stores[place];
    tell({
      text: () =>
        `lets out ${this.describe(store)}${place > 0 ? `, ahead of ${this.describe(stores[0])}` : ''}`,
      span: (this.steppedSite = this.siteAt(store[1])).span,
      isMinor: () => place === 0,
      store: this.asDeed(store, true),
    });
    stores.splice(place, 1);
    this.commit(store);
  }

  /** What nobody else can see needs no step of its own. */
  runPrivateCode(): void {
    for (let runs = 0; runs < MOST_PRIVATE_RUNS && this.pending === Pending.None; runs++) {
      if (!this.isRunning) {
        if (!this.onIdle()) return;
      } else if (this.resumption.firstPublic || (this.isAsleep && !this.isPolling)) return;
      else this.run();
    }
  }

  override bufferedStores(): string[] {
    return this.storeBuffer.stores.map((store) => this.describe(store));
  }

  /** Locals that will not be read again are left out, so that they tell no two states apart. */
  transfer(tape: Tape): void {
    tape.list(this.position);
    tape.list(this.operation);
    tape.list(this.addresses);
    tape.list(this.values);
    tape.lists(this.storeBuffer.stores);
    if (this.isRunning)
      for (const [start, end] of this.resumption.liveRanges) tape.range(this.words, start, end);
  }

  access(site: number, extent: WordExtent, buffer: number): true {
    const { count } = extent;
    if (count === 0) return true;
    const access = this.accessAt(site);
    const { kind, structure } = access;
    const { addresses, offsets } = structure
      ? this.addressesOf(access, extent)
      : { addresses: [this.startInRegister(site, extent)], offsets: undefined };
    const isStore = kind === 'store' || kind === 'publish';
    const operands = isStore
      ? count
      : kind === 'swap' || kind === 'add' || kind === 'compare'
        ? 2
        : 0;
    this.addresses.push(...addresses);
    for (let at = 0; at < operands; at++)
      this.values.push(this.words[buffer + (offsets?.[at] ?? at)]);
    if (structure === undefined && !isStore) this.values.push(count);
    this.operation.splice(0, 3, Pending.Access, site, buffer);
    return true;
  }

  /** Others can act during any pause, however short. */
  Spend(): true {
    return true;
  }

  Fence(site: number): true {
    const isOmitted = this.node.check.omittedFences?.has(this.siteAt(site).span);
    if (!isOmitted && !this.storeBuffer.isEmpty) this.operation.splice(0, 2, Pending.Fence, site);
    return true;
  }

  Flush(site: number): true {
    if (this.storeBuffer.hasPosted) this.operation.splice(0, 2, Pending.Flush, site);
    return true;
  }

  override Interrupt(site: number): void {
    const { stores } = this.storeBuffer;
    if (stores.length === 0) super.Interrupt(site);
    else if (stores[stores.length - 1][0] !== Store.Interrupt)
      stores.push([Store.Interrupt, site, 0]);
  }

  private get pending(): Pending {
    return this.operation[Operation.Kind];
  }

  private get pendingSite(): Site {
    return this.siteAt(this.operation[Operation.Site]);
  }

  private get isBuffered(): boolean {
    return this.node.check.model.memory !== 'sc';
  }

  /** Whether the `Await` that it sleeps at loads, and so has to be tried to be known. */
  private get isPolling(): boolean {
    return this.site.polled !== undefined;
  }

  /** Whether the operation in hand must wait for the store buffer. */
  private get isHeldUp(): boolean {
    const { storeBuffer, pending } = this;
    const { kind, structure } = this.pendingSite.access ?? {};
    if (kind === 'store' || kind === 'publish') return storeBuffer.isFull;
    if (kind === 'load' || kind === 'peek') return structure === undefined && storeBuffer.hasPosted;
    return pending === Pending.Flush ? storeBuffer.hasPosted : !storeBuffer.isEmpty;
  }

  private get resumption(): Resumption {
    const { activity, installation } = this;
    const { design } = installation;
    this.resumptions[activity.index] ??= liveLocalsOf(activity, design.sites).map((live, at) => ({
      firstPublic:
        at === 0 || maySuspend(activity.code[at - 1]) || activity.code[at].kind === 'poll'
          ? firstPublicFrom(design, activity, at)
          : undefined,
      liveRanges: [...live].map((local) => [
        installation.addressOf(local),
        installation.addressOf(local) + wordsOf(local.type, 0),
      ]),
    }));
    return this.resumptions[activity.index][this.next];
  }

  /** Does the next word of the access in hand, or the whole of one to a register. */
  private perform({ kind, structure, variable }: Access): Deed['text'] {
    const { node, side, words, values, addresses, operation } = this;
    const [address] = addresses.splice(0, 1);
    if (kind === 'store' || kind === 'publish') {
      const isLast = kind === 'publish' && addresses.length === 0;
      const order = structure === undefined ? Store.Register : isLast ? Store.Release : Store.Plain;
      const store: BufferedStore = [
        order,
        operation[Operation.Site],
        address,
        ...values.splice(0, structure ? 1 : values.length),
      ];
      if (this.isBuffered) this.storeBuffer.stores.push(store);
      else this.commit(store);
      return () => `stores ${this.describe(store)}`;
    }
    if (structure === undefined) {
      const loaded = node.reactor.loadRegister(
        this.installation.registerOf(variable),
        address,
        values.splice(0)[0],
      );
      words.set(loaded, operation[Operation.Buffer]);
      return () => {
        const { name, value } = registerWords(variable, address, loaded);
        return `reads ${value} from ${name}`;
      };
    }
    if (kind === 'evict' || kind === 'erase') {
      for (const word of [address, ...addresses.splice(0)]) {
        if (kind === 'evict') node.memory.evict(side, word);
        else node.memory.erase(word);
      }
      return () => `${kind === 'evict' ? 'loses its cached copy of' : 'erases'} ${variable.name}`;
    }
    const own = this.storeBuffer.forwarded(address);
    const loaded = (words[operation[Operation.Buffer]++] = own ?? node.memory.read(side, address));
    const isUpdate = kind !== 'load' && kind !== 'peek';
    if (isUpdate) node.memory.write(side, address, updated(kind, loaded, values.splice(0)));
    return () => {
      const { name, type } = this.wordAt(address);
      const sequel = isUpdate
        ? `, and leaves ${node.latest(address)} there`
        : own === undefined
          ? this.describeMissedStore(address, type)
          : ', in its own store buffer';
      return `reads ${describeValue(type, loaded)} from ${name}${sequel}`;
    };
  }

  /** A load that misses another's store is where most of these failures begin. */
  private describeMissedStore(address: number, type: Type): string {
    for (const other of this.node.runners) {
      const value = other.storeBuffer.forwarded(address);
      if (value !== undefined && value !== this.node.latest(address))
        return `, while ${describeValue(type, value)} still sits in the store buffer of ${other.title}`;
    }
    return '';
  }

  private asDeed(store: BufferedStore, isLanding: boolean): Deed['store'] {
    return isPosted(store) ? undefined : { word: store[2], owner: this, isLanding };
  }

  private commit([kind, site, address, ...words]: BufferedStore): void {
    const { node } = this;
    const variable = this.siteAt(site).access?.variable;
    if (variable === undefined) node.interrupt();
    else if (kind === Store.Register)
      node.reactor.storeRegister(this.installation.registerOf(variable), address, words);
    else node.memory.write(this.side, address, words[0]);
  }

  private describe([kind, site, address, ...words]: BufferedStore): string {
    const variable = this.siteAt(site).access?.variable;
    if (variable === undefined) return 'an interrupt';
    if (kind === Store.Register) {
      const { name, value } = registerWords(variable, address, words);
      return `${name} := ${value}`;
    }
    const { name, type } = this.wordAt(address);
    return `${name} := ${describeValue(type, words[0])}`;
  }

  private wordAt(address: number): Word {
    const place = this.installation.placeOf(address);
    return place ? sharedWord(place) : { name: String(address), type: INT };
  }
}
