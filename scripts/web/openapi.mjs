// Checks the daemon against its own OpenAPI description, and prints each operation whose response matches its schema.
//   node openapi.mjs CALLS    a JSON list of [operation, query, body, id], which are made in order on the socket
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { request } from 'node:http';
import { text } from 'node:stream/consumers';
import { Validator } from '@seriousme/openapi-schema-validator';
import Ajv from 'ajv/dist/2020.js';

const inHome = (name) => readFileSync(`${process.env.RALLISH_HOME}/${name}`, 'utf8').trim();
const socket = { socketPath: inHome('socket') };
const tcp = (token) => ({ host: '127.0.0.1', port: Number(inHome('port')), headers: { Authorization: `Bearer ${token}` } });

async function call(client, method, path, body) {
  const [response] = await once(request({ ...client, method, path }).end(body && JSON.stringify(body)), 'response');
  const type = response.headers['content-type']?.split(';')[0];
  const content = type === 'text/event-stream' ? void response.destroy() : await text(response);
  return { status: response.statusCode, type, body: type?.endsWith('json') ? JSON.parse(content) : content };
}

const api = (await call(socket, 'GET', '/openapi.json')).body;
assert.deepEqual(await new Validator().validate(structuredClone(api)), { valid: true });
const ajv = new Ajv({ strict: false, validateFormats: false });
// A response may gain keys in later versions, but the current description must list all current keys.
Object.values(api.components.schemas).forEach((schema) => (schema.additionalProperties = false));

function check(what, content, type, value) {
  assert.ok(content[type], `${what} is ${type}`);
  assert.ok(ajv.validate({ ...content[type].schema, components: api.components }, value), `${what}: ${JSON.stringify(ajv.errors)}`);
}

let lastId;
for (const [name, query, body, id = lastId] of JSON.parse(readFileSync(process.argv[2], 'utf8'))) {
  const [method, path] = name.split(' ');
  const operation = api.paths[path][method.toLowerCase()];
  const known = operation.parameters.map((parameter) => parameter.name);
  new URLSearchParams(query ?? '').forEach((_, key) => assert.ok(known.includes(key), `${name} has no ${key}`));
  if (body) check(`the body of ${name}`, operation.requestBody.content, 'application/json', body);
  const answer = await call(socket, method, `${path.replace('{id}', id)}?${query ?? ''}`, body);
  assert.ok(operation.responses[answer.status], `${name}: ${JSON.stringify(answer)}`);
  check(name, operation.responses[answer.status].content, answer.type, answer.body);
  if (answer.status === 201) lastId = [answer.body].flat()[0].id;
  console.log(name);
}

const code = (await call(socket, 'POST', '/sign-in/links')).body.url.split('=')[1];
const { credential } = (await call(tcp(''), 'POST', '/sign-in', { code })).body;
const clients = { anyone: tcp('wrong'), caller: tcp(inHome('token')), owner: tcp(credential) };
const ranks = ['anyone', 'caller', 'owner', 'socket'];
for (const [path, operations] of Object.entries(api.paths)) {
  for (const [method, operation] of Object.entries(operations)) {
    for (const [who, client] of Object.entries(clients)) {
      const answer = await call(client, method, `${path.replace('{id}', 'none')}?repo=${process.cwd()}/my-project`, method === 'post' ? {} : undefined);
      const refused = answer.status === 403 || (answer.status === 401 && path !== '/sign-in');
      assert.equal(refused, ranks.indexOf(who) < ranks.indexOf(operation['x-access']), `${method} ${path} as ${who}: ${JSON.stringify(answer)}`);
      if (answer.status >= 400 && path !== '/a2a') check(`${method} ${path}`, operation.responses.default.content, answer.type, answer.body);
    }
  }
}
