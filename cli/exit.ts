export enum Exit {
  Fine = 0,
  /** Compile errors, or a failed run, check or expectation. */
  ProtocolAtFault = 1,
  BadInput = 2,
  Incomplete = 3,
}
