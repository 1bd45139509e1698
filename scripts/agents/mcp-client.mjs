#!/usr/bin/env node
// Drives `rallish mcp` with the official TypeScript client, and prints what it saw as one JSON object.
//   node mcp-client.mjs NODE_MODULES LAUNCHER
import { createRequire } from 'node:module';

const [modules, launcher] = process.argv.slice(2);
const require = createRequire(`${modules}/`);
const { Client } = require('@modelcontextprotocol/sdk/client/index.js');
const { StdioClientTransport } = require('@modelcontextprotocol/sdk/client/stdio.js');

const client = new Client({ name: 'test', version: '1' });
await client.connect(new StdioClientTransport({ command: launcher, args: ['mcp'], env: process.env }));

async function call(name, args) {
  const { isError, content } = await client.callTool({ name, arguments: args });
  return isError ? { error: content[0].text } : JSON.parse(content[0].text);
}

const seen = { tools: (await client.listTools()).tools.map((tool) => tool.name) };
const { id } = await call('rally_start', { task: '몸풀기', participants: ['a', 'b'] });
const as = (role, more) => ({ session_id: id, as: role, ...more });

seen.notYet = await call('rally_wait', as('b', { timeout_seconds: 0 }));
seen.outOfTurn = await call('rally_pass', as('b', { note: 'too early' }));
const waiting = call('rally_wait', as('b'));
const passed = call('rally_pass', as('a', { note: 'draft v1', handoff_to: null, then_wait: true }));
seen.turn = await waiting;
seen.crowd = (await Promise.all(Array.from({ length: 20 }, () => call('rally_status', { session_id: id })))).map((each) => each.holder);
seen.open = await call('rally_status', {});
seen.ended = await call('rally_end', { session_id: id });
seen.over = await passed;
seen.mistyped = await call('rally_pass', as('a', { notes: 'x' }));
seen.noBudget = await call('rally_start', { budget: { max_cost_usd: 0 } });
seen.byPath = await call('squash_start', { task: 'x', preset: './p.yaml' });
seen.squash = await call('squash_start', { task: 'x', preset: 'fake-demo', repo: 'my-project' });

const board = (name, args) => call(`task_${name}`, { repo: 'my-project', ...args });
const tasks = [{ key: 's', title: 'Schema' }, { title: 'API', after: ['s'] }, { title: 'Sign', human: true }];
const [, schema, api, sign] = (await board('new', { title: 'Epic', tasks })).tasks.map((task) => task.id);
await board('next', { as: 'a' });
seen.board = { none: await board('next', { as: 'b' }) };
await board('set', { id: schema, as: 'a', state: 'done', note: 'made the schema' });
seen.board.second = await board('next', { as: 'b' });
await board('comment', { id: api, as: 'a', text: '@b look' });
seen.board.shown = await board('show', { id: api });
seen.board.inbox = await board('inbox', { as: 'b' });
seen.board.open = await board('list', {});
seen.board.humans = await board('set', { id: sign, as: 'a', state: 'done' });
seen.board.command = await board('new', { title: 'x', test: 'true' });
await client.close();
console.log(JSON.stringify(seen));
