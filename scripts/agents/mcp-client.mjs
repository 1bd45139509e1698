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
await client.close();
console.log(JSON.stringify(seen));
