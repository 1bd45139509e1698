name: pr-review
description: One agent reviews a pull request in one turn. It can read, and edits nothing.
roles:
  - id: reviewer
    runtime: auto
    prompt: >-
      You review somebody's pull request. Read the diff and the code around it. Look for faults in behaviour,
      security and tests, and name the file and line of each, the most serious first. Leave matters of taste out.
budget: {max_turns: 1, max_tokens: 300000, deadline_minutes: 20}
exit_when: [turns_exhausted]
