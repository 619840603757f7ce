import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { hostname, userInfo } from 'node:os';
import { join } from 'node:path';
import { folderWith } from './paths';
import { until } from './sweeps';

async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((it) => once(it, 'listening')));
  const ports = servers.map((it) => it.address().port);
  await Promise.all(servers.map((it) => once(it.close(), 'close')));
  return ports;
}

/** A cluster of this machine alone, on loopback ports of its own. Gives the function that stops it. */
export async function startSlurm(settings) {
  const folder = folderWith();
  const [host] = hostname().split('.');
  const [SlurmctldPort, SlurmdPort] = await freePorts(2);
  const all = {
    ClusterName: 'local',
    SlurmctldHost: `${host}(127.0.0.1)`,
    SlurmctldPort,
    SlurmdPort,
    CommunicationParameters: 'NoCtldInAddrAny,NoInAddrAny',
    SlurmUser: userInfo().username,
    SlurmdUser: userInfo().username,
    AuthType: 'auth/none',
    CredType: 'cred/none',
    MpiDefault: 'none',
    ProctrackType: 'proctrack/linuxproc',
    TaskPlugin: 'task/none',
    JobAcctGatherType: 'jobacct_gather/none',
    SelectType: 'select/cons_tres',
    SelectTypeParameters: 'CR_CPU',
    SchedulerParameters: 'batch_sched_delay=0,sched_interval=1',
    SlurmdParameters: 'config_overrides',
    StateSaveLocation: join(folder, 'state'),
    SlurmdSpoolDir: join(folder, 'spool'),
    SlurmctldPidFile: join(folder, 'controller.pid'),
    SlurmdPidFile: join(folder, 'node.pid'),
    ...settings,
    NodeName: `${host} NodeAddr=127.0.0.1 CPUs=2`,
    PartitionName: 'main Nodes=ALL Default=YES State=UP',
  };
  for (const it of ['state', 'spool']) mkdirSync(join(folder, it));
  const before = process.env.SLURM_CONF;
  process.env.SLURM_CONF = join(folder, 'slurm.conf');
  writeFileSync(
    process.env.SLURM_CONF,
    Object.entries(all)
      .map((it) => `${it.join('=')}\n`)
      .join(''),
  );
  const daemons = ['slurmctld', 'slurmd'].map((it) => spawn(it, ['-D'], { stdio: 'ignore' }));
  const endings = daemons.map((it) => once(it, 'exit'));
  async function stop() {
    spawnSync('scancel', ['--partition=main']);
    try {
      await until(() => queuedTasks().length === 0);
    } finally {
      for (const it of daemons) it.kill();
      await Promise.all(endings);
      if (before === undefined) delete process.env.SLURM_CONF;
      else process.env.SLURM_CONF = before;
    }
  }
  await until(() => /idle\s/.test(spawnSync('sinfo', { encoding: 'utf8' }).stdout)).catch(
    (error) => {
      for (const it of daemons) it.kill();
      throw error;
    },
  );
  return stop;
}

/** Such as `7_2`. */
export function queuedTasks() {
  return execFileSync('squeue', ['--noheader', '--array', '--format=%i'], { encoding: 'utf8' })
    .split('\n')
    .filter(Boolean);
}
