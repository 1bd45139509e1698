// One session: its budgets, its timeline, and each turn with its diff.
import { html, nothing } from './lib/lit/lit-html.js';
import { repeat } from './lib/lit/directives/repeat.js';
import { cancel, decide, fork, interrupt, resume, rewind, say, takeTurn, undoRewind } from './actions.js';
import { explain, get, text } from './api.js';
import { diff } from './diff.js';
import { cost, duration, tokens, words } from './format.js';
import { markdown } from './markdown.js';
import { badge, budgets, loading, panel, problem, titleOf, tone, when } from './parts.js';
import { link, projectName, redraw } from './state.js';
import { follow } from './session-log.js';
import { timeline } from './timeline.js';

const WINDOW = 30;
const RESUMABLE = ['exhausted', 'needs_human', 'interrupted', 'failed'];

const withoutReport = (message) => message.split('```rallish')[0].trim();
const notes = (list) => list.slice(-20).map((note) => html`<p class="note">${note}</p>`);

const scratchpad = (scratch) =>
  scratch.split(/^\[(turn \d+, [^\]\n]+)\] /m).map((part, i) => (i % 2 ? html`<p class="by">${part}</p>` : markdown(part)));

function buttons(session) {
  const { id, state, reason, waiting_for } = session;
  if (state === 'running') {
    return html`${waiting_for === 'seat' ? html`<button class="primary" @click=${takeTurn(id)}>Take the turn</button>` : nothing}
      <button @click=${say(session)}>Remark</button><button @click=${interrupt(id)}>Pause</button><button @click=${cancel(id)}>Cancel</button>`;
  }
  return RESUMABLE.includes(state) ? html`<button class="primary" @click=${resume(id)}>${reason === 'agent_blocked' ? 'Answer' : 'Resume'}</button><button @click=${cancel(id)}>Cancel</button>` : nothing;
}

function banner(session) {
  if (session.waiting_for === 'approval') {
    return html`<div class="banner warning"><div><strong>${session.holder} asks to run</strong><pre>${session.waiting_about}</pre></div><div class="buttons">${decide(session.id, session.waiting_about)}</div></div>`;
  }
  const rewound = session.rewound_to == null ? nothing : html`<p>The files are as they were ${session.rewound_to ? `after turn ${session.rewound_to}` : 'at the start'}.</p>`;
  return session.detail
    ? html`<div class="banner ${tone(session.state)}"><div>${markdown(session.detail)}${rewound}</div>${rewound === nothing ? nothing : html`<button @click=${undoRewind(session.id)}>Undo the rewind</button>`}</div>`
    : nothing;
}

function facts(session) {
  const rows = {
    Session: html`<code>${session.id}</code>`,
    Preset: session.preset ?? 'rally',
    Folder: session.folder,
    Branch: session.branch,
    Tests: session.tests && html`<code>${session.tests.command}</code>`,
    'Fork of': session.forked_from && html`<a href=${link('session', { id: session.forked_from })}>${session.forked_from}</a>`,
    Used: `${session.usage.estimated ? 'about ' : ''}${tokens(session.usage.total_tokens)} tokens, ${cost(session.usage.cost_usd, session.known_cost_usd)}`,
    Started: when(session.created_at),
  };
  return html`<dl>${Object.entries(rows).map(([name, value]) => (value ? html`<dt>${name}</dt><dd>${value}</dd>` : nothing))}</dl>`;
}

export default function session(query, signal) {
  const log = follow(query.get('id') ?? '', signal);
  const diffs = new Map();
  let chosen = null;
  let end = null;

  function changes(turn) {
    if (!diffs.has(turn)) {
      diffs.set(turn, html`<p class="faint">Loading the diff…</p>`);
      const route = `/sessions/${log.session.id}`;
      Promise.all([text(`${route}/diff`, { turn }), get(`${route}/changes`, { turn })]).then((both) => diff(...both), (error) => problem(explain(error))).then((shown) => {
        diffs.set(turn, shown);
        redraw();
      });
    }
    return diffs.get(turn);
  }

  function select(turn, reveal) {
    chosen = turn;
    if (reveal) requestAnimationFrame(() => document.getElementById(`turn-${turn}`)?.scrollIntoView({ block: 'nearest' }));
    redraw();
  }

  function moveTo(last) {
    end = last >= log.turns.length ? null : Math.max(WINDOW, last);
    redraw();
  }

  function details(turn) {
    const { session } = log;
    const message = withoutReport(turn.message);
    return html`<div class="more">
      ${message && message !== turn.report.summary ? html`<details><summary>The whole message</summary>${markdown(message)}</details>` : nothing}
      ${turn.report.decisions?.map((decision) => html`<p class="note">Decided: ${decision.what}</p>`)}
      ${turn.tests && !turn.tests.passed ? html`<pre class="output" tabindex="0">${turn.tests.output}</pre>` : nothing}
      ${session.checkpoints && turn.changed ? changes(turn.turn) : nothing}
      ${session.checkpoints
        ? html`<div class="buttons">
            ${session.state === 'running' ? nothing : html`<button @click=${rewind(session.id, turn.turn)}>Rewind to here</button>`}
            ${session.repo ? html`<button @click=${fork(session, turn.turn)}>Fork from here</button>` : nothing}
          </div>`
        : nothing}
    </div>`;
  }

  function turnRow(turn, open) {
    const { report, usage, tests } = turn;
    return html`<li class="turn" id="turn-${turn.turn}">
      <button class="line" aria-expanded=${open} @click=${() => select(open ? 0 : turn.turn)}>
        <span class="ordinal">${turn.turn}</span><strong>${turn.role}</strong>
        ${report.verdict ? badge(report.verdict, `${report.verdict}s`) : report.status === 'continue' ? nothing : badge(report.status)}
        ${tests ? badge(tests.passed ? 'done' : 'failed', tests.passed ? 'tests pass' : 'tests fail') : nothing}
        <span class="cut"></span><span class="faint figure">${tokens(usage.total_tokens)} tokens<span class="wide"> · ${cost(usage.cost_usd)} · ${duration(turn.seconds)}</span></span>
      </button>
      ${notes(turn.notes)}<div class=${open ? '' : 'clamp'}>${markdown(report.summary)}</div>${open ? details(turn) : nothing}
    </li>`;
  }

  function liveRow({ holder, activity, waiting_for, turns, tests }) {
    const testing = activity === 'tests';
    const doing = testing ? `are running: ${tests.command}` : waiting_for === 'seat' ? 'holds the baton' : waiting_for ? `waits for ${words(waiting_for)}` : 'is working';
    return html`<li class="turn" id="turn-${turns + 1}">
      <div class="line"><span class="ordinal"><i class="dot live pulse"></i></span><strong>${testing ? 'The tests' : holder}</strong><span class="muted">${doing}</span></div>
      ${notes(log.notes)}${withoutReport(log.live) ? html`<div class="stream" tabindex="0"><pre>${withoutReport(log.live)}</pre></div>` : nothing}
    </li>`;
  }

  function paging(last) {
    const all = log.turns.length;
    return all <= WINDOW ? nothing : html`<div class="line">
      <button class="quiet" ?disabled=${last <= WINDOW} @click=${() => moveTo(last - WINDOW)}>Earlier</button>
      <input type="number" min="1" max=${all} placeholder="of ${all}" aria-label="Go to a turn" @change=${(event) => {
        moveTo(Number(event.target.value) + WINDOW / 2);
        select(Number(event.target.value), true);
      }}>
      <button class="quiet" ?disabled=${last === all} @click=${() => moveTo(last + WINDOW)}>Later</button>
    </div>`;
  }

  return () => {
    const { session, turns } = log;
    if (!session) return loading(log);
    const running = session.state === 'running';
    const last = end ?? turns.length;
    const shown = turns.slice(Math.max(0, last - WINDOW), last);
    const open = chosen ?? shown.findLast((turn) => turn.changed)?.turn ?? last;
    const underWay = running && end === null && session.activity !== 'tests' ? [{ turn: turns.length + 1, role: session.holder }] : [];
    const ticking = running && !session.waiting_for ? (Date.now() - log.seenAt) / 1000 : 0;
    const rest = session.task.trim().split('\n').slice(1).join('\n').trim();
    const settled = !running && session.checkpoints && turns.length > 0;
    return html`<header class="head">
        <div class="heading"><p class="faint">${projectName(session.repo)}</p><h1>${titleOf(session)}</h1></div>
        ${badge(session.state, session.verified && session.state === 'completed' ? 'verified' : undefined)}<div class="buttons">${buttons(session)}</div>
      </header>
      ${problem(log.problem)}${banner(session)}
      <div class="split">
        <div>
          ${panel('Rally', timeline(session.roles, [...shown, ...underWay], open, (turn) => select(turn, true)), paging(last))}
          ${panel('Turns', html`<ol class="rows">
              ${running && end === null ? liveRow(session) : end === null && log.notes.length ? html`<li class="turn">${notes(log.notes)}</li>` : nothing}
              ${repeat(shown.toReversed(), (turn) => turn.turn, (turn) => turnRow(turn, turn.turn === open))}
            </ol>${running || turns.length ? nothing : html`<p class="calm">No turn was finished.</p>`}`,
            settled ? html`<button class="quiet" @click=${rewind(session.id, 0)}>Rewind to the start</button>` : nothing)}
        </div>
        <div>
          ${Object.keys(session.budget).length ? panel('Budget', html`<div class="pad stacked">${budgets({ ...session, elapsed_seconds: session.elapsed_seconds + ticking })}</div>`) : nothing}
          ${panel('Scratchpad', log.scratch ? html`<div class="pad scroll" tabindex="0">${scratchpad(log.scratch)}</div>` : html`<p class="calm">The roles' shared notes appear here.</p>`)}
          ${rest ? panel('Task', html`<div class="pad scroll" tabindex="0">${markdown(rest.slice(0, 50_000))}</div>`) : nothing}
          ${panel('About', html`<div class="pad">${facts(session)}${notes(session.notices)}</div>`)}
        </div>
      </div>`;
  };
}
