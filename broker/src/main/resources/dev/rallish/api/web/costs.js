// Token use and costs, compared with the caps.
import { html, nothing } from './lib/lit/lit-html.js';
import './lib/chart/chart.umd.min.js';
import { get, polled } from './api.js';
import { cost, dollars, tokens, words } from './format.js';
import { choice, empty, loading, meter, panel } from './parts.js';
import { bus, projectName, state } from './state.js';

const MAX_BARS = 10;
const GROUPS = { project: 'By project', role: 'By role', model: 'By model', layer: 'By prompt layer' };

const dayOf = (back) => {
  const day = new Date();
  day.setDate(day.getDate() - back);
  return day;
};

function bars(rows, by, inDollars) {
  const priced = inDollars && by !== 'layer';
  const size = (row) => (priced ? row.known_cost_usd : row.total_tokens);
  const shown = rows.filter((row) => row.total_tokens || row.known_cost_usd).sort((a, b) => size(b) - size(a));
  const name = (row) => (by === 'project' ? projectName(row.key) : by === 'layer' ? words(row.key) : row.key);
  return html`<div class="pad bars">
    ${shown.slice(0, MAX_BARS).map(
      (row) => html`<span class="cut">${name(row)}</span><div class="track"><i class="live" .style=${`width:${(100 * size(row)) / (size(shown[0]) || 1)}%`}></i></div>
        <span class="figure">${priced ? cost(row.cost_usd, row.known_cost_usd) : tokens(row.total_tokens)}</span>`,
    )}
  </div>${shown.length > MAX_BARS ? html`<p class="calm">and ${shown.length - MAX_BARS} smaller ones</p>` : nothing}`;
}

function caps() {
  const { today, projects, task_cap_usd } = state.overview;
  const monthly = projects.filter((place) => place.month.cap_usd && (!state.project || place.path === state.project)).sort((a, b) => b.month.known_cost_usd - a.month.known_cost_usd);
  if (!today.cap_usd && !monthly.length && !task_cap_usd) return empty('No cap is set', 'A cap stops every session once it is reached:', 'rallish config set caps.daily_usd 20');
  return html`<div class="pad stacked">
    <div class="meters">
      ${today.cap_usd ? meter('Today, all projects', today.known_cost_usd, today.cap_usd, dollars) : nothing}
      ${monthly.slice(0, MAX_BARS).map((place) => meter(`${place.name}, this month`, place.month.known_cost_usd, place.month.cap_usd, dollars))}
    </div>
    ${task_cap_usd ? html`<p class="faint">Each task may cost up to ${dollars(task_cap_usd)}.</p>` : nothing}
  </div>`;
}

/** A canvas cannot use CSS variables, so its colours are read from the page. */
function colour(canvas, name) {
  canvas.style.color = `var(--${name})`;
  return getComputedStyle(canvas).color;
}

function plot(chart, { rows }, days, inDollars) {
  const dates = Array.from({ length: days }, (_, i) => dayOf(days - 1 - i));
  const byDay = new Map(rows.map((row) => [row.key, inDollars ? row.known_cost_usd : row.total_tokens]));
  const cap = inDollars && !state.project && state.overview.today.cap_usd;
  const [bar, line, ink, rule] = ['live', 'warning', 'faint', 'line'].map((name) => colour(chart.canvas, name));
  const show = inDollars ? dollars : tokens;
  chart.data = {
    labels: dates.map((day) => day.toLocaleDateString('en', { month: 'short', day: 'numeric' })),
    datasets: [
      { label: inDollars ? 'Cost' : 'Tokens', data: dates.map((day) => byDay.get(day.toLocaleDateString('sv')) ?? 0), backgroundColor: bar, borderRadius: 3, maxBarThickness: 36 },
      ...(cap ? [{ type: 'line', label: 'Daily cap', data: dates.map(() => cap), borderColor: line, borderDash: [5, 4], borderWidth: 1.5, pointRadius: 0 }] : []),
    ],
  };
  chart.options = {
    animation: false,
    maintainAspectRatio: false,
    interaction: { mode: 'index', intersect: false },
    plugins: { legend: { display: false }, tooltip: { callbacks: { label: (item) => `${item.dataset.label}: ${show(item.raw)}` } } },
    scales: {
      x: { grid: { display: false }, border: { color: rule }, ticks: { color: ink, maxRotation: 0, autoSkipPadding: 16, maxTicksLimit: 8 } },
      y: { beginAtZero: true, grace: '5%', grid: { color: rule }, border: { display: false }, ticks: { color: ink, maxTicksLimit: 5, callback: show } },
    },
  };
  chart.canvas.ariaLabel = `By day: ${[...byDay].map(([day, value]) => `${day} ${show(value)}`).join(', ')}`;
  chart.update();
}

export default function costs(_, signal) {
  const view = { days: 30, inDollars: null };
  const reports = polled(signal, 15_000, async () => {
    const groups = ['day', ...Object.keys(GROUPS)];
    const all = await Promise.all(groups.map((by) => get('/cost', { by, days: view.days, project: state.project })));
    return Object.fromEntries(groups.map((by, i) => [by, all[i]]));
  });
  const set = (change) => {
    Object.assign(view, change);
    bus.dispatchEvent(new Event('acted'));
  };
  const canvas = Object.assign(document.createElement('canvas'), { role: 'img' });
  Chart.defaults.font.family = getComputedStyle(document.body).fontFamily;
  let chart;
  let plotted = [];
  signal.addEventListener('abort', () => chart?.destroy());

  return () => {
    if (!reports.value) return loading(reports);
    const { day } = reports.value;
    const inDollars = view.inDollars ?? day.known_cost_usd > 0;
    queueMicrotask(() => {
      const inputs = [day, inDollars, getComputedStyle(document.body).color];
      if (!canvas.isConnected || inputs.every((input, i) => input === plotted[i])) return;
      plotted = inputs;
      chart ??= new Chart(canvas, { type: 'bar', options: { maintainAspectRatio: false } });
      plot(chart, day, view.days, inDollars);
    });
    const remarks = [
      inDollars && !state.project && state.overview.today.cap_usd && 'The dashed line is the daily cap.',
      day.unpriced.length && `No price is known for ${day.unpriced.join(', ')}, so the cost is at least this.`,
      day.notional_cost_usd && `${dollars(day.notional_cost_usd)} of it was on a subscription, and not billed.`,
    ].filter(Boolean);
    return html`<header class="head">
        <h1>Costs</h1>
        ${choice('Unit', [[true, 'Dollars'], [false, 'Tokens']], inDollars, (chosen) => set({ inDollars: chosen }))}
        ${choice('Period', [7, 30, 90].map((days) => [days, `${days} days`]), view.days, (days) => set({ days }))}
      </header>
      <div class="split">
        ${panel(
          'By day',
          day.rows.length
            ? html`<div class="chart">${canvas}</div>${remarks.length ? html`<p class="caption">${remarks.join(' ')}</p>` : nothing}`
            : empty('Nothing was spent in this period', 'Each turn is recorded here, by day, project, role, model and prompt layer.'),
          html`<span class="figure"><strong>${cost(day.cost_usd, day.known_cost_usd)}</strong> <span class="faint">· ${tokens(day.total_tokens)} tokens</span></span>`,
        )}
        ${panel('Caps', caps())}
      </div>
      ${day.rows.length
        ? html`<div class="grid">${Object.entries(GROUPS).map(([by, title]) => panel(title, bars(reports.value[by].rows, by, inDollars), by === 'layer' ? html`<span class="faint">tokens sent, estimated</span>` : nothing))}</div>`
        : nothing}`;
  };
}
