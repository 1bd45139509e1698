# Every key.
runtime: codex
wait_mode: yield
budget: {max_turns: 30, max_tokens: 800k, max_cost_usd: 12.5, deadline_minutes: 90, turn_timeout_minutes: 15}
context_limit_tokens: 120_000
prices:
  my-model: {input: 2, output: 10, cache_read: 0.2, cache_write: 2.5}
caps: {daily_usd: 20, task_usd: 10, project_monthly_usd: 200}
waits: {rate_limit_minutes: 120, approval_minutes: 5, silence_minutes: 30, idle_minutes: 2}
limits: {running_sessions: 100, streams: 200}
runtimes:
  spare: {runtime: command, command: [sh, agent.sh], args: [spare], env: [SPARE], model: my-model}
tcp_auth: owner
unix_socket: true
allowed_hosts: [box.test]
allowed_repos: [/srv/app]
a2a: {preset: fake-demo, repo: /srv/app, max_running: 2, max_queued: 10, push_hosts: [127.0.0.1]}
