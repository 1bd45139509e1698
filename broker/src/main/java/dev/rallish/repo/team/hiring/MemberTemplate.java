package dev.rallish.repo.team.hiring;

import java.util.Arrays;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A kind of member that a repository may need. */
enum MemberTemplate {
  LEAD(
      "Lead",
      "Lead and reviewer",
      "design, scope and code review",
      "architecture, design, refactor, review, plan",
      null),
  BACKEND(
      "Backend",
      "Backend developer",
      "the core logic, APIs and storage",
      "api, server, endpoint, bug, fix, feature, performance",
      ".*\\.(java|kt|scala|go|rs|py|rb|php|cs|c|cc|cpp|swift|ex|ts|js|mjs|sh)"),
  FRONTEND(
      "Frontend",
      "Frontend developer",
      "what users see and click",
      "ui, page, component, css, layout, button, accessibility",
      ".*\\.(tsx|jsx|vue|svelte|css|scss|html)"),
  DATA(
      "Data",
      "Data engineer",
      "schemas, migrations and queries",
      "sql, schema, migration, query, database, notebook",
      ".*\\.(sql|prisma|ipynb)"),
  TESTER(
      "Tester",
      "Tester",
      "tests, edge cases and regressions",
      "write tests, add tests, coverage, flaky, edge case",
      null),
  OPS(
      "Ops",
      "Build and release engineer",
      "CI, packaging and deployment",
      "ci, pipeline, docker, deploy, release, workflow",
      "(.*/)?(Dockerfile|\\.gitlab-ci\\.yml|Jenkinsfile)|\\.github/workflows/.*|.*\\.tf"),
  WRITER(
      "Writer",
      "Technical writer",
      "the README and the docs",
      "docs, documentation, readme, changelog, guide",
      "docs?/.*\\.(md|mdx|rst|adoc)");

  final String member;
  final String role;
  final String owns;
  final String examples;

  /** The files that show a need for this member, or null if every team has this member. */
  final @Nullable Pattern files;

  MemberTemplate(String member, String role, String owns, String examples, @Nullable String files) {
    this.member = member;
    this.role = role;
    this.owns = owns;
    this.examples = examples;
    this.files = files == null ? null : Pattern.compile(files);
  }

  /** Returns the most specific template that matches the file. */
  static Optional<MemberTemplate> of(String path) {
    return path.matches("(tests?|spec|__tests__|e2e)/.*")
        ? Optional.of(TESTER)
        : Arrays.asList(values()).reversed().stream()
            .filter(template -> template.files != null && template.files.matcher(path).matches())
            .findFirst();
  }
}
