name: every-key
description: A preset that sets every key.
roles:
  - id: executor
    runtime: command
    command: [sh, agent.sh]
    model: my-model
    prompt: You do the work.
    permissions: edit
    network: true
    folders: [../lib]
    context: fresh
    env: [SPARE]
    args: [own]
    fallback: [spare]
  - {id: checker, runtime: acp, command: [sh, acp.sh], model: my-model, reviews: true}
  - {id: person, runtime: live}
routing: round_robin
budget: {max_turns: 9, max_tokens: 400k, max_cost_usd: 5, deadline_minutes: 60, turn_timeout_minutes: 10}
exit_when: [tests_pass, reviewer_approved, agent_done, turns_exhausted]
test_command: sh test.sh
test_timeout_minutes: 2
stall_turns: 6
max_rework: 2
scratch: {max_kb: 1, summarize_with: fake}
