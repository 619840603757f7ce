import assert from 'node:assert/strict';
import { OVERSIZED } from '../../bench/oversized';
import { teapot } from '../support/cli';
import { folderWith } from '../support/paths';

describe('Past a limit, with a heap of 1 GiB', () => {
  for (const [name, make] of Object.entries(OVERSIZED))
    it(`refuses ${name}`, () => {
      const { files, args, refusal } = make();
      const { status, stdout, stderr } = teapot(args, folderWith(files));
      assert.match(stdout + stderr, refusal);
      assert.ok(status === 1 || status === 2, `status ${status}`);
    });
});
