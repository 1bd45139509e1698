// The page's frame: sign-in, the overview's stream, and which view is shown.
import { html, nothing, render } from './lib/lit/lit-html.js';
import { keyed } from './lib/lit/directives/keyed.js';
import { start } from './actions.js';
import { events, explain, get, hasCredential, Refusal, signIn, signOut } from './api.js';
import board from './board.js';
import costs from './costs.js';
import { act } from './dialog.js';
import dispatches from './dispatches.js';
import overview from './overview.js';
import { empty, problem } from './parts.js';
import session from './session.js';
import sessions from './sessions.js';
import { bus, knownPlaces, link, pause, redraw, state } from './state.js';

const VIEWS = { overview, sessions, session, board, dispatches, costs };
const TABS = { overview: 'Overview', sessions: 'Sessions', board: 'Board', dispatches: 'Dispatches', costs: 'Costs' };
const THEMES = ['auto', 'light', 'dark'];

let current = null;
let stream = new AbortController();

function leave() {
  current?.controller.abort();
  current = null;
  redraw();
}

function enter() {
  const [, path, search] = location.hash.match(/^#\/(\w*)\??(.*)/) ?? [];
  const name = Object.hasOwn(VIEWS, path) ? path : 'overview';
  const controller = new AbortController();
  return { name, controller, draw: VIEWS[name](new URLSearchParams(search), controller.signal) };
}

function reconnect() {
  stream.abort();
  bus.dispatchEvent(new Event('shown'));
}

function setProject(path) {
  state.project = path;
  sessionStorage.setItem('project', path);
  reconnect();
  if (current?.name === 'board') history.replaceState(null, '', link('board'));
  leave();
}

function setTheme(theme) {
  localStorage.setItem('theme', theme);
  document.documentElement.dataset.theme = theme;
  redraw();
}

/** A browser allows six connections to a host. So a window without focus polls, and a hidden tab closes its streams. */
async function* overviews(query, signal) {
  if (document.hasFocus()) {
    for await (const { data } of events('/overview/events', { query, signal })) yield data;
  } else {
    while (!signal.aborted) {
      const now = await get('/overview', query);
      if (!signal.aborted) yield now;
      await pause(2000, 'shown', 'acted');
    }
  }
}

async function listen() {
  for (;;) {
    while (document.hidden || !state.signedIn) await pause(60_000, 'shown');
    stream = new AbortController();
    try {
      for await (const data of overviews({ project: state.project }, stream.signal)) {
        if (JSON.stringify(data.sessions) !== JSON.stringify(state.overview?.sessions)) bus.dispatchEvent(new Event('sessions-changed'));
        Object.assign(state, { overview: data, connected: true, problem: '' });
        redraw();
      }
    } catch (error) {
      state.problem = error instanceof Refusal && error.status !== 401 ? explain(error) : '';
    }
    if (!stream.signal.aborted) {
      state.connected = false;
      redraw();
      await pause(1000);
    }
  }
}

async function signInFromLink() {
  const given = new URLSearchParams(location.hash.slice(1));
  if (!given.has('code')) return;
  history.replaceState(null, '', link('overview'));
  setProject(given.get('project') ?? '');
  try {
    await signIn(given.get('code'));
  } catch (error) {
    state.problem = explain(error);
  }
  state.signedIn = hasCredential();
  bus.dispatchEvent(new Event('shown'));
}

const logo = html`<a class="logo" href=${link('overview')}><img src="/ui/icon.svg" alt="" width="20" height="20">rallish</a>`;

function frame() {
  const { overview: now, project } = state;
  const theme = document.documentElement.dataset.theme;
  const shown = current?.name === 'session' ? 'sessions' : current?.name;
  return html`<header class="top">
      ${logo}
      <nav aria-label="Views">
        ${Object.entries(TABS).map(
          ([name, title]) => html`<a href=${link(name)} aria-current=${name === shown ? 'page' : nothing}>${title}${name === 'overview' && now?.needs_total ? html`<b>${now.needs_total}</b>` : nothing}</a>`,
        )}
      </nav>
      <select aria-label="Project" @change=${(event) => setProject(event.target.value)}>
        <option value="">All projects</option>
        ${knownPlaces().map((place) => html`<option value=${place.path} .selected=${place.path === project}>${place.name}</option>`)}
      </select>
      <button class="primary" @click=${start}>New squash</button>
    </header>
    ${state.connected ? nothing : html`<p class="offline" role="status">${state.problem || 'The daemon is not answering. Any rallish command starts it, and this page then reconnects.'}</p>`}
    <main tabindex="-1">${current ? keyed(current, current.draw()) : nothing}</main>
    <footer class="foot">
      <span class="wide"><kbd>1</kbd>–<kbd>5</kbd> views <kbd>n</kbd> new squash</span>
      <button class="quiet" @click=${() => setTheme(THEMES[(THEMES.indexOf(theme) + 1) % THEMES.length])}>Theme: ${theme}</button>
      <button class="quiet" @click=${act(signOut)}>Sign out</button>
    </footer>
    <div class="toast" role="status">${state.toast ? html`<p>${state.toast}</p>` : nothing}</div>`;
}

const signInPage = () =>
  html`<main class="sign-in">${logo}<h1 class="visually-hidden">Sign in</h1>${empty('Sign in from your terminal', 'This opens a link that signs your browser in, for 30 days:', 'rallish dashboard --web')}${problem(state.problem)}</main>`;

function draw() {
  if (state.signedIn && state.overview) current ??= enter();
  document.title = state.signedIn && state.overview?.needs_total ? `(${state.overview.needs_total}) rallish` : 'rallish';
  render(state.signedIn ? frame() : signInPage(), document.getElementById('app'));
}

function shortcut(event) {
  if (event.ctrlKey || event.metaKey || event.altKey || !state.signedIn || event.target.closest('input, textarea, select, dialog')) return;
  const tab = Object.keys(TABS)[Number(event.key) - 1];
  if (tab) location.hash = link(tab);
  if (event.key === 'n') {
    event.preventDefault();
    start();
  }
}

setTheme(localStorage.getItem('theme') ?? 'auto');
await signInFromLink();
state.signedIn = hasCredential();
bus.addEventListener('draw', draw);
addEventListener('keydown', shortcut);
addEventListener('hashchange', async () => {
  await signInFromLink();
  document.getElementById('dialog').close();
  leave();
  scrollTo(0, 0);
  document.querySelector('main')?.focus({ preventScroll: true });
});
document.addEventListener('visibilitychange', () => {
  if (document.hidden && current?.name === 'session') leave();
  reconnect();
});
for (const name of ['focus', 'blur', 'storage']) {
  addEventListener(name, () => {
    state.signedIn ||= name === 'storage' && hasCredential();
    reconnect();
  });
}
setInterval(redraw, 1000);
redraw();
listen();
