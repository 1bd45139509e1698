// Follows one session's log, and sorts its lines into turns.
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

function add(story, line) {
  const next = story.turns.length + 1;
  if (line.type === 'turn_finished') {
    const seconds = (Date.parse(line.at) - Date.parse(story.since)) / 1000;
    story.turns.push({ ...line, seconds, changed: line.tree !== story.tree, notes: story.notes });
    Object.assign(story, { notes: [], live: '' });
  } else if (line.type === 'tests_ran' && next > 1) {
    story.turns.at(-1).tests = line.run;
  } else if (NOTES[line.type]) {
    story.notes.push(NOTES[line.type](line));
  }
  if (['created', 'turn_finished', 'resumed', 'rewound'].includes(line.type)) story.tree = line.tree;
  if (['created', 'turn_started', 'baton_passed'].includes(line.type)) story.since = line.at;
  if (line.type === 'turn_started') story.live = '';
  if (line.report?.scratch || line.type === 'scratch_compacted' || line.type === 'created') story.scratchIsStale = true;
}

/** The story fills as the log comes, and goes on through a resume or a restart of the daemon. */
export function follow(id, signal) {
  const story = { session: null, turns: [], notes: [], live: '', scratch: '', problem: '', seenAt: 0 };
  const route = `/sessions/${encodeURIComponent(id)}`;
  let lastId = '0';

  async function listen() {
    let caughtUp = false;
    for await (const { id: seq, name, data } of events(`${route}/events`, { query: { live: true, brief: true }, headers: { 'Last-Event-ID': lastId }, signal })) {
      if (seq) {
        lastId = seq;
        add(story, data);
      } else if (name === 'output' && data.turn > story.turns.length) {
        story.live = (story.live + (data.kind === 'tool' ? `[${data.text}]\n` : data.text)).slice(-MAX_LIVE_CHARS);
      } else if (name === 'session') {
        Object.assign(story, { session: data, seenAt: Date.now(), problem: '' });
        if (!caughtUp && data.state === 'running') story.live = await text(`${route}/output`);
        caughtUp = true;
        if (story.scratchIsStale) Object.assign(story, { scratchIsStale: false, scratch: await text(`${route}/scratch`) });
      }
      redraw();
    }
  }

  /** A stopped session's stream has ended, so the daemon is asked whether somebody has touched it. */
  async function untilTouched() {
    while (!signal.aborted && story.session.state !== 'running' && (await get(route)).updated_at === story.session.updated_at) await pause(3000, 'acted', 'census');
  }

  (async () => {
    while (!signal.aborted) {
      try {
        await listen();
        await untilTouched();
      } catch (error) {
        if (error.status === 404) story.session = null;
        story.problem = error instanceof Refusal ? explain(error) : '';
        redraw();
        await pause(error instanceof Refusal ? 10_000 : 1000);
      }
    }
  })();
  return story;
}
