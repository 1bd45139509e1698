// Shows a patch in colour, one file at a time.
import { html, nothing } from './lib/lit/lit-html.js';
import { MAX_TEXT_CHARS } from './api.js';

const MAX_LINES = 3000;
const MAX_LINE_CHARS = 1000;
const MAX_NAMED = 50;
const KINDS = { '+': 'added', '-': 'removed', '@': 'hunk' };

/** Git quotes a name that has unusual characters, and writes their bytes in octal. */
function unquoted(name) {
  if (!name.startsWith('"')) return name;
  const bytes = (octal) => new TextDecoder().decode(Uint8Array.from(octal.split('\\').slice(1), (each) => parseInt(each, 8)));
  return name.slice(1, -1).replace(/\\([\\"])|(?:\\[0-7]{3})+/g, (whole, plain) => plain ?? bytes(whole));
}

function filesIn(lines) {
  const files = [];
  for (const line of lines) {
    const file = files.at(-1);
    // Unless the file was renamed, the two names on this line have the same length.
    if (line.startsWith('diff --git ')) files.push({ name: unquoted(line.slice(11 + (line.length - 10) / 2)).slice(2), lines: [], facts: [] });
    else if (!file) continue;
    else if (file.lines.length || line.startsWith('@@')) file.lines.push(line.length > MAX_LINE_CHARS ? `${line.slice(0, MAX_LINE_CHARS)}…` : line);
    else if (line.startsWith('rename to ')) file.name = unquoted(line.slice(10));
    else if (line.startsWith('rename from ')) file.facts.push(`was ${unquoted(line.slice(12))}`);
    else if (/^(new mode|deleted file)/.test(line)) file.facts.push(line.replace(/ file.*/, ''));
    else if (/^(GIT binary|Binary files)/.test(line)) file.facts.push('binary');
  }
  return files;
}

const counted = (file, sign) => file.lines.filter((line) => line[0] === sign).length;

/** `changes` lists every file, including files that the patch omits or that come after the point where it is truncated. */
export function diff(patch, changes) {
  const lines = patch.replace(/\n$/, '').split('\n');
  const files = filesIn(lines.slice(0, MAX_LINES));
  const cut = lines.length > MAX_LINES || patch.length > MAX_TEXT_CHARS;
  const unshown = changes.filter((change) => !change.checkpointed || (cut && !files.some((file) => file.name === change.path))).map((change) => change.path);
  if (!files.length && !unshown.length) return html`<p class="faint">No file changed.</p>`;
  return html`${files.map(
    (file) => html`<details class="diff" open>
      <summary><code>${file.name}</code> ${file.facts.join(', ')} <span class="good">+${counted(file, '+')}</span> <span class="bad">−${counted(file, '-')}</span></summary>
      ${file.lines.length ? html`<pre tabindex="0">${file.lines.map((line) => html`<span class=${KINDS[line[0]] ?? ''}>${line}\n</span>`)}</pre>` : nothing}
    </details>`,
  )}
  ${unshown.length ? html`<p class="note">Also changed: ${unshown.slice(0, MAX_NAMED).join(', ')}${unshown.length > MAX_NAMED ? ` and ${unshown.length - MAX_NAMED} more` : ''}</p>` : nothing}
  ${cut ? html`<p class="faint">The diff is truncated here. See all of it with <code>rallish session diff</code>.</p>` : nothing}`;
}
