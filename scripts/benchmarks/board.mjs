// The board in a warm daemon, compared with its goals; and whole commands on a large and a small board.
import { text } from 'node:stream/consumers';
import { Machine } from './machine.mjs';
import { alternate, median, repeat, timed } from './measure.mjs';

/** Chains of tasks under an epic each, so that one task of each chain is ready. The first of each is done. */
async function fill(machine, folder, size, chains) {
  machine.write(`${folder}/.git/HEAD`, 'ref: refs/heads/main\n');
  const route = (path, query = '') => `/board/${path}?repo=${encodeURIComponent(`${machine.root}/${folder}`)}${query}`;
  await machine.call(route('tasks'), Array.from({ length: chains }, (_, chain) => ({
    title: `Epic ${chain}`,
    tasks: Array.from({ length: size / chains }, (_, step) => ({
      key: `${chain}.${step}`, title: `Step ${step} of chain ${chain}`, body: 'What to change, where, and how to check it. '.repeat(3),
      after: step ? [`${chain}.${step - 1}`] : [] })),
  })));
  const move = (id, state) => machine.call(route(`tasks/${id}`), { as: 'bench', state });
  for (const { id } of await machine.call(route('tasks', '&state=ready'))) await move(id, 'done');
  return { folder, route, move };
}

export default async function* board() {
  const machine = new Machine();
  const answer = async (path, body) => text(await machine.open(path, body));
  /** Times a claim, and then gives the task back. */
  const claiming = ({ move }, claim) => async () => {
    let task;
    const time = await timed(async () => (task = await claim()));
    await move(JSON.parse(task).id, 'ready');
    return time;
  };
  const goal = async (what, ms, side) => {
    await repeat(300, side);
    return { what, ours: median(await repeat(301, side)), beside: 'the goal', theirs: ms, atMost: 1 };
  };
  try {
    await machine.start();
    const thousand = await fill(machine, 'thousand', 1_000, 20);
    const ready = () => timed(() => answer(thousand.route('tasks', '&state=ready')));
    const lines = machine.read('thousand/.rallish/tasks.jsonl');
    let edits = 0;
    yield goal('a board of 1,000 tasks, read anew', 15, () => {
      machine.write('thousand/.rallish/tasks.jsonl', `${lines.replace('Epic 0', `Edit ${edits++}`)}\n`);
      return ready();
    });
    yield goal('its 20 ready tasks, again', 2, ready);
    yield goal('its next task', 2, claiming(thousand, () => answer(thousand.route('next'), { as: 'bench' })));

    const boards = [await fill(machine, 'large', 10_000, 20), await fill(machine, 'small', 100, 20)];
    const commands = {
      '`task list --ready`': ({ folder }) => () => timed(() => machine.rallish('task', 'list', '--ready', '--repo', folder)),
      '`task next`': (each) => claiming(each, () => machine.rallish('task', 'next', '--json', '--repo', each.folder)),
    };
    for (const [name, side] of Object.entries(commands)) {
      const [ours, theirs] = await alternate(21, ...boards.map(side));
      yield { what: `${name}, 10,000 tasks`, ours: median(ours), beside: '100 tasks', theirs: median(theirs), atMost: 1.5 };
    }
    const wide = [await fill(machine, 'wide', 10_000, 500), await fill(machine, 'narrow', 100, 5)];
    const [ours, theirs] = await alternate(21, ...wide.map(commands['`task list --ready`']));
    yield { what: '`task list --ready`, 10,000 tasks with 500 ready', ours: median(ours), beside: '100 with 5', theirs: median(theirs), atMost: 1.5 };
  } finally {
    await machine.close();
  }
}
