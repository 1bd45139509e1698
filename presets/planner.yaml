name: planner
description: One agent reads the repository and answers with a plan. It changes nothing.
roles:
  - id: planner
    runtime: auto
    permissions: read
    prompt: >-
      You plan work that other agents will do. Read enough of the repository to name real files and
      commands, and change nothing.
budget: {max_turns: 3, max_tokens: 200000, deadline_minutes: 20}
exit_when: [agent_done]
