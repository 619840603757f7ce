import { realpathSync } from 'node:fs';
import { resolve } from 'node:path';
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { URI } from 'vscode-uri';

/** How a client counts lines and columns, and writes paths. We count from 1. */
export class Conventions {
  private readonly lineOffset: number;
  private readonly columnOffset: number;
  private readonly usesUris: boolean;

  constructor({
    linesStartAt1,
    columnsStartAt1,
    pathFormat,
  }: Partial<Dap.InitializeRequestArguments> = {}) {
    this.lineOffset = Number(linesStartAt1 === false);
    this.columnOffset = Number(columnsStartAt1 === false);
    this.usesUris = pathFormat === 'uri';
  }

  ourLine(line: number): number {
    return line + this.lineOffset;
  }

  theirLine(line: number): number {
    return line - this.lineOffset;
  }

  ourPath(path: string): string {
    return this.usesUris && path.startsWith('file:') ? URI.parse(path).fsPath : path;
  }

  theirColumn(column: number): number {
    return column - this.columnOffset;
  }

  theirPath(path: string): string {
    return this.usesUris ? URI.file(path).toString() : path;
  }
}

/** One spelling of a file, whatever links and letter case lead to it. */
export function canonical(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return resolve(path);
  }
}
