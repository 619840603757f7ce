import { grouped } from '../../compiler/limits';
import { locate } from '../../compiler/source';
import { MachineState } from '../engine/machine-state';
import type { Files } from '../host/files';
import { InputError } from '../input-error';
import type { Role } from '../model/entries';
import { Halt } from '../model/halt';
import type { PredictorSettings } from './keys';
import { Labels, plainForm } from './labels';
import { Panel } from './panel';
import type { MessageStream, RequestKind } from './predictor';
import type { Tuple } from './tuple';
import { MAX_SENDERS, MAX_TYPES, tupleOf } from './tuple';

export interface LoggedMessage {
  node: string;
  role: Role;
  block: string;
  sender: string;
  type: string;
  state?: string;
  cycle?: number;
}

/** The names of the messages that a miss sends. */
export type RequestNames = Record<RequestKind, readonly string[]>;

/** A log has only names to go by. These are the usual ones: `GETS`, `GET_RO_REQUEST`, `ReadEx`, `L1_UPGRADE`. */
const NOT_A_REQUEST = /resp|reply|ack|data|fwd|forward|inv|put|back|mem|dma|dir|other/i;
const USUAL_NAMES: [RequestKind, RegExp][] = [
  ['write', /get_?([mx]|rw|ex)|upgr|write|read_?(ex|x|unique)|^wreq/i],
  ['read', /get_?(s|ro|instr)|read|^rreq/i],
];

/** Predictors on the messages of a log, from any simulator. */
export class LogPredictor implements MessageStream {
  readonly panel: Panel;
  private readonly nodes = new Labels();
  private readonly blocks = new Labels();
  private readonly types = new Labels();
  private readonly requests = new Map<number, RequestKind | undefined>();
  private latest?: LoggedMessage;

  constructor(
    private readonly file: string,
    settings: PredictorSettings,
    files: Files,
    private readonly requestNames?: RequestNames,
  ) {
    this.panel = new Panel(settings, {
      state: new MachineState(),
      stream: this,
      files,
      isRewindable: false,
      folderFor: () => '.',
    });
  }

  add(message: LoggedMessage, line: number): void {
    const { nodes, blocks, types } = this;
    const [sender, type] = [nodes.numberOf(message.sender), types.numberOf(message.type)];
    const node = nodes.numberOf(message.node);
    if (Math.max(sender, node) >= MAX_SENDERS)
      this.refuse(line, `A log may name at most ${grouped(MAX_SENDERS)} nodes.`);
    if (type >= MAX_TYPES)
      this.refuse(line, `A log may have at most ${grouped(MAX_TYPES)} message types.`);
    this.latest = message;
    try {
      const block = blocks.numberOf(message.block);
      this.panel.observe(node, message.role, block, tupleOf(sender, type));
    } catch (error) {
      if (!(error instanceof Halt) || error.scene.span === undefined) throw error;
      throw new InputError(`${error.message} (at ${this.file}:${line})`, locate(error.scene.span));
    }
  }

  /** Those of the log's messages that have been taken for requests. */
  requestsSeen(): RequestNames {
    const named = (kind: RequestKind): string[] =>
      this.types.spellings.filter((_, type) => this.requestOf(type) === kind);
    return { read: named('read'), write: named('write') };
  }

  refuse(line: number, cause: string): never {
    throw new InputError(cause, { file: this.file, line, column: 1 });
  }

  typeName(type: number): string {
    return this.types.spellings[type];
  }

  blockName(block: number): string {
    return this.blocks.spellings[block];
  }

  /** A node whose name is no number has a negative one. */
  nodeName(node: number): number {
    const plain = plainForm(this.nodes.spellings[node]);
    return /^\d{1,15}$/.test(plain) ? Number(plain) : -1 - node;
  }

  tupleNamed(sender: number, type: string): Tuple {
    const node = sender < 0 ? -1 - sender : this.nodes.numberOf(String(sender));
    const number = this.types.numberOf(type);
    if (!Number.isInteger(sender) || node >= MAX_SENDERS || number >= MAX_TYPES)
      throw new RangeError(`The log can have no ${type} from node ${sender}.`);
    return tupleOf(node, number);
  }

  requestOf(type: number): RequestKind | undefined {
    if (!this.requests.has(type)) this.requests.set(type, this.requestNamed(this.typeName(type)));
    return this.requests.get(type);
  }

  circumstances(): ReturnType<MessageStream['circumstances']> {
    return { state: this.latest?.state, cycle: this.latest?.cycle };
  }

  private requestNamed(name: string): RequestKind | undefined {
    const { requestNames } = this;
    const [kind] =
      USUAL_NAMES.find(([kind, pattern]) =>
        requestNames
          ? requestNames[kind].some((given) => plainForm(given) === plainForm(name))
          : pattern.test(name) && !NOT_A_REQUEST.test(name),
      ) ?? [];
    return kind;
  }
}
