// Every session, a page at a time.
import { html, nothing } from './lib/lit/lit-html.js';
import { get, polled } from './api.js';
import { count } from './format.js';
import { choice, empty, loading, sessionTable } from './parts.js';
import { redraw, state, within } from './state.js';

const PAGE = 100;
const STATES = [['', 'All'], ['running', 'Running'], ['needs_human exhausted interrupted', 'Stopped'], ['completed', 'Completed'], ['failed', 'Failed']];

export default function sessions(_, signal) {
  const all = polled(signal, 10_000, () => get('/sessions'), 'sessions-changed');
  const view = { states: '', search: '', most: PAGE };
  const set = (change) => {
    Object.assign(view, { most: PAGE }, change);
    redraw();
  };
  const wanted = (session) =>
    (!state.project || within(session.repo, state.project)) &&
    (!view.states || view.states.split(' ').includes(session.state)) &&
    `${session.id} ${session.preset} ${session.task}`.toLowerCase().includes(view.search);
  return () => {
    const found = all.value?.filter(wanted) ?? [];
    return html`<header class="head">
        <h1>Sessions <span class="faint">${all.value ? found.length.toLocaleString('en') : ''}</span></h1>
        <input type="search" placeholder="Search" aria-label="Search the sessions" @input=${(event) => set({ search: event.target.value.toLowerCase() })}>
        ${choice('State', STATES, view.states, (states) => set({ states }))}
      </header>
      <section class="panel">
        ${!all.value ? loading(all) : found.length ? sessionTable(found.slice(0, view.most))
          : all.value.length ? empty('No session matches', 'Clear the search, or pick another state or project.')
          : empty('No session yet', 'Start a squash here, or in a terminal:', 'rallish squash --task "Make the failing test pass"')}
      </section>
      ${found.length > view.most ? html`<button @click=${() => set({ most: view.most + PAGE })}>Show ${count(Math.min(PAGE, found.length - view.most), 'more session')}</button>` : nothing}`;
  };
}
