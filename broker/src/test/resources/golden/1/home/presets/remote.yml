roles:
  - {id: worker, runtime: claude, tools: {allow: ["shell:npm test"], deny: [web], require_approval: [edit]}}
  - {id: reviewer, runtime: a2a, url: "https://agent.example/a2a"}
