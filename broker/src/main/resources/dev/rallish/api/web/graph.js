// Draws tasks as a graph. Each task is one column to the right of its rightmost dependency.
import { html, svg } from './lib/lit/lit-html.js';

const [WIDTH, HEIGHT, GAP_X, GAP_Y] = [200, 72, 56, 16];

/** Returns a function that gives a task's dependencies. A task inherits its epic's dependencies, and a dependency on an epic means all its tasks. */
function edgesOf(tasks) {
  const byId = new Map(tasks.map((task) => [task.id, task]));
  const inside = Map.groupBy(tasks, (task) => task.epic);
  const work = (task, depth = 0) => (!task || depth > 8 ? [] : task.is_epic ? (inside.get(task.id) ?? []).flatMap((each) => work(each, depth + 1)) : [task.id]);
  const needs = (task, depth = 0) => (!task || depth > 8 ? [] : [...task.depends_on, ...needs(byId.get(task.epic), depth + 1)]);
  return (task) => [...new Set(needs(task).flatMap((id) => work(byId.get(id))))];
}

function layOut(shown, before) {
  const ids = new Set(shown.map((task) => task.id));
  const sources = new Map(shown.map((task) => [task.id, before(task).filter((id) => ids.has(id))]));
  const depths = new Map();
  const depth = (id) => {
    if (!depths.has(id)) {
      // Set first, so that the recursion ends if a merge created a cycle.
      depths.set(id, 0);
      depths.set(id, Math.max(-1, ...sources.get(id).map(depth)) + 1);
    }
    return depths.get(id);
  };
  const hasDependents = new Set([...sources.values()].flat());
  const places = new Map();
  for (const [column, tasks] of [...Map.groupBy(shown, (task) => depth(task.id))].sort(([a], [b]) => a - b)) {
    const preferredRow = ({ id }) => {
      const rows = sources.get(id).flatMap((source) => places.get(source)?.row ?? []);
      return rows.length ? rows.reduce((a, b) => a + b) / rows.length : 0;
    };
    let free = 0;
    for (const task of tasks.sort((a, b) => preferredRow(a) - preferredRow(b) || hasDependents.has(b.id) - hasDependents.has(a.id))) {
      const row = Math.max(free, preferredRow(task));
      places.set(task.id, { row, x: column * (WIDTH + GAP_X), y: row * (HEIGHT + GAP_Y) });
      free = row + 1;
    }
  }
  return { sources, places };
}

export function graph(all, shown, card) {
  const { sources, places } = layOut(shown, edgesOf(all));
  const width = Math.max(0, ...[...places.values()].map((place) => place.x)) + WIDTH;
  const height = Math.max(0, ...[...places.values()].map((place) => place.y)) + HEIGHT;
  const arrow = (from, to) => {
    const [x1, y1, x2, y2] = [from.x + WIDTH, from.y + HEIGHT / 2, to.x - 2, to.y + HEIGHT / 2];
    return svg`<path d="M${x1} ${y1}H${x2 - GAP_X + 2}C${x2 - GAP_X / 2} ${y1} ${x2 - GAP_X / 2} ${y2} ${x2} ${y2}m-6 -4l6 4l-6 4"/>`;
  };
  return html`<section class="panel graph" aria-label="Dependencies">
    <div .style=${`width:${width}px;height:${height}px`}>
      <svg width=${width} height=${height} aria-hidden="true">${[...sources].map(([id, from]) => from.map((source) => arrow(places.get(source), places.get(id))))}</svg>
      ${shown.map((task) => html`<div class="node" .style=${`left:${places.get(task.id).x}px;top:${places.get(task.id).y}px;width:${WIDTH}px;height:${HEIGHT}px`}>${card(task)}</div>`)}
    </div>
  </section>`;
}
