/** One of a command's threads has stopped before its work was done. */
export class DeadThreadError extends Error {}
