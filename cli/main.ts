#!/usr/bin/env node
/** The launcher. It is kept small, because a supervised command pays for starting two processes. */
import { join } from 'node:path';
import { runBundle } from './code-cache';
import { supervise, SUPERVISED } from './supervisor';

const isInspected = process.execArgv.some((option) => option.startsWith('--inspect'));
if (SUPERVISED.some((name) => name === process.argv[2]) && !isInspected)
  void supervise(join(__dirname, 'child.cjs'));
else if (['check', 'fmt'].includes(process.argv[2]))
  runBundle(join(__dirname, 'compiler-only.cjs'));
else runBundle(join(__dirname, 'direct.cjs'));
