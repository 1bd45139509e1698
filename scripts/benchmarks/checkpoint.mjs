// A live turn, with its checkpoint, in a large repository where one file has changed.
import { Machine } from './machine.mjs';
import { alternate, median, timed } from './measure.mjs';

const FILES = 50_000;
const FILES_PER_FOLDER = 100;
const ROUNDS = 21;

const pathOf = (file) => `folder${Math.floor(file / FILES_PER_FOLDER)}/file${file}.txt`;

export default async function* checkpoint() {
  const machine = new Machine();
  const git = (...args) => machine.run('git', '-C', 'repo', '-c', 'gc.auto=0', ...args);
  try {
    await machine.start();
    for (let file = 0; file < FILES; file++) machine.write(`repo/${pathOf(file)}`, `line ${file}\n`);
    await git('init', '--quiet');
    // Straight into one pack, as in a clone.
    await git('-c', 'core.bigFileThreshold=1', 'add', '.');
    await git('-c', 'user.name=bench', '-c', 'user.email=bench@localhost', 'commit', '--quiet', '--message=files');
    const { id } = await machine.call('/sessions', { participants: ['a', 'b'], repo: `${machine.root}/repo` });
    let turns = 0;
    const [turn, status] = await alternate(ROUNDS, () => {
      const as = 'ab'[turns++ % 2];
      machine.write(`repo/${pathOf(0)}`, `turn ${turns}\n`);
      return timed(() => machine.call(`/sessions/${id}/turn`, { as, summary: 'edited' }));
    }, () => timed(() => git('status')));
    const kept = await git('show', `refs/rallish/${id}/${turns}:${pathOf(0)}`);
    if (kept !== `turn ${turns}`) throw new Error(`the last checkpoint contains "${kept}", and not the last edit`);
    yield { what: `a checkpoint of ${FILES.toLocaleString('en-US')} files, one changed`, ours: median(turn), beside: '`git status`', theirs: median(status), atMost: 2 };
  } finally {
    await machine.close();
  }
}
