// The daemon's resident memory and idle CPU, from /proc, compared with the goals.
import { existsSync, readFileSync } from 'node:fs';
import { setTimeout as pause } from 'node:timers/promises';
import { Machine } from './machine.mjs';
import { repeat } from './measure.mjs';

const IDLE_MS = 20_000;
const TICK_MS = 10;

export default async function* memory() {
  if (!existsSync('/proc/self/stat')) return;
  const machine = new Machine();
  try {
    await machine.start();
    const { pid } = await machine.call('/health');
    const proc = (file) => readFileSync(`/proc/${pid}/${file}`, 'utf8');
    const resident = () => Number(proc('status').match(/VmRSS:\s*(\d+)/)[1]) / 1024;
    const cpu = () => proc('stat').split(') ')[1].split(' ').slice(11, 13).reduce((sum, ticks) => sum + ticks * TICK_MS, 0);

    await pause(2_000);
    const before = cpu();
    await pause(IDLE_MS);
    yield { what: 'CPU time, idle', ours: cpu() - before, beside: 'the time that passed', theirs: IDLE_MS, atMost: 0.002 };
    yield { what: 'memory, idle', ours: resident(), beside: 'the goal', theirs: 120, unit: 'MB', atMost: 1 };

    machine.write('home/presets/p.yaml', 'budget: {max_turns: 10}\nexit_when: [turns_exhausted]\nroles: [{id: a, runtime: fake}, {id: b, runtime: fake}]');
    await machine.run('git', 'init', '-q', 'repo');
    await repeat(20, () => machine.session({ preset: 'p', task: 'hi', repo: `${machine.root}/repo` }));
    yield { what: 'memory, after 20 sessions of 10 turns', ours: resident(), beside: 'the goal', theirs: 120, unit: 'MB', atMost: 1 };

    await repeat(1_000, async () => {
      const rally = await machine.rally();
      for (const seat of 'ab') (await machine.open(`${rally}/next?as=${seat}`)).on('error', () => {}).resume();
      await machine.call(`${rally}/turn`, { as: 'a', summary: 'A first turn.' });
    });
    yield { what: 'memory, 1,000 rallies and 2,000 streams', ours: resident(), beside: 'the goal', theirs: 300, unit: 'MB', atMost: 1 };
  } finally {
    await machine.close();
  }
}
