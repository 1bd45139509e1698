// The hand-off between two live seats, and whether it slows as a session grows.
import { fdatasyncSync, openSync, writeSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { Machine } from './machine.mjs';
import { alternate, median, quantile, repeat, timed } from './measure.mjs';

const NOTE = 'A sentence or two about what this turn did, and what the next one should look at. '.repeat(3);

/** A rally whose two seats listen. `pass` returns the time until the other seat has its turn, and that turn's size. */
async function table(machine, scratch) {
  const rally = await machine.rally();
  const seats = await repeat(2, async (seat) => createInterface({ input: await machine.open(`${rally}/next?as=${'ab'[seat]}`) })[Symbol.asyncIterator]());
  const offer = async (seat) => {
    for (;;) {
      const { value } = await seats[seat].next();
      if (value.startsWith('data: ')) return value;
    }
  };
  let turns = 0;
  await offer(0);
  return {
    async pass() {
      const start = performance.now();
      const answer = machine.call(`${rally}/turn`, { as: 'ab'[turns++ % 2], summary: NOTE, scratch: scratch && `${turns} ${scratch}` });
      const bytes = (await offer(turns % 2)).length;
      const time = performance.now() - start;
      await answer;
      return { time, bytes };
    },
    end: () => machine.call(`${rally}/end`, {}),
  };
}

export default async function* baton() {
  const machine = new Machine();
  try {
    await machine.start();
    const [young, old, plain] = [await table(machine, NOTE.repeat(8)), await table(machine, NOTE.repeat(8)), await table(machine)];
    await repeat(50, young.pass);
    await repeat(9_950, old.pass);

    const file = openSync(machine.write('home/yardstick', ''), 'a');
    const floor = () => timed(() => {
      writeSync(file, `${NOTE}\n`);
      fdatasyncSync(file);
      return machine.call('/health');
    });
    const [ours, theirs] = await alternate(2_000, async () => (await plain.pass()).time, floor);
    const beside = 'an append with fsync, and a round trip';
    yield { what: 'hand-off, median', ours: median(ours), beside, theirs: median(theirs), atMost: 2 };
    yield { what: 'hand-off, p99', ours: quantile(ours, 0.99), beside: 'the same, p99', theirs: quantile(theirs, 0.99), atMost: 5 };

    const [late, early] = await alternate(100, old.pass, young.pass);
    for (const [key, unit] of [['time', 'ms'], ['bytes', 'bytes']]) {
      const of = (turns) => median(turns.map((turn) => turn[key]));
      yield { what: `turn 10,000, ${key === 'time' ? 'time' : 'payload'}`, ours: of(late), beside: 'turn 100', theirs: of(early), unit, atMost: 1.2 };
    }
    await Promise.all([young, old, plain].map((each) => each.end()));
  } finally {
    await machine.close();
  }
}
