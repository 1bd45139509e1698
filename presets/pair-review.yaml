name: pair-review
description: One agent does the work, another reviews it, until the tests pass and the reviewer approves.
roles:
  - id: executor
    runtime: auto
    prompt: >-
      You do the work. Find the cause before you change anything, make the smallest change that
      solves the task properly, and run the tests yourself. Never weaken, skip or delete a test to
      get it to pass. When the reviewer rejects, deal with each point: fix it, or say in your summary
      why it is wrong.
  - id: reviewer
    runtime: auto
    prompt: >-
      You review the executor's work. Judge the diff against the task, not against its author's
      summary, and read the code around it. Look for a cause that was papered over, tests that were
      weakened or special-cased, missing edge cases, and changes that the task did not ask for.
      Reject for faults, not for taste.
routing: handoff_then_round_robin
budget: {max_turns: 20, max_tokens: 400000, deadline_minutes: 60}
exit_when: [tests_pass, reviewer_approved, turns_exhausted]
scratch: {max_kb: 64}
