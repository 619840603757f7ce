import { z } from 'zod';
import { type Item, listItem } from '../../display/item';
import { type Random, Stream } from '../../engine/random';
import { addressAt, formatAddress, splitAddress } from '../../model/addresses';
import { Halt } from '../../model/halt';
import { takeAll } from '../../schema/consumption';
import { type FieldsOf, group } from '../../schema/field-descriptions';
import { address, cycles, section, size, whole } from '../../schema/fields';
import { type SettingsOf, switchableSection } from '../../schema/key-tree';
import { Op } from '../../workloads/workload';
import {
  type BuiltPart,
  type Context,
  definePart,
  notInCounterexample,
  unlessSharingMemory,
} from '../part';
import {
  changes,
  contextId,
  type Gate,
  PROCESSOR_KEYS,
  processorsPart,
  Status,
  type Thread,
  type Threads,
} from '../processors';
import { type Mapping, PAGE_BYTES, type Request, TlbArray, TlbFault } from './tlb-array';

const IDENTITY_PROTECTION = 0b1011;

const REFUSALS: Partial<Record<TlbFault, string>> = {
  [TlbFault.Invalid]: 'the page is invalid',
  [TlbFault.Write]: 'the page is read-only',
  [TlbFault.User]: 'that is for the supervisor',
  [TlbFault.DmaWrite]: 'DMA may not write the page',
  [TlbFault.DmaRead]: 'DMA may not read the page',
};

const tlb = switchableSection("Fugu's TLB, between each processor and its cache.", {
  ways: whole(1, 64)
    .default(4)
    .describe("The TLB's associativity. A refill takes an empty way, or else a random one."),
  rows: size(1, 4096, { powerOfTwo: true })
    .prefault(32)
    .describe('The number of entries in each way, a power of two.'),
  refillCycles: cycles()
    .default(50)
    .describe('The time to handle a TLB miss and write the new entry.'),
  unmappedBytes: size(0, 2 ** 32)
    .prefault('1MiB')
    .describe('Addresses below this are not translated.'),
  mappings: z
    .array(
      section({
        process: contextId().describe('The context id of the process that has this mapping.'),
        address: address().describe('Any address in the virtual page.'),
        frame: address().describe('Any address in the physical page.'),
        protection: whole(0, 15)
          .default(0b1011)
          .describe(
            "Fugu's four protection bits, from the highest: D (DMA is allowed), G (global), and two bits of access rights. The default, binary 1011, allows every access.",
          ),
      }),
      { error: 'a list of { process, address, frame }' },
    )
    .default([])
    .describe(
      'The page table. A page that is not listed maps to the physical page at the same address, and is writable.',
    ),
});

export interface TlbResults {
  tlb?: { lookUps: number; refills: number };
}

/** Each node's TLB, and the kernel's handler for its faults. */
class Tlbs implements Gate, BuiltPart {
  private readonly arrays: readonly TlbArray[];
  private readonly counts: Required<TlbResults>['tlb'];
  private readonly random: Random;
  private readonly table = new Map<string, Mapping>();

  constructor(
    private readonly context: Context,
    private readonly threads: Threads,
    private readonly config: SettingsOf<typeof tlb>,
  ) {
    const { state } = context;
    this.random = context.random(Stream.Tlb);
    this.arrays = state.keep(
      Array.from({ length: context.nodes }, () => new TlbArray(config.ways, config.rows)),
    );
    this.counts = state.tally({ lookUps: 0, refills: 0 });
    for (const { process, address, frame, protection } of config.mappings) {
      const [page, framePage] = [address, frame].map((it) => Number(it / BigInt(PAGE_BYTES)));
      this.table.set(
        `${process} ${page}`,
        Object.freeze({ process, page, frame: framePage, protection }),
      );
    }
  }

  result(): TlbResults {
    return { tlb: { ...this.counts } };
  }

  inspect(node: number): Item[] {
    const start = (page: number): string => {
      const { high, low } = splitAddress(BigInt(page) * BigInt(PAGE_BYTES));
      return formatAddress(high, low);
    };
    const mappingItem = ({ process, page, frame, protection }: Mapping): Item => ({
      label: `${start(page)} of process ${process}`,
      value: `${start(frame)} · DGPP ${protection.toString(2).padStart(4, '0')}`,
    });
    return [listItem('TLB', this.arrays[node].rows.flat(), mappingItem)];
  }

  admits(thread: Thread): boolean {
    const { operands, op } = thread;
    const { threads } = this;
    const before = this.counts.refills;
    const isWrite = op === Op.Write || (op === Op.Synchronise && changes(thread));
    const page =
      (operands.high >>> 0) * (2 ** 32 / PAGE_BYTES) +
      Math.floor((operands.low >>> 0) / PAGE_BYTES);
    const offset = (operands.low >>> 0) % PAGE_BYTES;
    const frame = this.frameOf(thread, page, offset, { isWrite, isDma: false });
    if (frame !== page)
      Object.assign(operands, splitAddress(BigInt(frame) * BigInt(PAGE_BYTES) + BigInt(offset)));
    if (this.counts.refills === before) return true;
    threads.wait(thread, Status.Held);
    threads.retry(thread, this.context.scheduler.now + this.config.refillCycles);
    return false;
  }

  /** Fugu's probe, which gives the physical address. */
  forDma(thread: Thread, address: number, isWrite: boolean): number {
    const offset = address % PAGE_BYTES;
    return (
      PAGE_BYTES *
        this.frameOf(thread, Math.floor(address / PAGE_BYTES), offset, { isWrite, isDma: true }) +
      offset
    );
  }

  private frameOf(
    thread: Thread,
    page: number,
    offset: number,
    use: Omit<Request, 'isUser'>,
  ): number {
    const { process, node, isPrivileged } = thread;
    if (page * PAGE_BYTES + offset < this.config.unmappedBytes) return page;
    const array = this.arrays[node];
    this.counts.lookUps++;
    for (;;) {
      const frame = array.translate(process, page, { ...use, isUser: !isPrivileged });
      if (frame !== undefined) return frame;
      const { fault } = array.takeFault();
      if (fault !== TlbFault.Refill)
        throw this.refusal(thread, page * PAGE_BYTES + offset, use.isWrite, fault);
      this.counts.refills++;
      const mapping =
        this.table.get(`${process} ${page}`) ??
        Object.freeze({ process, page, frame: page, protection: IDENTITY_PROTECTION });
      array.write(mapping, () => this.random.below(this.config.ways));
    }
  }

  private refusal(thread: Thread, address: number, isWrite: boolean, fault: TlbFault): Halt {
    const { high, low } = addressAt(address);
    const description = `Process ${thread.process} cannot ${isWrite ? 'write' : 'read'} ${formatAddress(high, low)}: ${REFUSALS[fault]}. The TLB's fault code is ${fault}.`;
    return new Halt('error', description, { span: this.threads.originOf(thread) });
  }
}

export const tlbPart = definePart({
  keys: [{ machine: { tlb } }, PROCESSOR_KEYS],
  fields: {
    tlb: group('The TLBs.', { lookUps: 'Look-ups.', refills: 'Refills after a miss.' }),
  } satisfies FieldsOf<TlbResults>,
  conflicts: ({ machine }, { workload }) =>
    machine.tlb && workload.fixesOrder ? [notInCounterexample('tlb')] : [],
  idleBecause: unlessSharingMemory,

  build(context, { machine }): BuiltPart | undefined {
    if (machine.tlb === undefined) return undefined;
    const { threads, accesses } = context.require(processorsPart);
    const tlbs = new Tlbs(context, threads, takeAll(machine.tlb));
    threads.assignProcesses(machine.processor.processes);
    accesses.addGate(tlbs);
    return tlbs;
  },

  figures: ({ tlb }: TlbResults) => [
    ['TLB look-ups', tlb?.lookUps],
    ['TLB refills', tlb?.refills],
  ],
});
