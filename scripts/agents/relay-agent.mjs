// A minimal agent, so that the runtimes without a CLI of their own can run the
// conformance suite. It asks the model at MOCK_URL, and runs its shell calls.
//   node relay-agent.mjs              the `command` runtime: the prompt is on stdin
//   node relay-agent.mjs PORT_FILE    an A2A 0.3 agent on loopback
import { execSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { json, text } from 'node:stream/consumers';

if (!process.env.MOCK_URL) throw new Error('MOCK_URL is not set');

async function answer(prompt) {
  const body = JSON.stringify({ messages: [{ role: 'user', content: prompt }], tools: [{ name: 'bash' }] });
  for (;;) {
    const response = await fetch(`${process.env.MOCK_URL}/v1/chat/completions`, { method: 'POST', body });
    if (!response.ok) return { status: response.status };
    const { content, tool_calls: calls } = (await response.json()).choices[0].message;
    if (!calls) return { status: 200, content };
    execSync(JSON.parse(calls[0].function.arguments).command);
  }
}

async function serve(request, response) {
  const send = (status, value) => response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(value));
  if (request.method === 'GET') {
    return send(200, { name: 'relay', protocolVersion: '0.3.0', url: `http://${request.headers.host}/`, capabilities: {}, skills: [] });
  }
  const { id, params } = await json(request);
  const { status, content } = await answer(params.message?.parts[0].text);
  const parts = [{ kind: 'text', text: content }];
  send(status, { jsonrpc: '2.0', id, result: { kind: 'message', messageId: `${id}`, role: 'agent', parts, fieldOfTheFuture: {} } });
}

const portFile = process.argv[2];
if (portFile) {
  const server = createServer(serve).listen(0, '127.0.0.1', () => writeFileSync(portFile, `${server.address().port}\n`));
} else {
  const { status, content } = await answer(await text(process.stdin));
  if (status === 200) {
    console.log(content);
  } else {
    console.error(`HTTP ${status}`);
    process.exitCode = 1;
  }
}
