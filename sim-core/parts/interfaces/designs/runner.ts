import {
  AWAKE,
  codeFor,
  type DesignRuntime,
  DesignSupport,
  FINISHED,
  retryAt,
  type RunActivity,
  type WordExtent,
} from '../../../../compiler/backends/javascript/design';
import {
  type Access,
  type Activity,
  HEADER_WORDS,
  type Note,
  type Side,
  type Site,
  type Trigger,
} from '../../../../compiler/designs/design';
import { formatInline } from '../../../../compiler/format/spacing';
import type { Variable } from '../../../../compiler/ir/program';
import { INT } from '../../../../compiler/ir/types';
import type { Span } from '../../../../compiler/source';
import { locate, textOf } from '../../../../compiler/source';
import type { MachineState } from '../../../engine/machine-state';
import { Halt } from '../../../model/halt';
import type { Packet } from '../packet';
import type { Installation, Register, Task } from './installation';

/** Who is told of what designs do. */
export class DesignSignals {
  /** Only steppable code tells of its statements. */
  readonly statement: ((runner: Runner) => void)[] = [];
  /** Whose operation is in hand in this event. It is not kept, so it holds only while one is. */
  operating?: Runner;
  readonly printed: ((node: number, text: string, span: Span) => void)[] = [];
}

/** A node as a design sees it, whether it is timed or is being checked. */
export interface Host {
  readonly number: number;
  readonly state: MachineState;
  readonly installations: readonly Installation[];
  readonly signals: DesignSignals;
  readonly isSteppable: boolean;
  /** The driver's, and then those of the device's processes. */
  readonly runners: readonly Runner[];
  readonly reactor: Reactor;
  /** The packets that have arrived, oldest first. */
  incoming(): readonly Packet[];
  discard(index: number): void;
  canTransmit(): boolean;
  transmit(packet: Packet): void;
  interrupt(): void;
  note(noter: Runner, note: Note): void;
  isReplaced(): boolean;
  /** The last value written to a word of memory. It changes nothing. */
  latest(address: number): number;
}

enum Position {
  Installation,
  Activity,
  /** Where its code goes on, as the code gave it. */
  Outcome,
  Site,
}

/** An activity's code, with the addresses of its parameters and its result. */
interface Compiled {
  run: RunActivity;
  parameters: number[];
  result: number;
}

/** Runs a design's activities, one at a time. A subclass says what an access does. */
export abstract class Runner implements DesignRuntime {
  isTesting = false;
  readonly position: number[];
  private readonly supports: DesignSupport[];
  /** By installation, and then by activity. */
  private readonly compiled: (Compiled | undefined)[][];

  constructor(
    readonly host: Host,
    readonly name: string,
    readonly side: Side,
  ) {
    this.position = host.state.keep([0, 0, FINISHED, 0]);
    this.supports = host.installations.map(({ design }) => new DesignSupport(design, this));
    this.compiled = host.installations.map(
      ({ design }) => new Array<Compiled | undefined>(design.activities.length),
    );
  }

  abstract access(site: number, extent: WordExtent, buffer: number): boolean;
  abstract Spend(site: number, cycles: number): boolean;
  abstract Fence(site: number): boolean;
  abstract Flush(site: number): boolean;

  /** Its stores that others cannot see yet, oldest first. */
  bufferedStores(): string[] {
    return [];
  }

  /** For the middle of a sentence. */
  get title(): string {
    return this.side === 'driver' ? 'the driver' : `Device ${this.name}`;
  }

  get installation(): Installation {
    return this.host.installations[this.position[Position.Installation]];
  }

  get activity(): Activity {
    return this.installation.design.activities[this.position[Position.Activity]];
  }

  get words(): Int32Array {
    return this.installation.data.words;
  }

  get isRunning(): boolean {
    return this.position[Position.Outcome] !== FINISHED;
  }

  /** Whether it stands at an `Await` whose condition was false. */
  get isAsleep(): boolean {
    return this.position[Position.Outcome] < AWAKE;
  }

  /** The index of the instruction that it will run next. */
  get next(): number {
    const outcome = this.position[Position.Outcome];
    return this.isAsleep ? retryAt(outcome) : outcome;
  }

  /** Where it is, or where it is suspended. */
  get site(): Site {
    const { sites } = this.installation.design;
    const stop = this.position[Position.Site];
    return sites[
      stop >= 0 ? stop : this.activity.code[Math.max(0, this.next - Number(!this.isAsleep))].site
    ];
  }

  /** What the last activity gave: a truth value, or else the packet that it received. */
  get answer(): boolean {
    return this.words[this.code.result] !== 0;
  }

  get received(): Packet {
    return this.packetAt(this.activity.routine.span, this.code.result);
  }

  /** Readies an activity, and gives each of its parameters whichever of these has its type. */
  begin({ installation, activity }: Task, packet?: Packet, process = 0, word = 0): void {
    const { position } = this;
    const { design, data } = installation;
    position[Position.Installation] = installation.index;
    position[Position.Activity] = activity.index;
    position[Position.Outcome] = 0;
    position[Position.Site] = -1;
    for (let at = 0; at < activity.parameters.length; at++) {
      const { type } = activity.parameters[at];
      const address = this.code.parameters[at];
      if (type === design.packetType) this.putPacket(packet ?? [], address);
      else data.words[address] = type === INT ? word : process;
    }
  }

  /** Runs until it ends, sleeps or begins an operation. */
  run(): void {
    this.position[Position.Outcome] = this.runFrom(this.next);
    this.position[Position.Site] = -1;
  }

  /** For an `Await` that loads nothing. */
  protected wouldWake(): boolean {
    this.isTesting = true;
    try {
      return this.runFrom(this.next) === AWAKE;
    } finally {
      this.isTesting = false;
    }
  }

  private runFrom(index: number): number {
    const { installation } = this;
    return this.code.run(installation.data.words, this, this.supports[installation.index], index);
  }

  private get code(): Compiled {
    const { position } = this;
    return (this.compiled[position[Position.Installation]][position[Position.Activity]] ??=
      this.compile());
  }

  private compile(): Compiled {
    const { installation, activity } = this;
    return {
      run: codeFor(installation.design, activity, this.host.isSteppable),
      parameters: activity.parameters.map((parameter) => installation.addressOf(parameter)),
      result: activity.result ? installation.addressOf(activity.result) : 0,
    };
  }

  siteAt(site: number): Site {
    return this.installation.design.sites[site];
  }

  protected accessAt(site: number): Access {
    const { access } = this.siteAt(site);
    if (access === undefined) throw new TypeError('Generated code has named the wrong site.');
    return access;
  }

  /** A register's words do not wrap round. */
  protected startInRegister(site: number, { start, size, first, count }: WordExtent): number {
    if (first + count > size)
      this.fail(
        site,
        `${count} words cannot be copied: the register has ${size - first} from there on.`,
      );
    return start + first;
  }

  /** The words of memory that an access touches, in its order, each with its place in the buffer. */
  protected addressesOf(
    { kind, structure }: Access,
    { process, start, size, first, count }: WordExtent,
  ): { addresses: number[]; offsets?: number[] } {
    const { blockWords } = this.installation.design.shape;
    const base = start + (structure ? this.installation.baseOf(structure, process) : 0);
    const addresses: number[] = [];
    for (let at = 0; at < count; at++) addresses.push(base + ((first + at) % size));
    if (kind !== 'publish' || count === 0) return { addresses };
    // The later blocks go first, and then the first block backwards.
    const inFirstBlock = Math.min(count, blockWords - (addresses[0] % blockWords));
    const offsets = addresses.map((_, at) =>
      at < count - inFirstBlock ? inFirstBlock + at : count - 1 - at,
    );
    return { addresses: offsets.map((offset) => addresses[offset]), offsets };
  }

  // These matter only to a runner that keeps time and has a cache.
  poll(site: number): void;
  poll(): void {}
  polled(): void {}
  OverwriteBlocks(site: number, overwrites: number): void;
  OverwriteBlocks(): void {}

  KeepWords(site: number, count: number): void;
  KeepWords(site: number): void {
    this.fail(site, "KeepWords belongs in an 'On Evict'.");
  }

  /** Where it has come to rest, for a deadlock's report. */
  describeWait(): string {
    const { span } = this.site;
    return `${this.title} ${this.isAsleep ? 'sleeps' : 'spins'} at line ${locate(span).line}: ${formatInline(textOf(span))}`;
  }

  statement(site: number): void {
    this.position[Position.Site] = site;
    for (const listener of this.host.signals.statement) listener(this);
  }

  print(site: number, text: string): void {
    for (const listener of this.host.signals.printed)
      listener(this.host.number, text, this.siteAt(site).span);
  }

  fail(site: number, description: string, isLoss = false): never {
    this.position[Position.Site] = site;
    throw new Halt(isLoss ? 'lost-data' : 'error', description, { span: this.siteAt(site).span });
  }

  Length(site: number, packet: number): number {
    return this.lengthAt(this.siteAt(site).span, packet);
  }

  BitAnd(_site: number, one: number, other: number): number {
    return one & other;
  }

  BitOr(_site: number, one: number, other: number): number {
    return one | other;
  }

  BitXor(_site: number, one: number, other: number): number {
    return one ^ other;
  }

  Arrivals(): number {
    return this.host.incoming().length;
  }

  Arrival(site: number, index: number, into: number): void {
    this.putPacket(this.arrivalAt(site, index), into);
  }

  Discard(site: number, index: number): void {
    this.arrivalAt(site, index);
    this.host.discard(index);
  }

  CanTransmit(): boolean {
    return this.host.canTransmit();
  }

  Transmit(site: number, packet: number): void {
    if (!this.host.canTransmit())
      this.fail(
        site,
        'The network has no room for this packet, and a reaction cannot wait for it.',
        true,
      );
    try {
      this.host.transmit(this.packetAt(this.siteAt(site).span, packet));
    } catch (error) {
      if (error instanceof Halt) this.fail(site, error.message, true);
      throw error;
    }
  }

  Interrupt(site: number): void;
  Interrupt(): void {
    this.host.interrupt();
  }

  IsReplaced(): boolean {
    return this.host.isReplaced();
  }

  Note(_site: number, note: number): void {
    this.host.note(this, note);
  }

  private arrivalAt(site: number, index: number): Packet {
    const incoming = this.host.incoming();
    if (index < 0 || index >= incoming.length)
      this.fail(
        site,
        `The device wants packet ${index} of those that have arrived, but it has ${incoming.length}.`,
        true,
      );
    return incoming[index];
  }

  private lengthAt(span: Span, packet: number): number {
    const length = HEADER_WORDS + this.words[packet + 1];
    if (length < HEADER_WORDS || length > this.installation.design.shape.packetWords)
      throw new Halt('lost-data', 'A receiver took for a message something that is not one.', {
        span,
      });
    return length;
  }

  private packetAt(span: Span, address: number): Packet {
    return this.installation.wordsAt(address, this.lengthAt(span, address));
  }

  private putPacket(packet: Packet, address: number): void {
    const { installation, words } = this;
    installation.setWords(address, packet);
    for (let at = packet.length; at < installation.design.shape.packetWords; at++)
      words[address + at] = 0;
  }
}

/** Runs a device's reactions, which take no time. The compiler has seen to it that none can suspend. */
export class Reactor extends Runner {
  private keptWords?: number;

  constructor(host: Host) {
    super(host, 'reactions', 'device');
  }

  /** False if the design has no such reaction. */
  react(
    installation: Installation,
    trigger: Trigger | 'IsAbsorbing',
    subject?: Variable,
    process = 0,
    word = 0,
  ): boolean {
    const task = installation.taskFor(trigger, subject);
    if (task) this.perform(task, process, word);
    return task !== undefined;
  }

  arrived(): void {
    for (const installation of this.host.installations) this.react(installation, 'Arrival');
  }

  /** For a write request, or for an eviction. It gives the words that an eviction is to keep, if it says. */
  reactAt(trigger: 'Snoop' | 'Evict', address: number): number | undefined {
    this.keptWords = undefined;
    for (const installation of this.host.installations) {
      const place = installation.placeOf(address);
      if (place)
        this.react(installation, trigger, place.structure.variable, place.process, place.word);
    }
    return this.keptWords;
  }

  loadRegister(
    { installation, address, onLoad }: Register,
    start: number,
    count: number,
  ): number[] {
    if (onLoad) this.perform(onLoad);
    return installation.wordsAt(address + start, count);
  }

  storeRegister(
    { installation, address, onStore }: Register,
    start: number,
    words: readonly number[],
  ): void {
    installation.setWords(address + start, words);
    if (onStore) this.perform(onStore);
  }

  private perform(task: Task, process?: number, word?: number): void {
    this.begin(task, undefined, process, word);
    this.run();
  }

  override KeepWords(site: number, count: number): void {
    if (this.activity.role !== 'Evict') super.KeepWords(site, count);
    this.keptWords = Math.max(0, Math.min(count, this.installation.design.shape.blockWords));
  }

  access = (): boolean => false;
  Spend = this.access;
  Fence = this.access;
  Flush = this.access;
}
