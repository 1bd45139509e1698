// The issues and pull requests that have a worktree.
import { html, nothing } from './lib/lit/lit-html.js';
import { repeat } from './lib/lit/directives/repeat.js';
import { post } from './api.js';
import { act } from './dialog.js';
import { markdown, externalLink } from './markdown.js';
import { badge, empty, when } from './parts.js';
import { link, projectName, state } from './state.js';

const clean = ({ name, repo }) =>
  act(async () => {
    const { kept } = await post('/dispatches/clean', { name }, { repo });
    return kept.length ? `Kept ${name}: ${kept[0].why}.` : `Removed ${name}.`;
  });

const row = (view) =>
  html`<li class="need">
    <div>
      <div class="line">${badge(view.state)}<span class="title">${externalLink(view.url ?? '', `${view.kind === 'pr' ? 'PR ' : ''}#${view.number} ${view.title}`)}</span><span class="faint wide">${projectName(view.repo)}</span>${when(view.updated_at)}</div>
      <p class="muted"><code>${view.branch ?? view.name}</code><br>${view.detail} ${view.hint}</p>
      ${view.review ? html`<details><summary>The review</summary>${markdown(view.review)}</details>` : nothing}
    </div>
    <div class="buttons">
      ${view.published ? html`<span class="button">${externalLink(view.published, 'On GitHub')}</span>` : nothing}
      ${view.session ? html`<a class="button" href=${link('session', { id: view.session })}>Session</a>` : nothing}<button @click=${clean(view)}>Clean</button>
    </div>
  </li>`;

export default () => () =>
  html`<header class="head"><h1>Dispatches</h1></header>
    <section class="panel">
      ${state.overview.dispatches.length
        ? html`<ul class="rows">${repeat(state.overview.dispatches, (view) => view.repo + view.name, row)}</ul>`
        : empty('Nothing is dispatched', 'To turn a GitHub issue into a draft pull request, run this in its repository:', 'rallish dispatch issue 42 --pr')}
    </section>`;
