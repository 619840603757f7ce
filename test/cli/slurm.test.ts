import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { teapot } from '../support/cli';
import { queuedTasks, startSlurm } from '../support/slurm';
import { gatedSweep, startTeapot, until } from '../support/sweeps';
import { describeWith } from '../support/tools';

const ON_SLURM = ['--executor', 'slurm', '--json'];
const sorted = (numbers) => numbers.toSorted((a, b) => a - b);

describeWith(['slurmctld', 'slurmd', 'sbatch'], 'a sweep on Slurm', () => {
  let stop;
  before(async () => (stop = await startSlurm({ MaxArraySize: 4 })));
  after(() => stop?.());

  it("gets the local pool's results, within the limit on arrays, and passes options on", () => {
    const { folder, scenario } = gatedSweep();
    const common = ['sweep', scenario, '--set', `expect.protocol="Stache" # it's $(false)`];
    const local = teapot([...common, '--json', '--journal', 'local'], folder);
    const { status, stdout, stderr } = teapot(
      [...common, ...ON_SLURM, '--journal', 'j', '--', '--comment', 'a b'],
      folder,
    );
    assert.match(stderr, /^Submitted job \d+, with 4 tasks.\n$/);
    assert.deepEqual([status, stdout], [0, local.stdout]);
    assert.match(execFileSync('scontrol', ['show', 'job'], { encoding: 'utf8' }), /Comment=a b/);
    assert.equal(readdirSync(join(folder, 'j', 'slurm')).length, 4);
  });

  it('cancels its jobs when it is cancelled, and runs only what was lost on resuming', async () => {
    const { folder, scenario, started } = gatedSweep();
    writeFileSync(join(folder, 'hold-6'), '');
    const first = startTeapot(['sweep', scenario, ...ON_SLURM], folder);
    await until(() => started().length === 6 && queuedTasks().length === 1);
    first.child.kill('SIGINT');
    assert.equal((await first.ended).status, 3);
    await until(() => queuedTasks().length === 0);

    const second = startTeapot(['sweep', scenario, ...ON_SLURM], folder);
    await until(() => started().length === 7);
    execFileSync('scancel', queuedTasks());
    const { status, stderr } = await second.ended;
    assert.match(
      stderr,
      /has 5 of 6 points.\nSubmitted job \d+, with 1 task.\nSome points have no result/,
    );
    assert.equal(status, 3);

    rmSync(join(folder, 'hold-6'));
    assert.equal(teapot(['sweep', scenario, ...ON_SLURM], folder).status, 0);
    assert.deepEqual(sorted(started()), [1, 2, 3, 4, 5, 6, 6, 6]);
  });

  it('waits for the job of a sweep that was killed outright', async () => {
    const { folder, scenario, started } = gatedSweep();
    writeFileSync(join(folder, 'hold-1'), '');
    const first = startTeapot(['sweep', scenario, ...ON_SLURM, '--tasks', '1'], folder);
    await until(() => started().length > 0);
    first.child.kill('SIGKILL');
    const second = startTeapot(['sweep', scenario, ...ON_SLURM], folder);
    await until(() => second.said.stderr.includes('Waiting for the job'));
    rmSync(join(folder, 'hold-1'));
    assert.equal((await second.ended).status, 0);
    assert.deepEqual(started(), [1, 2, 3, 4, 5, 6]);
  });

  it("passes on sbatch's refusal, and refuses options that would undo its own", () => {
    const { folder, scenario } = gatedSweep();
    const withOptions = (...options) =>
      teapot(['sweep', scenario, ...ON_SLURM, '--', ...options], folder);
    assert.match(withOptions('-p', 'nowhere').stderr, /'sbatch' failed: .*invalid partition/i);
    assert.match(withOptions('--array=1').stderr, /cannot be given --array=1/);
  });
});
