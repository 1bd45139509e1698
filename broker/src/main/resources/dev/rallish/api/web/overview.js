// The first page: what needs a person, what runs, and what has just happened.
import { html, nothing } from './lib/lit/lit-html.js';
import { repeat } from './lib/lit/directives/repeat.js';
import { cancel, decide, resume, takeTurn } from './actions.js';
import { cost, count, dollars, tokens, words } from './format.js';
import { markdown } from './markdown.js';
import { badge, budgets, empty, panel, sessionTable, titleOf, tone, when } from './parts.js';
import { link, projectName, redraw, state } from './state.js';

const FIRST_NEEDS = 6;
const SETTLE_MILLIS = 700;
const LABELS = { cap: 'cap reached', approval: 'tool call', seat: 'your turn', budget: 'budget spent', task: 'task for you' };
const RESUME_LABELS = { question: 'Answer', budget: 'Add budget' };

function target({ kind, id, repo }) {
  if (kind === 'task') return link('board', { repo, task: id });
  return kind === 'dispatch' ? link('dispatches') : link('session', { id });
}

function buttons(need) {
  if (need.kind === 'approval') return decide(need.id, need.detail);
  if (need.kind === 'seat') return html`<button class="primary" @click=${takeTurn(need.id)}>Take the turn</button>`;
  if (need.kind === 'task' || need.kind === 'dispatch') return html`<a class="button" href=${target(need)}>Open</a>`;
  return html`<button class="primary" @click=${resume(need.id)}>${RESUME_LABELS[need.kind] ?? 'Resume'}</button><button @click=${cancel(need.id)}>Cancel</button>`;
}

const keyOf = (need) => `${need.kind} ${need.id} ${need.repo} ${need.detail}`;

/** Detects rows that have just appeared or moved. They ignore clicks briefly, because a click was meant for the row that was there before. */
function movement() {
  let places = null;
  return (needs) => {
    const before = places;
    places = new Map(needs.map((need, index) => {
      const was = before?.get(keyOf(need));
      return [keyOf(need), was?.index === index ? was : { index, since: before ? Date.now() : 0 }];
    }));
    return (need) => Date.now() - places.get(keyOf(need)).since < SETTLE_MILLIS;
  };
}

const needRow = (moved) => (need) =>
  html`<li class="need ${tone(need.kind)} ${moved(need) ? 'moved' : ''}">
    <div>
      <div class="line">${badge(need.kind, LABELS[need.kind])}<a class="title" href=${target(need)}>${need.title}</a><span class="faint wide">${projectName(need.repo)}</span>${when(need.since)}</div>
      ${need.kind === 'approval' ? html`<pre>${need.detail}</pre>` : html`<div class="clamp">${markdown(need.detail)}</div>`}
    </div>
    <div class="buttons">${buttons(need)}</div>
  </li>`;

function doing(session) {
  if (session.activity === 'tests') return html`<strong>tests</strong><span class="cut mono">${session.tests.command}</span>`;
  const held = session.waiting_for && (session.waiting_for === 'seat' ? 'holds the baton' : `waits for ${words(session.waiting_for)}`);
  return html`<strong>${session.holder}</strong><span class="cut">${held || state.overview.doing[session.id] || 'is working'}</span>`;
}

const runningRow = (session) =>
  html`<li class="run">
    <div class="line">
      <a class="title" href=${link('session', { id: session.id })}>${titleOf(session)}</a>
      <span class="faint wide">${projectName(session.repo)}</span><span class="figure">${cost(session.usage.cost_usd, session.known_cost_usd)}</span>
    </div>
    <div class="line muted"><i class="dot ${session.waiting_for ? 'warning' : 'live pulse'}"></i>${doing(session)}</div>
    ${budgets(session)}
  </li>`;

const agentRow = (agent) =>
  html`<li>
    <a class="line" href=${link('session', { id: agent.session })}>
      <i class="dot ${tone(agent.status)}"></i><strong>${agent.member ?? agent.role}</strong>
      <span class="cut faint">${agent.model ?? agent.runtime}</span>
      <span class="muted">${agent.status === 'seat' ? 'has the turn' : words(agent.status)}</span><span class="faint mono">${agent.session.slice(0, 4)}</span>
    </a>
  </li>`;

const activityRow = (line) =>
  html`<li>
    <a href=${link('session', { id: line.session })}>
      <i class="dot ${line.tone}"></i>
      <span class="clamp">${line.role ? html`<strong>${line.role}</strong> ` : nothing}${line.text}</span>
      <small><span class="faint">${projectName(line.repo)} <span class="mono">${line.session.slice(0, 4)}</span> · </span>${when(line.at)}</small>
    </a>
  </li>`;

const stat = (figure, label, kind = '') => html`<div class="stat ${kind}"><b>${figure}</b><span>${label}</span></div>`;

export default function overview() {
  const moved = movement();
  let allNeeds = false;
  const showAll = () => {
    allNeeds = true;
    redraw();
  };
  return () => {
    const { needs, needs_total, running, recent, agents, activity, sessions, today } = state.overview;
    const shown = allNeeds ? needs : needs.slice(0, FIRST_NEEDS);
    const row = needRow(moved(shown));
    const hidden = (sessions.running ?? 0) - running.length;
    const scope = state.project ? ', all projects' : '';
    return html`<h1 class="visually-hidden">Overview</h1>
      <div class="stats">
        ${stat(needs_total, needs_total === 1 ? 'needs you' : 'need you', needs_total ? 'warning' : '')} ${stat(sessions.running ?? 0, 'running')}
        ${stat(cost(today.cost_usd, today.known_cost_usd), `${today.cap_usd ? `of ${dollars(today.cap_usd)} ` : ''}today${scope}`)}
        ${stat(tokens(today.total_tokens), `tokens today${scope}`)}
      </div>
      <div class="split">
        <div>
          ${panel(
            'Needs you',
            needs.length ? html`<ul class="rows">${repeat(shown, keyOf, row)}</ul>` : html`<p class="calm"><i class="dot good"></i>Nothing needs you.</p>`,
            shown.length < needs.length ? html`<button class="quiet" @click=${showAll}>Show ${needs.length - shown.length} more</button>` : nothing,
          )}
          ${panel(
            'Running',
            running.length
              ? html`<ul class="rows">${repeat(running, (session) => session.id, runningRow)}</ul>`
              : empty('No session is running', 'Start a squash here, or watch two scripted agents fix a bug:', 'rallish demo'),
            hidden > 0 ? html`<a href=${link('sessions')}>and ${count(hidden, 'more session')}</a>` : nothing,
          )}
          ${recent.length ? panel('Recent', sessionTable(recent.slice(0, 8)), html`<a href=${link('sessions')}>All sessions</a>`) : nothing}
        </div>
        <div>
          ${panel('Agents', agents.length ? html`<ul class="agents">${agents.map(agentRow)}</ul>` : html`<p class="calm">Each seat of a running session appears here.</p>`)}
          ${panel('Activity', activity.length ? html`<ul class="feed">${repeat(activity, (line) => line.at + line.session + line.text, activityRow)}</ul>` : html`<p class="calm">Turns, test runs and session results appear here as they happen.</p>`)}
        </div>
      </div>`;
  };
}
