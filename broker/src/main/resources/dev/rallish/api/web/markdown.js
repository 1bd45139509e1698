// Renders agents' Markdown. Tokens become elements and text stays text: HTML is never parsed, and images are never loaded.
import { html, nothing } from './lib/lit/lit-html.js';
import { Lexer } from './lib/marked/marked.esm.js';

const MAX_CHARS = 20_000;
const MAX_CACHED = 300;
const ENTITIES = new Map(Object.entries({ amp: '&', lt: '<', gt: '>', quot: '"', nbsp: '\u00a0' }));
const cache = new Map();

export const externalLink = (address, text) =>
  /^https?:\/\//i.test(address) ? html`<a href=${address} title=${address} target="_blank" rel="noopener noreferrer">${text}</a>` : text;

const all = (tokens) => tokens.map(one);

function one(token) {
  switch (token.type) {
    case 'space':
    case 'def':
      return nothing;
    case 'paragraph':
      return html`<p>${all(token.tokens)}</p>`;
    case 'heading':
      return html`<p><strong>${all(token.tokens)}</strong></p>`;
    case 'text':
      return token.tokens ? all(token.tokens) : token.raw.replace(/&(\w+);/g, (whole, name) => ENTITIES.get(name) ?? whole);
    case 'escape':
      return token.text;
    case 'strong':
      return html`<strong>${all(token.tokens)}</strong>`;
    case 'em':
      return html`<em>${all(token.tokens)}</em>`;
    case 'del':
      return html`<del>${all(token.tokens)}</del>`;
    case 'codespan':
      return html`<code>${token.text}</code>`;
    case 'code':
      return html`<pre tabindex="0">${token.text}</pre>`;
    case 'br':
      return html`<br>`;
    case 'hr':
      return html`<hr>`;
    case 'blockquote':
      return html`<blockquote>${all(token.tokens)}</blockquote>`;
    case 'link':
      return /^https?:\/\//i.test(token.href) ? externalLink(token.href, all(token.tokens)) : token.raw;
    case 'list': {
      const items = token.items.map((item) => html`<li>${all(item.tokens)}</li>`);
      return token.ordered ? html`<ol start=${token.start}>${items}</ol>` : html`<ul>${items}</ul>`;
    }
    case 'table':
      return html`<table>${[token.header, ...token.rows].map((row) => html`<tr>${row.map((cell) => html`<td>${all(cell.tokens)}</td>`)}</tr>`)}</table>`;
    default:
      return token.raw;
  }
}

/** Thousands of brackets or stars would keep the parser busy for seconds. */
const parsable = (text) => text.length <= MAX_CHARS && (text.match(/[*_[<>~]/g)?.length ?? 0) < 1000;

export function markdown(text) {
  if (!text) return nothing;
  if (!parsable(text)) return html`<div class="prose verbatim">${text}</div>`;
  if (cache.size > MAX_CACHED) cache.clear();
  if (!cache.has(text)) cache.set(text, html`<div class="prose">${all(Lexer.lex(text, { gfm: true, breaks: true }))}</div>`);
  return cache.get(text);
}
