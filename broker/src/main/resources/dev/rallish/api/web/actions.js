// The actions on a session. Each calls one route, and the daemon decides whether it is allowed.
import { html, nothing } from './lib/lit/lit-html.js';
import { explain, get, post } from './api.js';
import { act, area, ask, select } from './dialog.js';
import { cost, count, duration, tokens } from './format.js';
import { markdown } from './markdown.js';
import { problem, titleOf } from './parts.js';
import { knownPlaces, link, projectName, state } from './state.js';

const LIMITS = { max_turns: 'Turns', max_tokens: 'Tokens', deadline_minutes: 'Minutes', max_cost_usd: 'Dollars' };
const SPENT = { turns_exhausted: 'max_turns', tokens_exhausted: 'max_tokens', deadline_passed: 'deadline_minutes', cost_exhausted: 'max_cost_usd' };

const route = (id, what = '') => `/sessions/${encodeURIComponent(id)}${what}`;
const open = (session) => void (location.hash = link('session', { id: session.id }));
const withSession = (id, use) => act(async () => void use(await get(route(id))));
const named = (session) => [titleOf(session).slice(0, 200), projectName(session.repo), session.id].filter(Boolean).join(' · ');
const quoted = (text) => (text ? html`<blockquote>${markdown(text)}</blockquote>` : nothing);

const budgetFields = (defaults, given = {}) =>
  html`<div class="fields">
    ${Object.entries(LIMITS).map(
      ([key, label]) => html`<label>${label}<input name=${key} type="number" min="0" step=${key.startsWith('max_t') ? 1 : 'any'} placeholder=${defaults?.[key] ?? 'no cap'} value=${given[key] ?? ''}></label>`,
    )}
  </div>`;

const budgetIn = (form) => Object.fromEntries(Object.keys(LIMITS).filter((key) => form[key]).map((key) => [key, Number(form[key])]));

export function start() {
  const places = knownPlaces();
  const first = state.project || places[0]?.path || '';
  let presets = [];
  let shown;
  let failure = '';
  const load = async (repo) => {
    shown = repo;
    try {
      [presets, failure] = [await get('/presets', { repo }), ''];
    } catch (error) {
      failure = explain(error);
    }
    draw();
  };
  const draw = ask({
    title: 'Start a squash',
    button: 'Start',
    body: (form) => {
      if (shown !== (form.repo ?? first)) load(form.repo ?? first);
      const preset = presets.find((each) => each.name === form.preset) ?? presets[0];
      return html`${area('task', 'What should the agents do?', true)}
        <div class="fields">
          ${select('repo', 'Project', [...places.map((place) => [place.path, place.name]), ['', 'An empty folder']], first)}
          ${select('preset', 'Preset', presets.map((each) => [each.name, each.name]), preset?.name)}
        </div>
        <p class="faint">${preset?.description} ${places.length ? nothing : html`To work on a repository, run <code>rallish project add</code> in it.`}</p>
        ${budgetFields(preset?.budget)}
        <label class="check"><input type="checkbox" name="worktree">Work in a new git worktree</label>
        <label class="check"><input type="checkbox" name="team">Use the team and its ceremonies</label>${problem(failure)}`;
    },
    submit: async (form) =>
      open(await post('/sessions', {
        task: form.task, preset: form.preset, repo: form.repo || null, worktree: 'worktree' in form, budget: budgetIn(form),
        local: 'team' in form ? { team: { use: 'route' } } : null,
      })),
  });
}

export const resume = (id) =>
  withSession(id, (session) => {
    const asks = session.reason === 'agent_blocked';
    const spent = session.reason === 'cost_exhausted' && session.known_cost_usd < session.budget.max_cost_usd ? null : SPENT[session.reason];
    const used = `So far: ${count(session.turns, 'turn')}, ${tokens(session.usage.total_tokens)} tokens, ${duration(session.elapsed_seconds)}, ${cost(session.usage.cost_usd, session.known_cost_usd)}.`;
    ask({
      title: asks ? `Answer ${session.last.role}` : 'Resume',
      about: named(session),
      button: asks ? 'Answer and resume' : 'Resume',
      body: () =>
        html`${quoted(asks ? session.last.summary : session.detail)} ${area('note', asks ? 'Your answer' : 'A note for the agents, if any', asks)}
        ${budgetFields(session.budget, session.budget[spent] ? { [spent]: session.budget[spent] * 2 } : {})}
        <p class="faint">These are new totals. ${used}</p>`,
      submit: async (form) => void (await post(route(id, '/resume'), { turns: session.turns, note: form.note || null, budget: budgetIn(form) })),
    });
  });

export const takeTurn = (id) =>
  withSession(id, (session) => {
    const others = session.roles.filter((role) => role.id !== session.holder).map((role) => [role.id, role.id]);
    ask({
      title: `Turn ${session.turns + 1}, as ${session.holder}`,
      about: named(session),
      button: 'Pass the baton',
      body: () =>
        html`${quoted(session.last?.summary)} ${area('summary', 'What you did or found')}
          <div class="fields">
            ${select('status', 'Status', [['continue', 'Continue'], ['done', 'Done'], ['blocked', 'Blocked']])}
            ${select('verdict', 'Verdict', [['', 'None'], ['approve', 'Approve'], ['reject', 'Reject']])}
            ${select('handoff_to', 'Next', [['', 'In order'], ...others])}
          </div>`,
      submit: async (form) =>
        void (await post(route(id, '/turn'), { ...form, as: session.holder, turn: session.turns + 1, verdict: form.verdict || null, handoff_to: form.handoff_to || null })),
    });
  });

export const say = (session) => () =>
  ask({
    title: 'Add a remark',
    about: named(session),
    button: 'Send',
    body: () => area('text', 'Each role gets this remark on its next turn', true),
    submit: async (form) => void (await post(route(session.id, '/say'), form)),
  });

export const cancel = (id) =>
  withSession(id, (session) =>
    ask({
      title: 'Cancel this session?',
      about: named(session),
      button: 'Cancel the session',
      danger: true,
      body: () => html`<p>Its agents stop, and it cannot be resumed. Their edits stay where they are.</p>`,
      submit: async () => void (await post(route(id, '/cancel'))),
    }),
  );

export const interrupt = (id) => act(async () => void (await post(route(id, '/interrupt'))));

const restored = (result) => `${count(result.restored.length, 'file')} restored.${result.kept.length ? ` Not changed, because no checkpoint contains them: ${result.kept.join(', ')}` : ''}`;

export const rewind = (id, to) => () =>
  ask({
    title: to ? `Rewind to turn ${to}?` : 'Rewind to the start?',
    button: 'Rewind',
    body: () => html`<p>The folder's files go back to how they were ${to ? 'after that turn' : 'before the first turn'}. The current files are saved first, so you can undo this.</p>`,
    submit: async () => restored(await post(route(id, '/rewind'), { to })),
  });

export const undoRewind = (id) => act(async () => restored(await post(route(id, '/rewind'), { undo: true })));

export const fork = (session, from) => () =>
  ask({
    title: `Fork from turn ${from}`,
    about: named(session),
    button: 'Fork',
    body: () => html`<p>A new session continues from that turn, in its own worktree.</p>${area('note', 'What should it do differently?')}${budgetFields(session.budget)}`,
    submit: async (form) => open(await post(route(session.id, '/fork'), { from, note: form.note || null, budget: budgetIn(form) })),
  });

/** The request names the tool call, so that a click never answers a newer call that was not shown. */
export const decide = (id, call) =>
  html`<button class="primary" @click=${act(async () => void (await post(route(id, '/approve'), { call })))}>Approve</button>
    <button @click=${act(async () => void (await post(route(id, '/deny'), { call })))}>Deny</button>`;
