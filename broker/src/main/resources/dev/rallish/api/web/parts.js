// Small components that all views use.
import { html, nothing } from './lib/lit/lit-html.js';
import { ago, cost, dollars, duration, firstLine, tokens, words } from './format.js';
import { link, projectName } from './state.js';

const TONES = {
  good: 'completed done approve working listening',
  live: 'running in_progress in_review planning implementing reviewing finishing ready',
  warning: 'needs_human exhausted interrupted reject blocked stopped orphaned approval question seat budget cap stuck task rate_limit disk',
  bad: 'failed dispatch',
};

export const tone = (name) => Object.keys(TONES).find((each) => TONES[each].split(' ').includes(name)) ?? 'plain';

export const badge = (name, label = name === 'needs_human' ? 'needs you' : words(name)) => html`<span class="badge ${tone(name)}">${label}</span>`;

export const when = (time) => html`<time class="faint" datetime=${time} title=${new Date(time).toLocaleString()}>${ago(time)}</time>`;

export const empty = (title, advice, command) =>
  html`<div class="empty"><strong>${title}</strong><p>${advice}</p>${command ? html`<code>${command}</code>` : nothing}</div>`;

export const problem = (text) => (text ? html`<p class="problem" role="alert">${text}</p>` : nothing);

export const loading = (result) => (result.problem ? problem(result.problem) : html`<p class="empty faint">Loading…</p>`);

export const panel = (title, body, aside = nothing) => html`<section class="panel"><header><h2>${title}</h2>${aside}</header>${body}</section>`;

/** A group of buttons in which one is selected. */
export const choice = (label, options, chosen, choose) =>
  html`<div class="choice" role="group" aria-label=${label}>
    ${options.map(([value, text]) => html`<button aria-pressed=${value === chosen} @click=${() => choose(value)}>${text}</button>`)}
  </div>`;

export function meter(label, used, limit, show) {
  const share = Math.min(1, used / limit);
  return html`<div class="meter">
    <span>${label}</span><span class="figure">${show(used)} <span class="faint">/ ${show(limit)}</span></span>
    <div class="track" role="meter" aria-label=${label} aria-valuemin="0" aria-valuemax=${limit} aria-valuenow=${Math.min(used, limit)}>
      <i class=${share >= 0.8 ? 'warning' : 'live'} .style=${`width:${share * 100}%`}></i>
    </div>
  </div>`;
}

export const budgets = ({ budget, turns, usage, known_cost_usd, elapsed_seconds }) =>
  html`<div class="meters">
    ${budget.max_turns ? meter('Turns', turns, budget.max_turns, String) : nothing}
    ${budget.max_tokens ? meter('Tokens', usage.total_tokens, budget.max_tokens, tokens) : nothing}
    ${budget.deadline_minutes ? meter('Time', elapsed_seconds, budget.deadline_minutes * 60, duration) : nothing}
    ${budget.max_cost_usd ? meter('Cost', known_cost_usd, budget.max_cost_usd, dollars) : nothing}
  </div>`;

export const titleOf = (session) => firstLine(session.task) || session.preset || 'A rally';

export const sessionTable = (sessions) =>
  html`<table>
    <thead>
      <tr><th>Task</th><th>State</th><th class="wide">Project</th><th class="wide number">Turns</th><th class="wide number">Tokens</th><th class="number">Cost</th><th class="wide number">Changed</th></tr>
    </thead>
    <tbody>
      ${sessions.map(
        (session) => html`<tr>
          <td class="fill"><a href=${link('session', { id: session.id })}>${titleOf(session)}</a></td>
          <td>${badge(session.state, session.verified && session.state === 'completed' ? 'verified' : undefined)}</td>
          <td class="wide faint">${projectName(session.repo)}</td>
          <td class="wide number">${session.turns}</td>
          <td class="wide number">${tokens(session.usage.total_tokens)}</td>
          <td class="number">${cost(session.usage.cost_usd, session.known_cost_usd)}</td>
          <td class="wide number">${when(session.updated_at)}</td>
        </tr>`,
      )}
    </tbody>
  </table>`;
