/** The formats of three university courses. docs/traces.md shows them. */
import { Op } from '../workload';
import { Skipped } from './account';
import { LineReader, LOWER_CASE } from './lines';

const [R, W, ZERO] = Array.from('rw0', (character) => character.charCodeAt(0));

/** `r 0x1a2b` */
export class AccessReader extends LineReader {
  protected parse(at: number): number {
    const letter = this.buffer[at] | LOWER_CASE;
    if ((letter !== R && letter !== W) || !this.isBlank(at + 1))
      this.refuse(at, "Expected 'r' or 'w', and then an address.");
    this.cursor.op = letter === W ? Op.Write : Op.Read;
    return this.address(at + 2);
  }
}

/** `1 r 1a2b` */
export class NodeReader extends AccessReader {
  override readonly namesNodes = true;

  protected override parse(at: number): number {
    const end = this.decimal(at, "Expected a node's number, as in '0 r 1a2b'.");
    this.takeNode(at);
    return super.parse(this.skipBlanks(end));
  }
}

/** `0 0x1a2b` loads, `1` stores, and `2 0x1b` computes. */
export class NusReader extends LineReader {
  protected parse(at: number): number {
    const { cursor } = this;
    const label = this.buffer[at] - ZERO;
    if (label < 0 || label > 2 || !this.isBlank(at + 1))
      this.refuse(at, 'Expected 0, 1 or 2, and then a number.');
    const end = this.address(at + 2);
    if (label < 2) {
      cursor.op = label === 0 ? Op.Read : Op.Write;
      return end;
    }
    this.checkCycles(
      at,
      cursor.high === 0 ? cursor.low >>> 0 : Infinity,
      " If it is an instruction's address, the format is dinero.",
    );
    if (this.setting.isTimed) cursor.op = Op.Compute;
    else this.account.skipped[Skipped.computation]++;
    return end;
  }
}
