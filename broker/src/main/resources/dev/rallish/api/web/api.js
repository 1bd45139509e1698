// Calls the daemon's routes. The credential is in this origin's storage, so it is never visible to another port or sent to one.
import { pause, redraw, state } from './state.js';

const KEY = 'credential';
export const MAX_TEXT_CHARS = 1 << 20;

export class Refusal extends Error {
  constructor({ status, detail, hint }) {
    super(`${detail[0].toUpperCase()}${detail.slice(1)}. ${hint}`);
    this.status = status;
  }
}

export const explain = (error) => (error instanceof Refusal ? error.message : 'The daemon did not answer. Start it with: rallish dashboard --url');

async function send(path, { query = {}, body, signal, headers } = {}) {
  const given = Object.entries(query).filter(([, value]) => value !== '' && value != null);
  const search = given.map(([name, value]) => `${name}=${encodeURIComponent(value)}`).join('&');
  const response = await fetch(search ? `${path}?${search}` : path, {
    method: body ? 'POST' : 'GET',
    body: body && JSON.stringify(body),
    headers: { Authorization: `Bearer ${localStorage.getItem(KEY)}`, ...headers },
    credentials: 'omit',
    cache: 'no-store',
    signal,
  });
  if (response.ok) return response;
  if (response.status === 401 && path !== '/sign-in') {
    state.signedIn = false;
    redraw();
  }
  throw new Refusal(await response.json());
}

export const get = async (path, query) => (await send(path, { query })).json();
export const post = async (path, body = {}, query) => (await send(path, { body, query })).json();

async function* chunks(response) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  try {
    for (let read = await reader.read(); !read.done; read = await reader.read()) yield read.value;
  } finally {
    reader.cancel().catch(() => {});
  }
}

/** Returns the start of a text that may be very large. */
export async function text(path, query) {
  let all = '';
  for await (const chunk of chunks(await send(path, { query }))) {
    all += chunk;
    if (all.length > MAX_TEXT_CHARS) break;
  }
  return all;
}

/** Yields the daemon's events, each one line of JSON. EventSource is not used, because it cannot send the credential. */
export async function* events(path, options) {
  let rest = '';
  for await (const chunk of chunks(await send(path, options))) {
    const blocks = (rest + chunk).split('\n\n');
    rest = blocks.pop();
    for (const block of blocks) {
      const field = (name) => block.split('\n').find((line) => line.startsWith(`${name}: `))?.slice(name.length + 2);
      if (field('event')) yield { id: field('id'), name: field('event'), data: JSON.parse(field('data')) };
    }
  }
}

/** Loads a value now, and reloads it after `millis`, an action or one of the events, until the user leaves the view. */
export function polled(signal, millis, load, ...events) {
  const result = { value: null, problem: '' };
  (async () => {
    while (!signal.aborted) {
      try {
        Object.assign(result, { value: await load(), problem: '' });
      } catch (error) {
        result.problem = error instanceof Refusal || !result.value ? explain(error) : '';
      }
      redraw();
      await pause(millis, 'acted', ...events);
    }
  })();
  return result;
}

export const hasCredential = () => localStorage.getItem(KEY) !== null;

export async function signIn(code) {
  localStorage.setItem(KEY, (await post('/sign-in', { code })).credential);
}

export async function signOut() {
  await post('/sign-out');
  localStorage.removeItem(KEY);
  location.reload();
}
