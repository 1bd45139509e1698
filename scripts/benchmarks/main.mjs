// Runs the groups that are named, or all, and prints their rows as a Markdown table.
import { statfsSync } from 'node:fs';
import { cpus, tmpdir, totalmem } from 'node:os';
import a2a from './a2a.mjs';
import agents from './agents.mjs';
import baton from './baton.mjs';
import board from './board.mjs';
import checkpoint from './checkpoint.mjs';
import commands from './commands.mjs';
import dashboard from './dashboard.mjs';
import memory from './memory.mjs';
import scale from './scale.mjs';

const groups = { agents, baton, a2a, commands, checkpoint, board, dashboard, memory, scale };
const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(groups);
const unknown = names.find((name) => !Object.hasOwn(groups, name));
if (unknown) {
  console.error(`rallish: there is no benchmark "${unknown}". They are: ${Object.keys(groups).join(', ')}.`);
  process.exit(2);
}

const figure = (number) => Number(number.toPrecision(3)).toLocaleString('en-US');
console.log(`${cpus().length} cores of ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GB\n`);
const TMPFS = 0x01021994;
if (statfsSync(tmpdir()).type === TMPFS) console.log(`${tmpdir()} is in memory, where a sync does nothing. Set TMPDIR to a folder on a disk.\n`);
console.log('| what | | beside | | ratio | goal |\n|---|---|---|---|---|---|');
for (const name of names) {
  for await (const { what, ours, beside, theirs, unit = 'ms', atMost } of groups[name]()) {
    const ratio = ours / theirs;
    const goal = `${figure(atMost)} at most${ratio <= atMost ? '' : ': **missed**'}`;
    console.log(`| ${what} | ${figure(ours)} ${unit} | ${beside} | ${figure(theirs)} ${unit} | ${figure(ratio)} | ${goal} |`);
  }
}
