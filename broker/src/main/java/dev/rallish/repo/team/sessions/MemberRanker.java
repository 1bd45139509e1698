package dev.rallish.repo.team.sessions;

import dev.rallish.contract.Refusal;
import dev.rallish.platform.text.Clip;
import dev.rallish.platform.text.Words;
import dev.rallish.repo.team.files.Member;
import dev.rallish.repo.team.files.RoutingTable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Ranks a team's members for a task. */
public final class MemberRanker {
  private static final Pattern OPENING =
      Pattern.compile("(?i)\\A\\s*+(?:(?:hey|hi|dear),? ++)?@?([^,:\\n]{1,60})[,:]");
  private static final Pattern MENTION =
      Pattern.compile("(?<![^\\s(])@([\\p{L}\\p{N}_-]++)(?![/.]\\w)");

  /** Words in a role's title that could appear in any task. */
  private static final Set<String> GENERIC_ROLE_WORDS =
      Set.of("dev", "developer", "engineer", "owner", "expert", "manager", "specialist", "core");

  private final Team team;
  private final String task;
  private final WordSet taskWords;

  /** A member, and the reason for choosing them, written as a clause. */
  public record Candidate(Member member, String why) {}

  public MemberRanker(Team team, String task) {
    this.team = team;
    this.task = task;
    this.taskWords = new WordSet(task);
  }

  /** Returns all available members, best match first. */
  public List<Candidate> ranking() {
    return distinctAvailable(
        Stream.of(
                matching().stream(),
                byRole(),
                lead()
                    .map(
                        member ->
                            new Candidate(
                                member, "no rule matches the task, so it goes to the lead"))
                    .stream(),
                agents().map(member -> new Candidate(member, "next on the roster")))
            .flatMap(candidates -> candidates));
  }

  /** Returns the members that the task addresses, or whose routing rules it matches. */
  public List<Candidate> matching() {
    RoutingTable routing = team.routing();
    return distinctAvailable(
        Stream.of(addressed(), byModule(routing), byKeyword(routing))
            .flatMap(candidates -> candidates));
  }

  /** Returns the agents, reviewers first. */
  List<Candidate> reviewers() {
    return distinctAvailable(
        Stream.of(
                agents()
                    .filter(member -> new WordSet(member.role()).mentions("reviewer"))
                    .map(member -> new Candidate(member, "the team's reviewer")),
                lead().map(member -> new Candidate(member, "the lead reviews")).stream(),
                agents()
                    .filter(
                        member ->
                            !new WordSet(member.role())
                                .sharedWords("tester test quality qa review")
                                .isEmpty())
                    .map(member -> new Candidate(member, "their role is " + member.role())),
                ranking().stream()
                    .filter(candidate -> candidate.member().kind() == Member.Kind.AGENT)
                    .map(
                        candidate ->
                            new Candidate(candidate.member(), "the next best match for the task")))
            .flatMap(candidates -> candidates));
  }

  Optional<Member> lead() {
    return Stream.of("lead", "architect")
        .flatMap(word -> agents().filter(member -> new WordSet(member.role()).mentions(word)))
        .findFirst();
  }

  private Stream<Member> agents() {
    return team.members().stream()
        .filter(member -> member.available() && member.kind() == Member.Kind.AGENT);
  }

  private Stream<Candidate> addressed() {
    return Stream.concat(
            // "docs: fix a typo" is a commit title. It does not address a former member named docs.
            OPENING
                .matcher(task)
                .results()
                .filter(
                    found -> !found.group().matches("\\p{Ll}+:") || !team.hasLeft(found.group(1))),
            MENTION.matcher(task).results())
        .flatMap(found -> Arrays.stream(found.group(1).split(" (?:and|&) ")))
        .distinct()
        .limit(100)
        .peek(this::refuseIfInactive)
        .flatMap(name -> team.member(name).stream())
        .map(member -> new Candidate(member, "the task addresses them"));
  }

  private void refuseIfInactive(String name) {
    if (team.member(name).map(member -> !member.active()).orElseGet(() -> team.hasLeft(name))) {
      throw Refusal.invalid(
          "the task addresses " + Clip.line(name, 60) + ", who is no longer active on the team",
          "Address somebody else. List the members with: rallish team show");
    }
  }

  private Stream<Candidate> byModule(RoutingTable routing) {
    return routing.modules().stream()
        .filter(rule -> mentionsModule(rule.subject()))
        .sorted(Comparator.comparingInt(rule -> -rule.subject().length()))
        .flatMap(
            rule -> firstAvailable(rule, "the task names " + rule.subject() + ", which is theirs"));
  }

  /**
   * A top-level folder needs its slash. Otherwise "tests/" would match every task that mentions
   * tests.
   */
  private boolean mentionsModule(String module) {
    String path = module.replaceFirst("^\\./", "").replaceFirst("/+$", "");
    return !path.isEmpty()
        && Pattern.compile(
                "(?<![\\w.-])"
                    + Pattern.quote(path)
                    + (path.matches(".*[/.].*") ? "(?![\\w-])" : "/"))
            .matcher(task)
            .find();
  }

  private Stream<Candidate> byKeyword(RoutingTable routing) {
    record Match(RoutingTable.Rule rule, List<String> words, int weight) {}
    return routing.workTypes().stream()
        .map(
            rule -> {
              List<String> examples = rule.examples().stream().filter(taskWords::mentions).toList();
              List<String> own = taskWords.sharedWords(rule.subject());
              int weight =
                  own.size()
                      + examples.stream()
                          .mapToInt(example -> 2 * example.split("\\s+").length)
                          .sum();
              return new Match(rule, examples.isEmpty() ? own : examples, weight);
            })
        .filter(match -> match.weight() > 0)
        .sorted(Comparator.comparingInt(match -> -match.weight()))
        .flatMap(
            match ->
                firstAvailable(
                    match.rule(),
                    "the task says "
                        + quoted(match.words())
                        + ", and their work is "
                        + match.rule().subject()));
  }

  private Stream<Candidate> byRole() {
    return agents()
        .flatMap(
            member ->
                taskWords.sharedWords(member.role()).stream()
                    .filter(word -> !GENERIC_ROLE_WORDS.contains(word))
                    .limit(1)
                    .map(
                        word ->
                            new Candidate(
                                member,
                                quoted(List.of(word))
                                    + " is in the task and in their role, "
                                    + member.role())));
  }

  private Stream<Candidate> firstAvailable(RoutingTable.Rule rule, String why) {
    return rule.names().stream()
        .flatMap(name -> team.member(name).stream())
        .filter(Member::available)
        .limit(1)
        .map(member -> new Candidate(member, why));
  }

  private static String quoted(List<String> words) {
    return Words.list(words.stream().limit(3).map(word -> "\"" + word + "\"").toList(), "and");
  }

  private static List<Candidate> distinctAvailable(Stream<Candidate> candidates) {
    var byName = new LinkedHashMap<String, Candidate>();
    candidates
        .filter(candidate -> candidate.member().available())
        .forEachOrdered(candidate -> byName.putIfAbsent(candidate.member().name(), candidate));
    return List.copyOf(byName.values());
  }
}
