// Runs one of Squad's capabilities as an extension: a request on stdin, and the answer on the last line of stdout.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import modules from 'node:module';
import { pathToFileURL } from 'node:url';

const { call, file, context } = JSON.parse(readFileSync(0, 'utf8'));

const api = (path, method = 'GET', body) => {
  const args = ['api', '--hostname', context.host, `repos/${context.repository}${path}`, '--method', method];
  const input = body && JSON.stringify(body);
  return JSON.parse(execFileSync('gh', input ? [...args, '--input', '-'] : args, { input, maxBuffer: 64 << 20 }).toString() || 'null');
};
const list = (path, limit = 30, keep = () => true) => {
  const found = [];
  for (let page = 1, full = true; full && found.length < limit; page++) {
    const some = api(`${path}&per_page=100&page=${page}`);
    found.push(...some.filter(keep));
    full = some.length === 100;
  }
  return found.slice(0, limit);
};
const item = (issue) => ({
  id: issue.number, title: issue.title, state: issue.state, url: issue.html_url,
  tags: issue.labels.map((label) => label.name), assignedTo: issue.assignee?.login,
});
const request = (pull) => ({
  id: pull.number, title: pull.title, sourceBranch: pull.head.ref, targetBranch: pull.base.ref, author: pull.user.login, url: pull.html_url,
  status: pull.merged_at ? 'completed' : pull.state === 'closed' ? 'abandoned' : pull.draft ? 'draft' : 'active',
});
const adapter = {
  type: 'github',
  listWorkItems: async ({ tags = [], state = 'open', limit } = {}) =>
    list(`/issues?${new URLSearchParams({ state, labels: tags })}`, limit, (issue) => !issue.pull_request).map(item),
  getWorkItem: async (id) => item(api(`/issues/${+id}`)),
  createWorkItem: async ({ title, description, tags = [], assignedTo }) =>
    item(api('/issues', 'POST', { title, body: description, labels: tags, assignees: assignedTo ? [assignedTo] : [] })),
  addTag: async (id, tag) => void api(`/issues/${+id}/labels`, 'POST', { labels: [tag] }),
  removeTag: async (id, tag) => void api(`/issues/${+id}/labels/${encodeURIComponent(tag)}`, 'DELETE'),
  addComment: async (id, body) => void api(`/issues/${+id}/comments`, 'POST', { body }),
  listPullRequests: async ({ status = 'open', limit } = {}) => {
    const state = { active: 'open', draft: 'open', completed: 'closed', merged: 'closed', abandoned: 'closed' }[status] ?? status;
    const wanted = { merged: 'completed', completed: 'completed', abandoned: 'abandoned', draft: 'draft' }[status];
    return list(`/pulls?state=${encodeURIComponent(state)}`, limit, (pull) => !wanted || request(pull).status === wanted).map(request);
  },
  createPullRequest: async ({ title, sourceBranch, targetBranch, description }) =>
    request(api('/pulls', 'POST', { title, head: sourceBranch, base: targetBranch, body: description })),
  mergePullRequest: async (id) => void api(`/pulls/${+id}/merge`, 'PUT', {}),
  // A watch never moves the user's checkout.
  createBranch: async (name, from = 'HEAD') => void execFileSync('git', ['branch', '--', name, from]),
};

async function load() {
  const url = pathToFileURL(file).href;
  try {
    return await import(url);
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    // An older Node, or a CommonJS project, does not load a .js file as a module by default.
    if (!modules.register) return import(`data:text/javascript;base64,${readFileSync(file).toString('base64')}`);
    const hook = "export const load = (url, about, next) => next(url, url.endsWith('?esm') ? { ...about, format: 'module' } : about)";
    modules.register(`data:text/javascript,${encodeURIComponent(hook)}`);
    return import(`${url}?esm`);
  }
}

async function answer() {
  const loaded = await load();
  const exported = loaded.default ?? loaded;
  const capability = typeof exported === 'function' ? new exported() : exported;
  if (typeof capability.preflight !== 'function' || typeof capability.execute !== 'function') {
    throw new Error('its default export needs the functions preflight and execute');
  }
  if (call === 'describe') return { name: capability.name, phase: capability.phase };
  const given = { ...context, adapter };
  const preflight = await capability.preflight(given);
  if (!preflight?.ok) return { ok: false, reason: preflight?.reason };
  const result = await capability.execute(given);
  return { ok: true, success: result?.success, summary: result?.summary };
}

answer().then(
  (value) => process.stdout.write(`\n${JSON.stringify(value)}\n`, () => process.exit(0)),
  (error) => process.stderr.write(`${error?.message ?? error}\n`, () => process.exit(1)),
);
