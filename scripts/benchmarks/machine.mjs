// A user's machine in a temporary folder, with its own HOME, PATH and daemon.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { Agent, request } from 'node:http';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { text } from 'node:stream/consumers';
import { setTimeout as pause } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';

export const checkout = fileURLToPath(new URL('../..', import.meta.url));

export class Machine {
  root = realpathSync(mkdtempSync(join(tmpdir(), 'rallish-bench')));
  env = { PATH: '/usr/bin:/bin', HOME: this.root, RALLISH_HOME: join(this.root, 'home'), JAVA_HOME: process.env.JAVA_HOME, LANG: 'C.UTF-8' };
  #agent = new Agent({ keepAlive: true });
  #socket;
  #servers = [];

  write(path, content) {
    mkdirSync(dirname(join(this.root, path)), { recursive: true });
    writeFileSync(join(this.root, path), content);
    return join(this.root, path);
  }

  read(path) {
    return readFileSync(join(this.root, path), 'utf8').trim();
  }

  /** Returns the program's stdout. A failure throws, so that a failed run is never timed. */
  async run(program, ...args) {
    const child = spawn(program, args, { cwd: this.root, env: this.env, stdio: ['ignore', 'pipe', 'pipe'] });
    const [out, err, [code]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, 'close')]);
    if (code !== 0) throw new Error(`${program} ${args.join(' ')} exited with ${code}:\n${out}${err}`);
    return out.trim();
  }

  /** Starts a Node script that writes its port to the file "port", and returns its address. */
  async serve(script, ...args) {
    const server = spawn(process.execPath, [script, ...args], { cwd: this.root, env: this.env, stdio: 'ignore' });
    this.#servers.push(server);
    while (!existsSync(join(this.root, 'port'))) {
      if (server.exitCode !== null) throw new Error(`${script} gave no port`);
      await pause(20);
    }
    return `http://127.0.0.1:${Number(this.read('port'))}`;
  }

  rallish(...args) {
    return this.run(process.env.BENCH_RALLISH, ...args);
  }

  async start() {
    await this.rallish('session', 'list');
    this.#socket = this.read('home/socket');
  }

  /** The response, once its headers have arrived. */
  async open(path, body) {
    const call = request({ socketPath: this.#socket, agent: this.#agent, path, method: body ? 'POST' : 'GET' });
    const [response] = await once(call.end(body && JSON.stringify(body)), 'response');
    if (response.statusCode >= 400) throw new Error(`${path}: ${await text(response)}`);
    return response;
  }

  async call(path, body) {
    return JSON.parse(await text(await this.open(path, body)));
  }

  /** The path of a new rally between a and b. */
  async rally() {
    return `/sessions/${(await this.call('/sessions', { participants: ['a', 'b'] })).id}`;
  }

  /** Runs a session to its end, which must be `completed`. */
  async session(body) {
    const { id } = await this.call('/sessions', body);
    await text(await this.open(`/sessions/${id}/events`));
    const session = await this.call(`/sessions/${id}`);
    if (session.state !== 'completed') throw new Error(`session ${id} is ${session.state}: ${session.detail}`);
    return session;
  }

  async close() {
    this.#agent.destroy();
    await this.rallish('daemon', 'stop');
    this.#servers.forEach((server) => server.kill());
    rmSync(this.root, { recursive: true, force: true });
  }
}
