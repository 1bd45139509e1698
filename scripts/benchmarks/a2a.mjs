// A2A over TCP at 32 connections, compared with the official JavaScript SDK's in-memory echo server.
import { randomUUID } from 'node:crypto';
import { copyFileSync, symlinkSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { checkout, Machine } from './machine.mjs';
import { alternate, median, timed } from './measure.mjs';

const { Pool } = createRequire(`${process.env.BENCH_PEERS}/`)('undici');
const CONNECTIONS = 32;

// Node's own HTTP client costs as much per call as the SDK's server, and would hide a faster server.
function client(url, token) {
  const { origin, pathname: path } = new URL(url);
  const pool = new Pool(origin, { connections: CONNECTIONS });
  const headers = { 'Content-Type': 'application/json', 'A2A-Version': '1.0', Authorization: `Bearer ${token}` };
  const post = (body) => new Promise((resolve, onError) => {
    const chunks = [];
    pool.dispatch({ path, method: 'POST', headers, body }, {
      onConnect() {}, onHeaders() {}, onData: (chunk) => chunks.push(chunk), onComplete: () => resolve(Buffer.concat(chunks)), onError });
  });
  const call = async (method, params) => {
    const reply = JSON.parse(await post(JSON.stringify({ jsonrpc: '2.0', id: 1, method, params })));
    const task = reply.result?.task ?? reply.result;
    if (task?.status?.state !== 'TASK_STATE_COMPLETED') throw new Error(`${method} at ${url}: ${JSON.stringify(reply)}`);
    return task;
  };
  return {
    send: () => call('SendMessage', { message: { messageId: randomUUID(), role: 'ROLE_USER', parts: [{ text: 'Hello' }] } }),
    get: (id) => call('GetTask', { id }),
    close: () => pool.destroy(),
  };
}

/** The time for a thousand calls. */
async function load(calls, call) {
  let left = calls;
  const connection = async () => {
    while (left > 0) await call(left--);
  };
  return (await timed(() => Promise.all(Array.from({ length: CONNECTIONS }, connection)))) * 1000 / calls;
}

export default async function* a2a() {
  const machine = new Machine();
  let sides = [];
  try {
    machine.write('home/config.yaml', `a2a: {preset: p, max_running: ${CONNECTIONS}}`);
    machine.write('home/presets/p.yaml', 'budget: {max_turns: 1}\nexit_when: [turns_exhausted]\nroles: [{id: a, runtime: fake, permissions: read}]');
    await machine.start();
    symlinkSync(process.env.BENCH_AGENTS, join(machine.root, 'node_modules'));
    copyFileSync(join(checkout, 'scripts/a2a/peer-server.mjs'), join(machine.root, 'peer.mjs'));
    const token = machine.read('home/token');
    sides = [client(`http://127.0.0.1:${Number(machine.read('home/port'))}/a2a`, token), client(`${await machine.serve('peer.mjs', 'port')}/rpc`, 'none')];
    const beside = "the SDK's echo server";

    const tasks = await Promise.all(sides.map((side) => Promise.all(Array.from({ length: 100 }, side.send))));
    const reads = await alternate(3, ...sides.map((side, which) => () => load(20_000, (n) => side.get(tasks[which][n % 100].id))));
    yield { what: '1,000 × A2A GetTask', ours: median(reads[0]), beside, theirs: median(reads[1]), atMost: 1 / 3 };
    const sends = await alternate(3, ...sides.map((side) => () => load(1_500, side.send)));
    yield { what: '1,000 × A2A SendMessage on `fake`', ours: median(sends[0]), beside, theirs: median(sends[1]), atMost: 1 };
  } finally {
    sides.forEach((side) => side.close());
    await machine.close();
  }
}
