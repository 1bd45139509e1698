// A repository's tasks, as columns or as a graph, and each task with its thread.
import { html, nothing } from './lib/lit/lit-html.js';
import { get, polled, post } from './api.js';
import { area, ask, select } from './dialog.js';
import { count, words } from './format.js';
import { graph } from './graph.js';
import { markdown } from './markdown.js';
import { badge, choice, empty, loading, problem, tone, when } from './parts.js';
import { link, projectName, redraw, state } from './state.js';

const MAX_IN_COLUMN = 100;
const MAX_IN_GRAPH = 300;
const COLUMNS = { Waiting: ['pending', 'blocked'], Ready: ['ready'], 'In progress': ['in_progress'], 'In review': ['in_review'], 'Needs you': ['needs_human'], Done: ['done'] };

/** The author name for changes that this page makes to the board. */
const ME = 'owner';

/** Opens a task's dialog. Returns a function that redraws it with the current tasks from `all()`. */
function thread(repo, opened, all) {
  const route = `/board/tasks/${encodeURIComponent(opened.id)}`;
  const find = (id) => all().find((other) => other.id === id);
  return ask({
    title: opened.title,
    about: `${projectName(repo)} · ${opened.id}`,
    button: 'Send',
    body: (_, task = find(opened.id) ?? opened, titles = task.depends_on.map((id) => find(id)?.title ?? id)) =>
      html`<div class="line wrap">
          ${badge(task.state)}<span class="faint">P${task.priority}</span>${task.labels.map((label) => badge('', label))}
          ${task.session ? html`<a href=${link('session', { id: task.session })}>Open the session</a>` : nothing}
        </div>
        ${markdown(task.body)} ${titles.length ? html`<p class="muted">Depends on: ${titles.join(', ')}</p>` : nothing}
        ${task.reason || task.output ? html`<blockquote>${markdown(task.reason ?? task.output)}</blockquote>` : nothing}
        <ol class="thread">${task.comments.slice(-100).map((comment) => html`<li><div class="line"><strong>${comment.by}</strong>${when(comment.at)}</div>${markdown(comment.text)}</li>`)}</ol>
        ${area('text', 'Comment')}
        ${select('state', 'And then', [['', `Leave it ${words(task.state)}`], ['ready', 'Return it to the agents'], ['done', 'Mark it done'], ['canceled', 'Cancel it']])}`,
    submit: async ({ text, state: to }) =>
      void (await (to ? post(route, { as: ME, state: to, note: text || null }, { repo }) : post(`${route}/comments`, { as: ME, text }, { repo }))),
  });
}

export default function board(query, signal) {
  const places = state.overview.projects;
  const repo = query.get('repo') || state.project || sessionStorage.getItem('board') || places[0]?.path;
  if (!repo) return () => html`<header class="head"><h1>Board</h1></header><section class="panel">${empty('No project yet', 'Each repository has its own board. Register a repository:', 'rallish project add')}</section>`;
  sessionStorage.setItem('board', repo);
  let asked = query.get('task');
  let all = [];
  let drawThread;
  const open = (task) => (drawThread = thread(repo, task, () => all));
  const tasks = polled(signal, 2000, async () => {
    all = await get('/board/tasks', { repo, all: true });
    const wanted = all.find((task) => task.id === asked);
    asked = null;
    if (wanted && !signal.aborted) open(wanted);
    drawThread?.();
    return all;
  });
  const setShape = (shape) => {
    sessionStorage.setItem('shape', shape);
    redraw();
  };

  const card = (withState) => (task) =>
    html`<button class="card ${tone(task.state)}" title=${task.title} @click=${() => open(task)}>
      <span class="clamp">${task.title}</span>
      <small class="line">
        ${withState || task.state === 'blocked' ? badge(task.state) : html`<code>${task.id}</code>`}${task.human ? badge('task', 'person') : nothing}
        <span class="cut">${task.claimed_by ?? task.assignee}</span>${task.comments.length ? html`<span title=${count(task.comments.length, 'comment')}>❝ ${task.comments.length}</span>` : nothing}
      </small>
    </button>`;

  function column(name, states, work) {
    const inside = work.filter((task) => states.includes(task.state));
    if (name === 'Done') inside.sort((a, b) => Date.parse(b.updated_at) - Date.parse(a.updated_at));
    return html`<section class="column">
      <h2><i class="dot ${tone(states[0])}"></i>${name} <span class="faint">${inside.length}</span></h2>
      ${inside.slice(0, MAX_IN_COLUMN).map(card(false))}${inside.length > MAX_IN_COLUMN ? html`<p class="faint">and ${inside.length - MAX_IN_COLUMN} more</p>` : nothing}
    </section>`;
  }

  function body(shape) {
    const work = tasks.value.filter((task) => !task.is_epic && task.state !== 'canceled');
    if (!work.length) return html`<section class="panel">${empty('This board is empty', 'To let a planner add tasks, run this in the repository:', 'rallish task plan "Add search"')}</section>`;
    if (shape === 'kanban') return html`<div class="kanban">${Object.entries(COLUMNS).map(([name, states]) => column(name, states, work))}</div>`;
    const shown = work.length > MAX_IN_GRAPH ? work.filter((task) => task.state !== 'done').slice(0, MAX_IN_GRAPH) : work;
    return html`${shown.length < work.length ? html`<p class="faint">Showing ${count(shown.length, 'open task')} of ${work.length} tasks in total.</p>` : nothing}${graph(tasks.value, shown, card(true))}`;
  }

  return () => {
    const shape = sessionStorage.getItem('shape') ?? 'kanban';
    return html`<header class="head">
        <h1>Board</h1>
        <select aria-label="Repository" @change=${(event) => (location.hash = link('board', { repo: event.target.value }))}>
          ${places.map((place) => html`<option value=${place.path} ?selected=${place.path === repo}>${place.name}</option>`)}
        </select>
        ${choice('View', [['kanban', 'Kanban'], ['graph', 'Graph']], shape, setShape)}
      </header>
      ${tasks.value ? html`${problem(tasks.problem)}${body(shape)}` : loading(tasks)}`;
  };
}
