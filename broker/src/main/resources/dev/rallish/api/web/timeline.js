// The rally: a lane for each role, and a line that follows the baton.
import { html, nothing, svg } from './lib/lit/lit-html.js';
import { tone } from './parts.js';

const LANE = 44;

/** Each turn has a number and a role. The current turn has no report yet. */
export function timeline(roles, turns, selected, select) {
  const lanes = [...new Set([...roles.map((role) => role.id), ...turns.map((turn) => turn.role)])];
  const tested = turns.some((turn) => turn.tests);
  const column = turns.length <= 8 && innerWidth > 1000 ? 96 : 52;
  const x = (index) => index * column + column / 2;
  const y = (turn) => lanes.indexOf(turn.role) * LANE + LANE / 2;
  const path = turns.map((turn, i) => (i ? `C${x(i) - column / 2} ${y(turns[i - 1])} ${x(i) - column / 2} ${y(turn)} ${x(i)} ${y(turn)}` : `M${x(0)} ${y(turn)}`)).join('');
  const [width, height] = [turns.length * column, (lanes.length + (tested ? 1 : 0)) * LANE];
  const label = (id) => {
    const role = roles.find((each) => each.id === id);
    return html`<div><strong>${role?.member ?? id}</strong><small>${role?.member ? `${id} · ` : ''}${role?.model ?? role?.runtime}</small></div>`;
  };
  const ball = (turn, i) =>
    html`<button class="ball ${turn.report ? tone(turn.report.verdict ?? (turn.report.status === 'blocked' ? 'blocked' : '')) : 'live pulse'}" aria-pressed=${turn.turn === selected}
        aria-label="Turn ${turn.turn}, ${turn.role}" title=${turn.report?.summary.slice(0, 300) ?? 'In progress'} .style=${`left:${x(i)}px;top:${y(turn)}px`} @click=${() => select(turn.turn)}>${turn.turn}</button>
      ${turn.tests ? html`<span class="mark ${turn.tests.passed ? 'good' : 'bad'}" .style=${`left:${x(i)}px;top:${height - LANE / 2}px`}>${turn.tests.passed ? '✓' : '✕'}</span>` : nothing}`;
  return html`<div class="timeline">
    <div class="lanes">${lanes.map(label)}${tested ? html`<div><strong>tests</strong><small>run by rallish</small></div>` : nothing}</div>
    <div class="court"><div .style=${`width:${width}px;height:${height}px`}><svg width=${width} height=${height} aria-hidden="true">${svg`<path d=${path}/>`}</svg>${turns.map(ball)}</div></div>
  </div>`;
}
