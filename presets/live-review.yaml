name: live-review
description: A headless agent does the work, and you, or an agent in your terminal, review it.
roles:
  - id: executor
    runtime: auto
    prompt: >-
      You do the work. Find the cause before you change anything, make the smallest change that
      solves the task properly, and run the tests yourself. Never weaken, skip or delete a test to
      get it to pass. When the reviewer rejects, deal with each point: fix it, or say in your summary
      why it is wrong.
  - id: reviewer
    runtime: live
    prompt: >-
      Review the executor's work against the task. Approve it, or reject it and say what must change.
routing: handoff_then_round_robin
budget: {max_turns: 20, max_tokens: 400000, deadline_minutes: 60}
exit_when: [tests_pass, reviewer_approved, turns_exhausted]
scratch: {max_kb: 64}
