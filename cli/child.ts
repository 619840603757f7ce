/** The process that `supervise` starts. */
import { join } from 'node:path';
import { runBundle } from './code-cache';

runBundle(join(__dirname, 'supervised.cjs'));
