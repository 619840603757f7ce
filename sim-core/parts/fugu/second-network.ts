import type { Message } from '../../../library/workloads/teapot';
import type { EventKind } from '../../engine/scheduler';
import { cycles } from '../../schema/fields';
import { requireWhole } from '../../workloads/applications/arrays';
import type { UnitInstructions } from '../../workloads/context';
import {
  type Attempt,
  MESSAGE_UNIT_KEYS,
  type MessageUnit,
  messageUnitPart,
  NO_DEVICE_CODE,
  refusal,
} from '../alewife';
import { type BuiltPart, type Context, definePart } from '../part';
import type { Thread } from '../processors';

const MAX_WORDS = 8;

export interface SecondNetworkResults {
  messageUnit?: { secondNetworkMessages: number };
}

const secondNetworkCycles = cycles(1)
  .optional()
  .describe(
    "The latency of Fugu's second network, which only the kernel uses. By default there is no second network.",
  );

const instructions: UnitInstructions = (cpu, threads) => ({
  sendSecond(to, words) {
    requireWhole("A message's length on the second network", words.length, MAX_WORDS + 1);
    requireWhole('The receiver', to, threads);
    return cpu.command('sendSecond', [to, ...words.map((word) => word | 0)], () => {});
  },
  receiveSecond: () => cpu.command('receiveSecond', [], (reply) => reply as Message),
});

/** A slow network that only the kernel may use, so that it can still be heard when the main one is jammed. */
class SecondNetwork implements BuiltPart {
  private readonly data: {
    /** They all take as long, so they arrive in order. */
    travelling: (Message & { to: number })[];
    mail: Message[][];
    sent: number;
  };
  private readonly arrival: EventKind;

  /** With no latency there is no such network, and its instructions are refused. */
  constructor(
    private readonly context: Context,
    private readonly unit: MessageUnit,
    private readonly latencyCycles?: number,
  ) {
    const { state, scheduler, nodes } = context;
    this.data = state.keep({
      travelling: [],
      mail: Array.from({ length: nodes }, () => []),
      sent: 0,
    });
    this.arrival = scheduler.define(() => {
      const [{ to, from, words }] = this.data.travelling.splice(0, 1);
      this.data.mail[to].push(Object.freeze({ from, words }));
      unit.retryWaiters(to);
    });
  }

  result(): SecondNetworkResults {
    return { messageUnit: { secondNetworkMessages: this.data.sent } };
  }

  send(thread: Thread): Attempt {
    const { scheduler, nodes } = this.context;
    const [to, ...words] = thread.operands.arguments;
    scheduler.at(scheduler.now + this.latencyFor(thread), this.arrival, 0);
    this.data.sent++;
    this.data.travelling.push({ from: thread.node, to: to % nodes, words: Object.freeze(words) });
    return { cycles: this.cyclesFor(words) };
  }

  receive(thread: Thread): Attempt {
    this.latencyFor(thread);
    const message = this.data.mail[thread.node].shift();
    return message && { message, cycles: this.cyclesFor(message.words) };
  }

  /** The processor moves the header and each word itself. */
  private cyclesFor(words: readonly number[]): number {
    return (words.length + 1) * this.unit.design.readCycles;
  }

  /** Refuses a thread that may not use the network. */
  private latencyFor(thread: Thread): number {
    const { threads } = this.unit;
    if (this.latencyCycles === undefined)
      throw refusal(threads, thread, 'it has no second network. Set secondNetworkCycles');
    if (!thread.isPrivileged)
      throw refusal(threads, thread, 'user code cannot use the second network');
    return this.latencyCycles;
  }
}

export const secondNetworkPart = definePart({
  keys: [{ machine: { messageUnit: { secondNetworkCycles } } }, MESSAGE_UNIT_KEYS],
  fields: { messageUnit: { parts: { secondNetworkMessages: 'Messages on the second network.' } } },
  idleBecause: ({ workload }) => (workload.drivesDevice ? undefined : NO_DEVICE_CODE),

  build(context, { machine }): BuiltPart | undefined {
    const unit = context.find(messageUnitPart);
    if (unit === undefined) return undefined;
    const network = new SecondNetwork(context, unit, machine.messageUnit?.secondNetworkCycles);
    unit.extensions.set('sendSecond', { attempt: (thread) => network.send(thread) });
    unit.extensions.set('receiveSecond', {
      attempt: (thread) => network.receive(thread),
      awaitsMessage: true,
    });
    context.wiring.unit?.instructions.push(instructions);
    return network;
  },

  figures: ({ messageUnit }: SecondNetworkResults) => [
    ['Messages on the second network', messageUnit?.secondNetworkMessages],
  ],
});
