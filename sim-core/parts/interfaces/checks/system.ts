import { DataPrinter } from '../../../../compiler/backends/javascript/values';
import type { DesignShape } from '../../../../compiler/designs/design';
import { type Tape, TapeReader, TapeWriter } from '../../../checker/tape';
import { capitalised } from '../../../display/figures';
import { MachineState } from '../../../engine/machine-state';
import { WORD_BYTES } from '../../../model/addresses';
import type { Deed, Explorable, Mover } from '../../../model/explorable';
import { Halt } from '../../../model/halt';
import type { DesignModel } from '../../../workloads/interleaving-schema';
import type { Runner } from '../designs/runner';
import { CheckedNode, type DesignCheck, Tally } from './checked-node';
import type { CheckedRunner } from './checked-runner';
import { Software } from './software';

const BLOCK_WORDS = 4;
const PRINTER = new DataPrinter();

/** What a design is compiled for, to be checked. */
export function checkedShape({ messageBytes }: DesignModel): DesignShape {
  return {
    blockWords: BLOCK_WORDS,
    packetWords: messageBytes / WORD_BYTES,
    processes: 1,
    memoryCycles: 1,
  };
}

export interface DesignMover extends Mover {
  /** Whose code or whose store buffer it runs. */
  readonly runner?: CheckedRunner;
}

/** A design between an application and a network. Every message must get through, once, whole and in order. */
export class DesignSystem implements Explorable {
  readonly node: CheckedNode;
  readonly movers: DesignMover[];
  readonly goal = {
    isReached: (): boolean => this.backlog() === undefined,
    failure: (): Halt => this.deadlock(),
  };
  private readonly software: Software;
  private readonly writer = new TapeWriter();

  constructor(
    readonly check: DesignCheck,
    state = new MachineState(),
    isSteppable = false,
  ) {
    const node = (this.node = new CheckedNode(check, state, isSteppable));
    const software = (this.software = new Software(node));
    const { tallies, runners } = node;
    const mover = (
      traits: Omit<DesignMover, 'move'>,
      act: (tell: (deed: Deed) => void) => void,
    ): DesignMover => ({
      ...traits,
      move: (choose, tell) => {
        node.choose = choose;
        this.blaming(traits.runner, () => act(tell));
      },
    });
    this.movers = [
      mover({ name: 'The application', isOutside: true, runner: runners[0] }, (tell) =>
        software.offer(tell),
      ),
      mover({ name: 'The network', isOutside: true }, (tell) => {
        if (check.traffic === 'send' || !node.mayBringMessage) return;
        tell({ text: () => `brings message ${tallies[Tally.Arrived] + 1}` });
        node.bringMessage();
      }),
      ...runners.flatMap((runner) => [
        mover(
          { name: capitalised(runner.title), runner, isUrgent: () => runner.isUrgent },
          (tell) => (runner.side === 'driver' ? software : runner).step(tell),
        ),
        mover({ name: `${capitalised(runner.title)}'s store buffer`, runner }, (tell) =>
          runner.drain(tell),
        ),
      ]),
      mover({ name: 'The far end' }, (tell) => {
        if (node.canTransmit()) return;
        tell({ text: () => `acknowledges message ${tallies[Tally.Transmitted]}` });
        tallies[Tally.IsOutgoingBusy] = 0;
      }),
    ];
  }

  capture(): string {
    this.transfer(this.writer);
    return this.writer.takeText();
  }

  restore(captured: string): void {
    this.transfer(new TapeReader(captured));
  }

  facts(): string[] {
    const { installation, tallies } = this.node;
    return [
      ...[...installation.design.variables.keys()].map(
        (variable) =>
          `${variable.name} = ${PRINTER.stored(variable.type, installation.data.words, installation.addressOf(variable))}`,
      ),
      `message ${tallies[Tally.Transmitted]} is transmitted`,
      `message ${tallies[Tally.Received]} is received`,
      ...(tallies[Tally.IsInterrupted] === 1 ? ['an interrupt is raised'] : []),
    ];
  }

  bufferedStores(): string[] {
    return this.node.runners.flatMap((runner) =>
      runner.bufferedStores().map((store) => `${store} (${runner.title})`),
    );
  }

  private transfer(tape: Tape): void {
    tape.list(this.software.memory);
    this.node.transfer(tape);
  }

  /** A wrong message is the fault of the routine that handed it over. */
  private blaming(runner: Runner | undefined, act: () => void): void {
    try {
      act();
    } catch (error) {
      if (!(error instanceof Halt) || error.scene.span || !runner) throw error;
      throw new Halt(error.kind, error.message, { span: runner.activity.routine.span });
    }
  }

  private backlog(): string | undefined {
    const { tallies } = this.node;
    if (tallies[Tally.Transmitted] < tallies[Tally.Offered]) return 'send';
    return tallies[Tally.Received] < tallies[Tally.Arrived] ? 'receive' : undefined;
  }

  private deadlock(): Halt {
    const { tallies, runners, installation } = this.node;
    const isSending = this.backlog() === 'send';
    const description = isSending
      ? `Message ${tallies[Tally.Transmitted] + 1} has been sent, but the device will never transmit it.`
      : `Message ${tallies[Tally.Received] + 1} has arrived, but the driver will never receive it.`;
    const active = runners.filter((runner) => runner.isRunning);
    const waits = active.map((runner) => capitalised(runner.describeWait()));
    const isUninterrupted = !isSending && this.software.isAsleep;
    const interrupt = installation.activities
      .flatMap(({ code }) => code)
      .find((instruction) => instruction.kind === 'action' && instruction.action === 'Interrupt');
    const suspect =
      isUninterrupted && interrupt
        ? installation.design.sites[interrupt.site]
        : active.find(({ side }) => (side === 'device') === isSending)?.site;
    return new Halt('deadlock', description, {
      span: suspect?.span ?? installation.design.span,
      waits: [...(isUninterrupted ? ['The driver sleeps until it is interrupted.'] : []), ...waits],
    });
  }
}
