name: solo-ralph
description: One agent works in a loop, with a clean context each turn, until it is done and the tests pass.
roles:
  - id: ralph
    runtime: auto
    context: fresh
    prompt: >-
      You work alone, and start each turn with no memory of the last. Read the scratchpad, pick the
      most useful next step, finish it, and run the tests. Then write down in the scratchpad what you
      learned, what did not work and what is left. Never weaken, skip or delete a test to get it to
      pass.
routing: round_robin
budget: {max_turns: 20, max_tokens: 400000, deadline_minutes: 60}
exit_when: [tests_pass, agent_done, turns_exhausted]
scratch: {max_kb: 64}
