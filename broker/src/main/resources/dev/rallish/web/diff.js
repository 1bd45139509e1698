// A patch, coloured, a file at a time.
import { html, nothing } from './lib/lit/lit-html.js';

const MAX_LINES = 3000;

function filesIn(lines) {
  const files = [];
  for (const line of lines) {
    const file = files.at(-1);
    if (line.startsWith('diff --git ')) files.push({ name: line.replace(/^.* "?b\//, '').replace(/"$/, ''), lines: [], binary: false });
    else if (file?.lines.length || line.startsWith('@@')) file?.lines.push(line);
    else if (file && /^(GIT binary|Binary files)/.test(line)) file.binary = true;
  }
  return files;
}

const KINDS = { '+': 'added', '-': 'removed', '@': 'hunk' };
const counted = (file, sign) => file.lines.filter((line) => line[0] === sign).length;

export function diff(patch) {
  const lines = patch.replace(/\n$/, '').split('\n');
  const files = filesIn(lines.slice(0, MAX_LINES));
  if (!files.length) return html`<p class="faint">No file changed.</p>`;
  return html`${files.map(
    (file) => html`<details class="diff" open>
      <summary><code>${file.name}</code> ${file.binary ? 'binary' : html`<span class="good">+${counted(file, '+')}</span> <span class="bad">−${counted(file, '-')}</span>`}</summary>
      <pre tabindex="0">${file.lines.map((line) => html`<span class=${KINDS[line[0]] ?? ''}>${line}\n</span>`)}</pre>
    </details>`,
  )}${lines.length > MAX_LINES ? html`<p class="faint">It is cut here. See all of it with <code>rallish session diff</code>.</p>` : nothing}`;
}
