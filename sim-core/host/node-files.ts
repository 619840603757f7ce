import { NodeDisk } from './node-disk';
import { runModule } from './node-modules';

/** The disk, with the means to run a user's TypeScript or JavaScript from it. */
export class NodeFiles extends NodeDisk {
  constructor(
    libraryRoot: string,
    buffers?: ReadonlyMap<string, string>,
    private readonly mayRunCode = true,
  ) {
    super(libraryRoot, buffers);
  }

  override runModule(path: string): unknown {
    if (!this.mayRunCode) return super.runModule(path);
    const exports = runModule(this, path);
    return exports.default ?? exports;
  }
}
