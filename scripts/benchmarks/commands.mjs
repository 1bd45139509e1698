// Commands as whole processes, compared with a hello-world JVM; and a start with many and with few sessions.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { Machine } from './machine.mjs';
import { alternate, median, repeat, timed } from './measure.mjs';

const coldList = (machine) => async () => {
  await machine.rallish('daemon', 'stop');
  return timed(() => machine.rallish('session', 'list'));
};

async function withEndedSessions(machine, count) {
  await machine.start();
  await Promise.all(Array.from({ length: 10 }, () => repeat(count / 10, async () => machine.call(`${await machine.rally()}/end`, {}))));
}

export default async function* commands() {
  const [machine, few, many] = [new Machine(), new Machine(), new Machine()];
  const jdk = (tool, ...args) => machine.run(join(process.env.JAVA_HOME, 'bin', tool), ...args);
  const row = async (what, rounds, side, atMost) => {
    const [ours, theirs] = await alternate(rounds, side, () => timed(() => jdk('java', '-cp', '.', 'Hello')));
    return { what, ours: median(ours), beside: 'a hello-world JVM', theirs: median(theirs), atMost };
  };
  try {
    await jdk('javac', machine.write('Hello.java', 'class Hello { public static void main(String[] args) { System.out.println("Hello"); } }'));
    yield row('`--help`, with no daemon', 15, () => timed(() => machine.rallish('--help')), 4);
    if (existsSync(machine.env.RALLISH_HOME)) throw new Error('--help made a home');
    yield row('`session list`, starting the daemon', 7, coldList(machine), 10);

    const id = await machine.rallish('rally', 'new', '--participants', 'a,b');
    let turns = 0;
    yield row('`rally status`', 31, () => timed(() => machine.rallish('rally', 'status', '--session-id', id)), 1.5);
    yield row('`rally done`', 31, () => timed(() => machine.rallish('rally', 'done', '--session-id', id, '--as', 'ab'[turns++ % 2], '--note', 'x')), 1.5);

    await withEndedSessions(few, 10);
    await withEndedSessions(many, 10_000);
    const [ours, theirs] = await alternate(7, coldList(many), coldList(few));
    yield { what: 'start and `session list`, 10,000 ended sessions', ours: median(ours), beside: '10 sessions', theirs: median(theirs), atMost: 1.5 };
  } finally {
    for (const each of [machine, few, many]) await each.close();
  }
}
