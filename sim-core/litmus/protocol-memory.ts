import type { Executable } from '../../compiler/backends/javascript/generate';
import { argumentsToCheck } from '../../compiler/ir/storage-use';
import { NO_NODE } from '../../compiler/ir/types';
import { Numbering } from '../checker/catalogue';
import type { SharedVariables } from '../checker/commons';
import { keyOfUnit } from '../checker/keys';
import { type Model } from '../checker/model';
import { Shape } from '../checker/shape';
import { STALLS, Stepper, type Stimulus } from '../checker/stepper';
import { describeStimulus } from '../checker/stimuli';
import { Access, type Packet, type Unit } from '../checker/unit';
import { deliverablePositions } from '../model/delivery-order';
import type { FailureKind } from '../model/halt';
import type { TraceStep } from '../model/trace-step';
import type { Completion, LitmusMemory, Request, Sink } from './memories';

/** Where a location is, and what it starts with. */
export interface Placement {
  block: number;
  word: number;
  value: number;
}

/** One way that a step goes, by ids. */
interface Effect {
  changes: [slot: number, id: number][];
  sends: number[];
  completions: Completion[];
  step: TraceStep;
  failure?: FailureKind;
}

/** The messages on their way to one instance, each channel's in its order. */
interface Inbox {
  packets: number[];
  deliveries?: { packet: number; rest: number }[];
  /** By packet: this inbox with that one more. */
  longer: number[];
}

/** A protocol's controllers and channels, stepped by the checker's own `Stepper`. Each step is run once, and then looked up. */
export class ProtocolMemory implements LitmusMemory {
  readonly start: number[] = [];
  private readonly shape: Shape;
  private readonly stepper: Stepper;
  /** These three are by slot. Ours leave out the blocks and the controllers' variables that the test cannot reach. */
  private readonly units: Numbering<Unit>[] = [];
  private readonly variables: Numbering<SharedVariables>[] = [];
  private readonly inboxes: Numbering<Inbox>[] = [];
  private readonly slotByShapeSlot: number[] = [];
  private readonly inboxByInstance: number[] = [];
  private readonly firstInbox: number;
  /** By unit's slot: those of its shared variables; and then by id, its stalled nodes as bits, and its steps. */
  private readonly sharedSlots: number[][] = [];
  private readonly stalls: number[][] = [];
  private readonly effects: Map<object, Map<number | string, Effect[]>>[] = [];
  private readonly packets = new Numbering<Packet>(JSON.stringify);
  private readonly traffic = new WeakMap<TraceStep, { delivered?: number; sends: number[] }>();
  /** By packet. */
  private readonly routes: { channel: number; inbox: number; unit: number }[] = [];

  constructor(
    model: Model,
    executable: Executable,
    private readonly placements: readonly Placement[],
  ) {
    const shape = (this.shape = new Shape(model, executable, new Set()));
    this.stepper = new Stepper(shape, true);
    const blocks = [...new Set(placements.map(({ block }) => block))];
    const [units, commons] = [this.stepper.initialUnits(), this.stepper.initialCommons()];
    const unitSlots = blocks.flatMap((block) => shape.unitSlotsOf(block));

    for (const shapeSlot of unitSlots) {
      const slot = this.addSlot(shapeSlot);
      this.units[slot] = new Numbering(keyOfUnit);
      this.stalls[slot] = [];
      this.effects[slot] = new Map();
      this.unitId(slot, this.withInitialValues(units[shapeSlot]));
    }
    for (const shapeSlot of new Set(blocks.flatMap((block) => shape.sharedSlotsAt(block)))) {
      const common = commons[shapeSlot - shape.units];
      const numbering = (this.variables[this.addSlot(shapeSlot)] = new Numbering<SharedVariables>(
        JSON.stringify,
      ));
      if (common.kind === 'variables') numbering.idOf(common);
    }
    for (const shapeSlot of unitSlots)
      this.sharedSlots.push(shape.sharedSlotsOf(shapeSlot).map((it) => this.slotByShapeSlot[it]));

    this.firstInbox = this.start.length;
    for (const instance of shape.topology.instancesFor(
      blocks.map((block) => shape.homeNodeOf(block)),
    )) {
      const slot = (this.inboxByInstance[instance] = this.start.push(0) - 1);
      this.inboxes[slot] = new Numbering(({ packets }) => packets.join());
      this.inboxId(slot, []);
    }
  }

  isAtRest(state: Int32Array): boolean {
    for (let slot = this.firstInbox; slot < this.start.length; slot++)
      if (state[slot] !== 0) return false;
    return true;
  }

  isStalled(state: Int32Array, node: number): boolean {
    return this.stalls.some((byId, slot) => ((byId[state[slot]] >> node) & 1) === 1);
  }

  begin(state: Int32Array, request: Request, sink: Sink): void {
    const { block } = this.placements[request.location];
    this.take(state, this.slotByShapeSlot[this.shape.unitSlot(block, request.node)], request, sink);
  }

  proceed(state: Int32Array, sink: Sink): void {
    for (let slot = this.firstInbox; slot < this.start.length; slot++) {
      const id = state[slot];
      if (id === 0) continue;
      const inbox = this.inboxes[slot].values[id];
      for (const { packet, rest } of (inbox.deliveries ??= this.deliveriesFrom(slot, inbox))) {
        state[slot] = rest;
        this.take(state, this.routes[packet].unit, this.packets.values[packet], sink);
      }
      state[slot] = id;
    }
  }

  /** Says how many earlier messages each delivery passes, which a state forgets where order does not matter. */
  retrace(steps: readonly TraceStep[]): TraceStep[] {
    const inFlight: number[] = [];
    return steps.map((step) => {
      const { delivered, sends } = this.traffic.get(step) ?? { sends: [] };
      const { channel } = delivered === undefined ? { channel: -1 } : this.routes[delivered];
      const passing = inFlight
        .filter((it) => this.routes[it].channel === channel)
        .indexOf(delivered ?? -1);
      if (delivered !== undefined) inFlight.splice(inFlight.indexOf(delivered), 1);
      inFlight.push(...sends);
      return passing > 0 ? { ...step, passing } : step;
    });
  }

  private take(state: Int32Array, slot: number, cause: Request | Packet, sink: Sink): void {
    const shared = this.sharedSlots[slot];
    const key =
      shared.length === 0 ? state[slot] : `${state[slot]} ${shared.map((it) => state[it]).join()}`;
    const known = this.effects[slot].get(cause) ?? new Map<number | string, Effect[]>();
    let effects = known.get(key);
    if (effects === undefined)
      this.effects[slot].set(cause, known.set(key, (effects = this.learn(state, slot, cause))));

    for (const { changes, sends, completions, step, failure } of effects) {
      const next = state.slice();
      for (const [changed, id] of changes) next[changed] = id;
      let isOverfull = false;
      for (const packet of sends) {
        const { inbox: at } = this.routes[packet];
        const inbox = this.inboxes[at].values[next[at]];
        isOverfull ||= inbox.packets.length >= this.shape.model.queueBound;
        next[at] = inbox.longer[packet] ??= this.inboxId(at, [...inbox.packets, packet]);
      }
      sink(next, completions, step, failure ?? (isOverfull ? 'overflow' : undefined));
    }
  }

  private learn(state: Int32Array, slot: number, cause: Request | Packet): Effect[] {
    const sharedSlots = this.sharedSlots[slot];
    const unit = this.units[slot].values[state[slot]];
    const stimulus = this.stimulusFor(cause);
    const variables = sharedSlots.map((it) => this.variables[it].values[state[it]]);
    return this.stepper
      .outcomes(unit, variables, stimulus)
      .filter(({ limits }) => limits !== STALLS)
      .map((outcome): Effect => {
        const sends = outcome.sends.map((packet) => this.packetId(packet));
        const choices = outcome.choices.map(({ value }) => value);
        const step = {
          ...describeStimulus(this.shape, unit.block, stimulus),
          ...(choices.some(Boolean) && { choices }),
        };
        this.traffic.set(step, {
          delivered: 'kind' in cause ? undefined : this.packetId(cause),
          sends,
        });
        return {
          changes: [
            [slot, this.unitId(slot, outcome.unit)],
            ...sharedSlots.map((it, at): [number, number] => [
              it,
              this.variables[it].idOf(outcome.shared[at]),
            ]),
          ],
          sends,
          completions: outcome.performed.flatMap(({ node, isWrite, old }) =>
            old === undefined ? [] : { node, isWrite, old },
          ),
          step,
          failure: outcome.failure,
        };
      });
  }

  private stimulusFor(cause: Request | Packet): Stimulus {
    if (!('kind' in cause)) return { packet: cause };
    const { node } = cause;
    const { word } = this.placements[cause.location];
    if (cause.kind !== 'raise')
      return {
        node,
        word,
        access: cause.kind === 'read' ? Access.Read : Access.Write0 + cause.value,
      };
    const [values] = argumentsToCheck(this.shape.executable.program.events[cause.event]);
    return { node, word: 0, raise: cause.event, values };
  }

  private deliveriesFrom(slot: number, { packets }: Inbox): NonNullable<Inbox['deliveries']> {
    const channels = new Set(packets.map((packet) => this.routes[packet].channel));
    const next = [...channels].flatMap((channel) => {
      const waiting = packets.filter((packet) => this.routes[packet].channel === channel);
      const delays = waiting.map((packet) => this.packets.values[packet].delay);
      const reorder = this.isUnordered(waiting[0]) ? Infinity : this.shape.model.reorder;
      return deliverablePositions(delays, reorder).map((at) => waiting[at]);
    });
    return [...new Set(next)].map((packet) => ({
      packet,
      rest: this.inboxId(slot, packets.toSpliced(packets.indexOf(packet), 1)),
    }));
  }

  private isUnordered(packet: number): boolean {
    const { event } = this.packets.values[packet];
    return this.shape.executable.program.events[event].network?.isOrdered === false;
  }

  private inboxId(slot: number, sent: number[]): number {
    const rankOf = (packet: number): number =>
      this.isUnordered(packet) && this.packets.values[packet].delay === undefined ? packet : -1;
    const packets = sent.sort(
      (a, b) => this.routes[a].channel - this.routes[b].channel || rankOf(a) - rankOf(b),
    );
    return this.inboxes[slot].idOf({ packets, longer: [] });
  }

  private packetId(packet: Packet): number {
    const { shape } = this;
    const { from, to, block, event } = packet;
    const home = shape.homeNodeOf(block);
    const network = shape.executable.program.events[event].network?.index ?? 0;
    return this.packets.idOf(packet, () =>
      this.routes.push({
        channel: shape.topology.channelOf(from, to, home, network),
        // A message on one of a grid's buses waits at its sender.
        inbox: this.inboxByInstance[shape.topology.instanceOf(to < NO_NODE ? from : to, home)],
        unit: this.slotByShapeSlot[shape.unitSlot(block, to)],
      }),
    );
  }

  private unitId(slot: number, unit: Unit): number {
    return this.units[slot].idOf(unit, () =>
      this.stalls[slot].push(
        unit.locals.reduce(
          (bits, it) => bits | (Number(it.stalledOn !== Access.None) << it.controller),
          0,
        ),
      ),
    );
  }

  private addSlot(shapeSlot: number): number {
    return (this.slotByShapeSlot[shapeSlot] = this.start.push(0) - 1);
  }

  private withInitialValues({ block, locals }: Unit): Unit {
    const valueAt = (word: number): number =>
      this.placements.find((it) => it.block === block && it.word === word)?.value ?? 0;
    const home = this.shape.homeOf(block);
    return {
      block,
      locals: locals.map((local) =>
        local.controller === home
          ? { ...local, data: local.data.map((_, word) => valueAt(word)), key: undefined }
          : local,
      ),
    };
  }
}
