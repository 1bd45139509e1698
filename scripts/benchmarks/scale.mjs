// Each input at about its limit, compared with a tenth of that size. A quadratic cost would show as 100.
import { text } from 'node:stream/consumers';
import { Machine } from './machine.mjs';
import { alternate, median, repeat, timed } from './measure.mjs';

const words = (chars) => 'lorem ipsum\n'.repeat(chars / 12);
const ONE_TURN = 'budget: {max_turns: 1}\nexit_when: [turns_exhausted]\n';

function cases(machine) {
  const play = (rally, turns, summary) => repeat(turns, (turn) => machine.call(`${rally}/turn`, { as: 'ab'[turn % 2], summary }));
  const preset = (roles) => {
    machine.write('home/presets/p.yaml', `${ONE_TURN}roles: [${roles}]`);
    return timed(() => machine.session({ preset: 'p', task: 'x' }));
  };
  const printing = (script) => preset(`{id: a, runtime: command, command: [sh, '${
    machine.write('agent.sh', `echo '{"rallish":"usage","input_tokens":1}'; ${script}`)}']}`);
  const inRally = async (work) => {
    const rally = await machine.rally();
    const time = await timed(() => work(rally));
    await machine.call(`${rally}/end`, {});
    return time;
  };
  return [
    ['characters of task', 2_000_000, (size) => timed(() => machine.session({ preset: 'fake-demo', task: words(size), budget: { max_tokens: 1e9 } }))],
    ['characters of note', 250_000, (size) => inRally((rally) => play(rally, 10, words(size)))],
    ['bytes of request', 15_000_000, (size) => timed(() => machine.call('/a2a', {
      jsonrpc: '2.0', id: 1, method: 'ListTasks', params: { padding: Array(size / 1000).fill(words(900)) } }))],
    ['bytes of preset', 250_000, (size) => preset(`{id: a, runtime: fake, args: [${'word, '.repeat(size / 6)}]}`)],
    ['roles', 30, (size) => preset(Array.from({ length: size }, (_, index) => `{id: r${index}, runtime: fake}`))],
    ['bytes of output', 100_000_000, (size) => printing(`yes lorem ipsum dolor sit amet | head -c ${size}`)],
    ['bytes on one line', 100_000_000, (size) => printing(`head -c ${size} /dev/zero | tr '\\0' x`)],
    ['turns, played and read back', 3_000, (size) => inRally(async (rally) => {
      await play(rally, size, 'note');
      await text(await machine.open(`${rally}/events?follow=false`));
    })],
    ['open streams', 4_000, (size) => inRally(async (rally) => {
      const streams = await repeat(size, () => machine.open(`${rally}/next?as=b&once=true`));
      await play(rally, 1, 'note');
      await Promise.all(streams.map(text));
    })],
    ['running sessions', 2_000, (size) => timed(async () => {
      for (const rally of await repeat(size, () => machine.rally())) await machine.call(`${rally}/end`, {});
    })],
  ];
}

export default async function* scale() {
  const machine = new Machine();
  try {
    await machine.start();
    for (const [name, size, run] of cases(machine)) {
      const [whole, tenth] = await alternate(3, () => run(size), () => run(size / 10));
      yield { what: `${size.toLocaleString('en-US')} ${name}`, ours: median(whole), beside: 'a tenth', theirs: median(tenth), atMost: 15 };
    }
  } finally {
    await machine.close();
  }
}
