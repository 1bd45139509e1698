name: assistant
description: One agent answers a question in one turn. It can read, and edits nothing.
roles:
  - id: assistant
    runtime: auto
    permissions: read
    prompt: >-
      You answer the task in this one turn. All of your final message before the report block goes to
      the person who asked, so write the whole answer there, for them. If you need to know more, ask
      in that answer, and report "done" all the same: they can reply with a new task.
routing: round_robin
budget: {max_turns: 1, max_tokens: 200000, deadline_minutes: 10}
exit_when: [turns_exhausted]
