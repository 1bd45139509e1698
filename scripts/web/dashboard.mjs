// Uses the dashboard as a person would. DashboardIT prepares the environment, and passes the name of the scenario.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import axe from 'axe-core';
import * as playwright from 'playwright-core';
import { launch } from './browser.mjs';

const rallish = (...args) => execFileSync('rallish', args, { encoding: 'utf8', stdio: ['ignore', 'pipe', 'pipe'] }).trim();
const squash = (task, ...flags) => JSON.parse(rallish('squash', '--preset', 'p', '--repo', 'my-project', '--detach', '--json', '--task', task, ...flags)).id;
const task = (title, ...flags) => rallish('task', 'new', '--repo', 'my-project', '--title', title, ...flags);
const answer = () => readFileSync('my-project/answer', 'utf8').trim();

const browser = await launch(playwright);
const page = await browser.newPage();
page.setDefaultTimeout(60_000);
const errors = [];
page.on('pageerror', (error) => errors.push(error.message));
page.on('console', (message) => /Content Security Policy|Trusted/.test(message.text()) && errors.push(message.text()));

const link = rallish('dashboard', '--url');
const { origin } = new URL(link);
const see = (text, within = page) => within.getByText(text).first().waitFor();
const press = (name, within = page) => within.getByRole('button', { name, exact: true }).first().click();
const go = (path) => page.goto(`${origin}/#/${path}`);
const dialog = page.getByRole('dialog');
const banner = page.locator('.banner');

async function fill(label, text, button) {
  await dialog.getByLabel(label).fill(text);
  await press(button, dialog);
  await dialog.waitFor({ state: 'hidden' });
}

/** Checks that no axe accessibility rule is broken in either theme, and that the page fits a phone's width. */
async function audit() {
  await page.evaluate(axe.source);
  for (const [colorScheme, width] of [['dark', 375], ['light', 1280]]) {
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize({ width, height: 800 });
    const broken = await page.evaluate(async () => (await window.axe.run()).violations.map((rule) => `${rule.id}: ${rule.nodes[0].html} ${rule.nodes[0].failureSummary}`));
    assert.deepEqual(broken, [], `${page.url()}, ${colorScheme}`);
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), width, page.url());
  }
}

/** Starts another site on this machine, which records the requests that it receives. */
async function otherSite(body) {
  const received = [];
  const server = createServer((request, response) => {
    received.push(JSON.stringify([request.url, request.headers]));
    response.setHeader('Content-Type', 'text/html').end(body);
  }).listen(0, '127.0.0.1');
  await once(server.unref(), 'listening');
  return { url: `http://127.0.0.1:${server.address().port}`, received };
}

const scenarios = {
  async aSessionIsStartedWatchedRewoundAndForked() {
    await see('No session is running');
    mkdirSync('my-project/.rallish/presets', { recursive: true });
    writeFileSync('my-project/.rallish/presets/aaa.yaml', 'roles: [{id: a, runtime: fake}]');
    await page.keyboard.press('n');
    await dialog.getByLabel('Preset').selectOption('p');
    await dialog.getByLabel('Project').selectOption('An empty folder');
    await dialog.getByRole('option', { name: 'aaa' }).waitFor({ state: 'detached' });
    assert.equal(await dialog.getByLabel('Preset').inputValue(), 'p');
    await dialog.getByLabel('Project').selectOption('my-project');
    await dialog.getByLabel('What should').fill('Slow work');
    await audit();
    await dialog.getByLabel('Use the team').check();
    await page.keyboard.press('Control+Enter');
    await see('has no team', dialog);
    await dialog.getByLabel('Use the team').uncheck();
    await page.keyboard.press('Control+Enter');
    await see('Reading the failing test', page.locator('.stream'));
    await page.keyboard.press('1');
    await see('Reading the failing test', page.locator('.run'));
    await audit();
    await page.locator('.run').getByRole('link').click();
    await see('Reading the failing test', page.locator('.stream'));
    writeFileSync('go', '');
    for (const text of ['verified', 'tests pass', 'approves', 'Mind the answer']) await see(text);
    assert.equal(await page.locator('.added').textContent(), '+42\n');
    await audit();

    await press('Rewind to the start');
    await press('Rewind', dialog);
    await see('as they were at the start');
    assert.equal(answer(), '41');
    await press('Undo the rewind');
    await page.getByText('as they were at the start').waitFor({ state: 'hidden' });
    assert.equal(answer(), '42');
    await press('Fork from here');
    await press('Fork', dialog);
    await see('Fork of');
    await see('verified');

    await go('costs');
    await page.getByRole('img', { name: /By day: .* \$0\.75/ }).waitFor();
    await audit();
    await go('sessions');
    await see('Slow work');
    await audit();
  },

  async whatNeedsAPersonIsDealtWith() {
    squash('Ask first', '--worktree');
    await see('Which number?');
    await press('Answer');
    await fill('Your answer', 'Use 42', 'Answer and resume');
    await see('verified');

    squash('Run short', '--worktree', '--max-turns', '1');
    await press('Add budget');
    await dialog.getByLabel('Turns').fill('1');
    await press('Resume', dialog);
    await dialog.getByRole('alert').waitFor();
    await fill('Turns', '5', 'Resume');
    await see('verified', page.getByRole('row', { name: 'Run short' }));

    squash('Sit in', '--worktree', '--role', 'reviewer=live');
    await press('Take the turn');
    await dialog.getByLabel('Verdict').selectOption('approve');
    await fill('What you did', 'Fine by me', 'Pass the baton');
    await see('verified', page.getByRole('row', { name: 'Sit in' }));

    squash('Ask again', '--worktree');
    await press('Cancel');
    await see('Ask again · my-project', dialog);
    await press('Cancel the session', dialog);
    await see('canceled', page.getByRole('row', { name: 'Ask again' }));

    const first = task('Buy the domain', '--human');
    const second = task('Launch');
    rallish('task', 'dep', second, first, '--repo', 'my-project');
    await page.getByRole('link', { name: 'Buy the domain' }).click();
    await fill('Comment', 'Which one?', 'Send');
    await audit();
    await press('Graph');
    await page.locator('.graph path').waitFor({ state: 'attached' });
    await page.getByRole('button', { name: 'Buy the domain' }).click();
    await see('Which one?', dialog);
    rallish('task', 'comment', first, 'The short one', '--as', 'lead', '--repo', 'my-project');
    await see('The short one', dialog);
    await dialog.getByLabel('And then').selectOption('done');
    await press('Send', dialog);
    await see('ready', page.getByRole('button', { name: 'Launch' }));
    await audit();
  },

  async anAnswerIsKeptAndNeverLandsOnALaterQuestion() {
    const id = squash('Ask first');
    await page.goto(rallish('dashboard', '--url', '--project', 'user'));
    await see('Nothing needs you');
    await go(`session?id=${id}`);
    await press('Answer');
    await dialog.getByLabel('Your answer').fill('Use 42');
    await page.keyboard.press('Escape');
    await press('Answer');
    await dialog.waitFor();
    assert.throws(() => rallish('session', 'resume', id), { status: 3 });
    await press('Answer and resume', dialog);
    await see('has had more turns since you saw it', dialog);
    await page.keyboard.press('Escape');
    await press('Answer');
    await press('Answer and resume', dialog);
    await see('verified');
  },

  async aDiffNamesEveryFileThatItCuts() {
    await go(`session?id=${squash('Write much')}`);
    await see('The diff is truncated here');
    await see('Also changed: z');
    assert.deepEqual(await page.locator('.diff code').allTextContents(), ['a b/한.txt', 'big']);
  },

  async toolCallsAreApprovedAndDenied() {
    const id = squash('Make folders');
    await see('mkdir first');
    await audit();
    await press('Approve');
    await go(`session?id=${id}`);
    await see('mkdir second', banner);
    await press('Deny');
    await see('completed');
    assert.deepEqual(['first', 'second'].map((name) => existsSync(`my-project/${name}`)), [true, false]);
  },

  async hostileTextStaysText() {
    const { url, received } = await otherSite('');
    const hostile = `<script>window.pwned=1</script><img src="${url}/a" onerror="window.pwned=1"> [click](javascript:window.pwned=1) ![b](${url}/b) <a href="javascript:1">c</a> [docs](${url}/docs)`;
    writeFileSync('words', `${hostile}\n\`\`\`rallish\n${JSON.stringify({ status: 'blocked', summary: hostile, scratch: hostile })}\n\`\`\`\n`);
    const id = squash(`${hostile}\n${hostile}`);
    const ticket = task(hostile.slice(0, 100), '--body', hostile, '--human');
    for (const [path, last] of [['overview', '.need .prose'], [`session?id=${id}`, '.added'], ['sessions', 'td'], [`board?task=${ticket}`, 'dialog .prose']]) {
      await go(path);
      await see('<script>window.pwned=1</script>', page.locator(last));
      assert.equal(await page.locator(':is(main, dialog) :is(script, img, iframe, [href^="javascript" i], [onerror])').count(), 0, path);
    }
    assert.equal(await page.evaluate(() => window.pwned), undefined);
    assert.deepEqual([errors, received], [[], []]);
    // If text were ever parsed as markup, the Content Security Policy would still block it.
    await assert.rejects(page.evaluate(() => (document.body.innerHTML = '<b>')), /TrustedHTML/);
    await assert.rejects(page.evaluate((address) => fetch(address, { mode: 'no-cors' }), url));
    assert.deepEqual(received, []);
    errors.length = 0;
  },

  async theLinkWorksOnceAndItsCredentialStaysAtThisPort() {
    await see('Nothing needs you');
    const credential = await page.evaluate(() => localStorage.getItem('credential'));
    assert.ok(!page.url().includes('code') && !readFileSync('home/browsers.json', 'utf8').includes(credential));
    const stranger = await browser.newPage();
    await stranger.goto(link);
    await see('This link has been used', stranger);
    await stranger.close();

    const { url, received } = await otherSite(`<iframe src="${origin}/"></iframe>`);
    await page.goto(url);
    assert.equal(await page.frames()[1].locator('#app').count(), 0);
    assert.equal(await page.evaluate(() => localStorage.length + document.cookie.length), 0);
    await assert.rejects(page.evaluate((address) => fetch(`${address}/sessions`), origin));
    assert.ok(received.length > 0 && !received.join().includes(credential));
    errors.length = 0;

    await go('overview');
    await see('Nothing needs you');
    rallish('dashboard', '--sign-out');
    await see('Sign in from your terminal');
    await audit();
  },

  async thePageOutlivesItsDaemon() {
    const id = squash('Slow work');
    await go(`session?id=${id}`);
    await see('Reading the failing test');
    process.kill(JSON.parse(rallish('daemon', 'status', '--json')).pid, 'SIGKILL');
    await see('The daemon is not answering');
    writeFileSync('go', '');
    rallish('session', 'list');
    await see('interrupted');
    await press('Resume');
    await press('Resume', dialog);
    await see('verified');
    assert.equal(await page.locator('.turn').count(), 2);
    assert.equal(await page.locator('.offline').count(), 0);
  },

  async aLongRallyIsShownAWindowAtATime(id) {
    await go(`session?id=${id}`);
    await see('Remark 200.');
    assert.equal(await page.locator('.turn').count(), 31);
    await page.getByLabel('Go to a turn').fill('7');
    await page.keyboard.press('Enter');
    await see('Remark 7.');
    assert.equal(await page.locator('.turn').count(), 30);
  },

  async dispatchesAreListedAndCleanedByProject() {
    await page.keyboard.press('4');
    await see('#42 Fix it');
    await audit();
    await page.getByLabel('Project').selectOption('other');
    await see('Nothing is dispatched');
    await page.getByLabel('Project').selectOption('my-project');
    await press('Clean');
    await see('Removed rally-42');
    await see('Nothing is dispatched');
  },
};

try {
  await page.goto(link);
  await see('Needs you');
  await scenarios[process.argv[2]](...process.argv.slice(3));
  assert.deepEqual(errors, []);
} catch (error) {
  console.error(errors, await page.locator('body').innerText());
  throw error;
} finally {
  await browser.close();
}
