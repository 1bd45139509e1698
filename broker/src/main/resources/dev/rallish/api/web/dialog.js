// A form in a modal dialog. An error is shown inside the dialog, so that the user's input is not lost.
import { html, nothing, render } from './lib/lit/lit-html.js';
import { repeat } from './lib/lit/directives/repeat.js';
import { explain } from './api.js';
import { problem } from './parts.js';
import { bus, toast } from './state.js';

const dialog = document.getElementById('dialog');

/** The text typed into each form that was closed without being sent. */
const drafts = new Map();

const done = (message) => {
  bus.dispatchEvent(new Event('acted'));
  if (message) toast(message);
};

/** Runs an action that needs no form. The action may return a message for the user. */
export const act = (work) => async () => {
  try {
    done(await work());
  } catch (error) {
    toast(explain(error));
  }
};

/** Opens a form. `body` is a function of the form's current values, and `about` names the session or task. Returns a function that redraws the form. */
export function ask({ title, about, body, button, danger, submit }) {
  const key = `${title} ${about}`;
  let failure = '';
  let busy = false;
  const mine = Symbol();
  dialog.owner = mine;
  const values = () => Object.fromEntries(new FormData(dialog.querySelector('form') ?? undefined));
  const send = async (event) => {
    event.preventDefault();
    if (busy) return;
    busy = true;
    draw();
    try {
      done(await submit(values()));
      drafts.delete(key);
      if (dialog.owner === mine) dialog.close();
    } catch (error) {
      failure = explain(error);
    }
    busy = false;
    draw();
  };
  const sendOnControlEnter = (event) => {
    if (event.key === 'Enter' && (event.ctrlKey || event.metaKey)) event.currentTarget.requestSubmit();
  };
  const draw = () =>
    dialog.owner === mine &&
    render(
      html`<form @submit=${send} @change=${draw} @input=${({ target }) => target.matches('textarea') && drafts.set(key, target.value)} @keydown=${sendOnControlEnter}>
        <h2 id="dialog-title">${title}</h2>${about ? html`<p class="muted about">${about}</p>` : nothing}
        ${body(values())} ${problem(failure)}
        <footer>
          <button type="button" @click=${() => dialog.close()}>Close</button>
          <button class=${danger ? 'danger' : 'primary'} aria-disabled=${busy}>${button}</button>
        </footer>
      </form>`,
      dialog,
    );
  render(nothing, dialog);
  draw();
  Object.assign(dialog.querySelector('textarea') ?? {}, { value: drafts.get(key) ?? '' });
  dialog.showModal();
  dialog.querySelector('textarea, input, select')?.focus();
  return draw;
}

export const area = (name, label, required = false) => html`<label>${label}<textarea name=${name} rows="4" ?required=${required}></textarea></label>`;

export const select = (name, label, options, chosen) =>
  html`<label>${label}<select name=${name}>${repeat(options, ([value]) => value, ([value, text]) => html`<option value=${value} .selected=${value === chosen}>${text}</option>`)}</select></label>`;
