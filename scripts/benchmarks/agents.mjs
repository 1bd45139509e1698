// Twenty turns of a real CLI on the mock model: under rallish, in a shell loop, and under acpx.
import { join } from 'node:path';
import { checkout, Machine } from './machine.mjs';
import { median, repeat, timed } from './measure.mjs';

const TURNS = 20;
const ROUNDS = 2;
const CLIS = {
  claude: { first: 'claude -p hi', again: 'claude -p --continue hi', adapter: 'claude-agent-acp', atMost: 1 / 5 },
  codex: { first: 'codex exec hi', again: 'codex exec resume --last hi', adapter: 'codex-acp', atMost: 1 / 3 },
};

async function pointAtMock(machine) {
  machine.write('script.json', JSON.stringify([{ text: 'Noted.', repeat: true }]));
  const url = await machine.serve(join(checkout, 'scripts/agents/mock-model.mjs'), '--script', 'script.json', '--port-file', 'port');
  machine.write('.codex/config.toml', `model_provider = "mock"\ncheck_for_update_on_startup = false\n[analytics]\nenabled = false
[model_providers.mock]\nname = "mock"\nbase_url = "${url}/v1"\nwire_api = "responses"\nenv_key = "OPENAI_API_KEY"\n`);
  Object.assign(machine.env, {
    PATH: `${process.env.BENCH_AGENTS}/.bin:${process.env.BENCH_PEERS}/.bin:${machine.env.PATH}`,
    TMPDIR: join(machine.write('tmp/.keep', ''), '..'),
    ANTHROPIC_BASE_URL: url, ANTHROPIC_API_KEY: 'dummy', OPENAI_API_KEY: 'dummy', CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC: '1',
    // Whatever else a CLI tries to reach ends at the mock too, which refuses it.
    HTTPS_PROXY: url, HTTP_PROXY: url, NO_PROXY: '127.0.0.1',
  });
}

export default async function* agents() {
  for (const [cli, { first, again, adapter, atMost }] of Object.entries(CLIS)) {
    const machine = new Machine();
    const inRepo = (script) => machine.run('sh', '-ec', `cd repo; ${script}`);
    const acpx = `acpx --agent ${adapter} --ttl 120`;
    const answers = async (turns, commands) => {
      const out = await inRepo(commands.join('; '));
      if (out.split('Noted.').length <= turns) throw new Error(`${commands[0]} did not answer each turn:\n${out}`);
    };
    const sides = [
      (turns) => machine.rallish('squash', '--preset', 'p', '--task', 'hi', '--repo', 'repo', '--max-turns', `${turns}`),
      (turns) => answers(turns, [first, ...Array(turns - 1).fill(again)]),
      (turns) => answers(turns, Array(turns).fill(`${acpx} --approve-all --format quiet prompt hi`)),
    ];
    try {
      await pointAtMock(machine);
      machine.write('home/presets/p.yaml', `exit_when: [turns_exhausted]\nroles: [{id: solo, runtime: ${cli}}]`);
      await machine.run('git', 'init', '-q', 'repo');
      await inRepo(`${acpx} sessions new`);
      for (const side of sides) await side(2);
      const rounds = await repeat(ROUNDS, () => repeat(sides.length, (side) => timed(() => sides[side](TURNS))));
      const [ours, loop, warm] = sides.map((_, side) => median(rounds.map((round) => round[side])));
      yield { what: `${TURNS} turns of \`${cli}\``, ours, beside: 'a shell loop that resumes it', theirs: loop, atMost };
      yield { what: 'the same', ours, beside: '`acpx` with a warm session', theirs: warm, atMost: 1 / 10 };
    } finally {
      await inRepo(`${acpx} sessions close || :`);
      await machine.close();
    }
  }
}
