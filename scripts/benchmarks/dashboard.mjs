// The page in Chromium with a thousand sessions or turns, compared with ten.
import { createRequire } from 'node:module';
import { launch } from '../web/browser.mjs';
import { Machine } from './machine.mjs';
import { alternate, median, repeat, timed } from './measure.mjs';

async function fill(machine, browser, size) {
  await machine.start();
  await repeat(size, async () => machine.call(`${await machine.rally()}/end`, {}));
  const rally = await machine.rally();
  await repeat(size, (turn) => machine.call(`${rally}/turn`, { as: 'ab'[turn % 2], summary: `Turn **${turn + 1}** of the rally. `.repeat(8) }));
  const page = await browser.newPage();
  const link = await machine.rallish('dashboard', '--url');
  await page.goto(link);
  await page.waitForSelector('.stats');
  const load = (path, selector) => async () => {
    await page.goto('about:blank');
    return timed(async () => {
      await page.goto(`${new URL(link).origin}/#/${path}`);
      await page.waitForFunction((wanted) => document.querySelector(wanted), selector);
    });
  };
  return {
    'the overview, 1,000 sessions': load('overview', '.run'),
    'the list of 1,000 sessions': load('sessions', 'td'),
    'a session of 1,000 turns': load(`session?id=${rally.split('/').pop()}`, `#turn-${size}`),
  };
}

export default async function* dashboard() {
  const browser = await launch(createRequire(`${process.env.BENCH_AGENTS}/`)('playwright-core'));
  const machines = [new Machine(), new Machine()];
  try {
    const [many, few] = [await fill(machines[0], browser, 1000), await fill(machines[1], browser, 10)];
    for (const what of Object.keys(many)) {
      const [ours, theirs] = await alternate(9, many[what], few[what]);
      yield { what, ours: median(ours), beside: '10', theirs: median(theirs), atMost: 3 };
    }
  } finally {
    await browser.close();
    for (const machine of machines) await machine.close();
  }
}
