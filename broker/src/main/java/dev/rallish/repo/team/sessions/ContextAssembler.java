package dev.rallish.repo.team.sessions;

import static java.util.stream.Collectors.joining;

import dev.rallish.engine.prompt.Prompts;
import dev.rallish.engine.session.PromptSection;
import dev.rallish.platform.home.Home;
import dev.rallish.platform.text.TextFile;
import dev.rallish.repo.team.files.Charter;
import dev.rallish.repo.team.files.Member;
import dev.rallish.repo.team.sharing.PeerSummaries;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Assembles the layers of context for each role, within the size limit. */
public final class ContextAssembler {
  private static final int MAX_RULES_BYTES = 256 << 10;

  /** The share that a long list of decisions may use when lower layers also need space. */
  private static final int DECISIONS_PERCENT = 40;

  /** Kept free for the list of what was cut. */
  private static final int CUT_LIST_BYTES = 1_000;

  private final ContextLayer rules;
  private final String task;
  private final List<PromptSection> supplied;
  private final int maxBytes;
  private final TeamKnowledge knowledge;
  private final ContextLayer brief;
  private final ContextLayer decisions;
  private final ContextLayer skills;
  private final ContextLayer wisdom;
  private final PeerSummaries peerSummaries;

  /**
   * The context that one role gets in addition to the task.
   *
   * @param cut one line for each layer that was shortened or left out
   */
  public record RoleContext(List<PromptSection> passages, List<String> cut) {
    /** Formats the context as it appears in a prompt. */
    public String text(String task) {
      return Stream.of(
              passages.stream().filter(PromptSection::comesBeforeTask).map(PromptSection::markdown),
              Stream.of("## The task\n\n" + task).filter(_ -> !task.isBlank()),
              passages.stream()
                  .filter(each -> !each.comesBeforeTask())
                  .map(PromptSection::markdown))
          .flatMap(sections -> sections)
          .collect(joining("\n\n"));
    }
  }

  /**
   * Reads what all members share.
   *
   * @param supplied passages added by a board or an earlier session
   */
  public ContextAssembler(Team team, String task, List<PromptSection> supplied, Path workFolder) {
    this.rules = groundRules(team.place().user().home());
    this.task = task;
    this.supplied = supplied;
    this.maxBytes = team.config().contextBytes();
    this.knowledge = new TeamKnowledge(team, task, workFolder);
    this.brief = knowledge.brief();
    this.decisions = knowledge.decisions();
    this.skills = knowledge.skills();
    this.wisdom = knowledge.wisdom();
    this.peerSummaries = PeerSummaries.of(team.place());
  }

  static ContextLayer groundRules(Home home) {
    Path file = home.groundRules();
    return new ContextLayer(
        "ground_rules",
        "The user's own rules",
        "These come before everything else that you are told.",
        List.of(
            ContextLayer.Entry.document(
                "", Files.isRegularFile(file) ? TextFile.read(file, MAX_RULES_BYTES) : "")),
        "");
  }

  /** Returns a warning for each peer whose summary could not be read. */
  public List<String> warnings() {
    return peerSummaries.warnings();
  }

  /** Returns a role's context. The member is null if no member has the role. */
  public RoleContext of(@Nullable Member member, String roleId) {
    var lower =
        new ArrayList<>(
            supplied(roleId, layer -> !layer.equals("task") && !layer.equals("messages")));
    lower.addAll(List.of(skills, wisdom));
    if (member != null) {
      lower.add(knowledge.history(member));
    }
    lower.addAll(supplied(roleId, "messages"::equals));
    lower.add(TeamKnowledge.peers(peerSummaries));

    var stack = new LayerStack(roleId);
    stack.add(rules, maxBytes);
    if (member != null) {
      stack.add(persona(member), maxBytes);
    }
    stack.add(brief, maxBytes);
    stack.addTask();
    int wanted = lower.stream().mapToInt(ContextLayer::size).sum();
    stack.add(
        decisions,
        Math.max(
            stack.remainingBytes - wanted,
            Math.max(maxBytes / 100 * DECISIONS_PERCENT, knowledge.directives().size())));
    lower.forEach(layer -> stack.add(layer, maxBytes));
    return stack.finish();
  }

  /** A specialist starts without the team's shared context. */
  RoleContext ofSpecialist(Member member, String roleId) {
    var stack = new LayerStack(roleId);
    stack.add(rules, maxBytes);
    stack.add(persona(member), maxBytes);
    if (member.kind() == Member.Kind.ADVISER) {
      stack.add(knowledge.history(member), maxBytes);
    }
    return stack.finish();
  }

  private List<ContextLayer> supplied(String roleId, Predicate<String> layer) {
    return supplied.stream()
        .filter(each -> each.isFor(roleId) && layer.test(each.layer()))
        .map(ContextLayer::of)
        .toList();
  }

  private static ContextLayer persona(Member member) {
    Charter charter = member.charter();
    String who =
        "You are "
            + member.name()
            + (member.role().isEmpty() || member.is(member.role()) ? "" : ", " + member.role())
            + ".";
    return new ContextLayer(
        "persona",
        "Who you are",
        "",
        List.of(
            charter.text().isBlank()
                ? new ContextLayer.Entry(who, UnaryOperator.identity())
                : ContextLayer.Entry.document(who + " This is your charter:", charter.text())),
        charter.file().toString());
  }

  /** Adds layers in priority order while there is space. */
  private final class LayerStack {
    private final String roleId;
    private final List<PromptSection> passages = new ArrayList<>();
    private final List<String> cut = new ArrayList<>();
    private int remainingBytes = maxBytes - Math.min(CUT_LIST_BYTES, maxBytes / 4);

    LayerStack(String roleId) {
      this.roleId = roleId;
    }

    void add(ContextLayer layer, int share) {
      ContextLayer.FitResult result = layer.fitInto(Math.min(remainingBytes, share));
      if (!result.text().isEmpty()) {
        put(new PromptSection(layer.key(), layer.title(), result.text(), roleId));
      }
      if (result.cut() != null) {
        cut.add(result.cut());
        // A small layer must not be added after a more important layer that did not fit.
        remainingBytes =
            share < remainingBytes + ContextLayer.bytes(result.text()) ? remainingBytes : 0;
      }
    }

    /** The task counts towards the limit, but is never cut. */
    void addTask() {
      remainingBytes -= ContextLayer.bytes(task);
      supplied.stream()
          .filter(each -> each.isFor(roleId) && each.layer().equals("task"))
          .forEach(each -> put(new PromptSection(each.layer(), each.title(), each.text(), roleId)));
    }

    private void put(PromptSection promptSection) {
      passages.add(promptSection);
      remainingBytes -= ContextLayer.bytes(promptSection.markdown()) + 2;
    }

    RoleContext finish() {
      if (!cut.isEmpty()) {
        put(
            new PromptSection(
                "left_out", "Left out for lack of room", Prompts.bullets(cut.stream()), roleId));
      }
      return new RoleContext(List.copyOf(passages), List.copyOf(cut));
    }
  }
}
