// Follows one session's log, and groups its lines into turns.
import { events, explain, get, Refusal, text } from './api.js';
import { words } from './format.js';
import { pause, redraw } from './state.js';

const MAX_LIVE_CHARS = 16_000;

const NOTES = {
  turn_aborted: (line) => `An attempt gave no answer. ${line.detail}`,
  tool_denied: (line) => `Denied: ${line.call}`,
  noticed: (line) => line.text,
  fell_back: (line) => `Falls back to ${line.to.runtime}.`,
  remark_added: (line) => `You said: ${line.text}`,
  baton_taken: (line) => `The baton was taken from ${line.from}.`,
  held: (line) => `Waited for ${words(line.hold.kind)}. ${line.hold.about}`,
};

function add(log, line) {
  const next = log.turns.length + 1;
  if (line.type === 'turn_finished') {
    const seconds = (Date.parse(line.at) - Date.parse(log.since)) / 1000;
    log.turns.push({ ...line, seconds, changed: line.tree !== log.tree, notes: log.notes });
    Object.assign(log, { notes: [], live: '' });
  } else if (line.type === 'tests_ran' && next > 1) {
    log.turns.at(-1).tests = line.run;
  } else if (NOTES[line.type]) {
    log.notes.push(NOTES[line.type](line));
  }
  if (['created', 'turn_finished', 'resumed', 'rewound'].includes(line.type)) log.tree = line.tree;
  if (['created', 'turn_started', 'baton_passed'].includes(line.type)) log.since = line.at;
  if (line.type === 'turn_started') log.live = '';
  if (line.report?.scratch || line.type === 'scratch_compacted' || line.type === 'created') log.scratchIsStale = true;
}

/** Returns an object that is updated as log lines arrive. It keeps updating after a resume or a restart of the daemon. */
export function follow(id, signal) {
  const log = { session: null, turns: [], notes: [], live: '', scratch: '', problem: '', seenAt: 0 };
  const route = `/sessions/${encodeURIComponent(id)}`;
  let lastId = '0';

  async function listen() {
    let caughtUp = false;
    for await (const { id: seq, name, data } of events(`${route}/events`, { query: { live: true, brief: true }, headers: { 'Last-Event-ID': lastId }, signal })) {
      if (seq) {
        lastId = seq;
        add(log, data);
      } else if (name === 'output' && data.turn > log.turns.length) {
        log.live = (log.live + (data.kind === 'tool' ? `[${data.text}]\n` : data.text)).slice(-MAX_LIVE_CHARS);
      } else if (name === 'session') {
        Object.assign(log, { session: data, seenAt: Date.now(), problem: '' });
        if (!caughtUp && data.state === 'running') log.live = await text(`${route}/output`);
        caughtUp = true;
        if (log.scratchIsStale) Object.assign(log, { scratchIsStale: false, scratch: await text(`${route}/scratch`) });
      }
      redraw();
    }
  }

  /** The stream of a stopped session has ended, so this polls the daemon until the session changes. */
  async function untilChanged() {
    while (!signal.aborted && log.session.state !== 'running' && (await get(route)).updated_at === log.session.updated_at) await pause(3000, 'acted', 'sessions-changed');
  }

  (async () => {
    while (!signal.aborted) {
      try {
        await listen();
        await untilChanged();
      } catch (error) {
        if (error.status === 404) log.session = null;
        log.problem = error instanceof Refusal ? explain(error) : '';
        redraw();
        await pause(error instanceof Refusal ? 10_000 : 1000);
      }
    }
  })();
  return log;
}
