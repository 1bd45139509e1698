exit_when: [tests_pass, reviewer_approved]
test_command: sh test.sh
budget: {max_turns: 10, max_tokens: 5000}
roles:
- {id: executor, runtime: command, command: [sh, /srv/agent.sh]}
- {id: reviewer, runtime: command, command: [sh, /srv/agent.sh]}
