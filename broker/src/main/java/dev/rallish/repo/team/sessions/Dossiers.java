package dev.rallish.repo.team.sessions;

import static java.util.stream.Collectors.joining;

import dev.rallish.engine.prompt.Prompts;
import dev.rallish.engine.session.Passage;
import dev.rallish.platform.home.Home;
import dev.rallish.platform.text.TextFile;
import dev.rallish.repo.team.files.Charter;
import dev.rallish.repo.team.files.Member;
import dev.rallish.repo.team.sharing.PeerNews;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Assembles the layers of context for each role, within the size limit. */
public final class Dossiers {
  private static final int MAX_RULES_BYTES = 256 << 10;

  /** The share that a long list of decisions may use when lower layers also need space. */
  private static final int DECISIONS_PERCENT = 40;

  /** Kept free for the list of what was cut. */
  private static final int CUT_LIST_BYTES = 1_000;

  private final Layer rules;
  private final String task;
  private final List<Passage> given;
  private final int maxBytes;
  private final Knowledge knowledge;
  private final Layer brief;
  private final Layer decisions;
  private final Layer skills;
  private final Layer wisdom;
  private final PeerNews news;

  /**
   * The context that one role gets in addition to the task.
   *
   * @param cut one line for each layer that was shortened or left out
   */
  public record Dossier(List<Passage> passages, List<String> cut) {
    /** Formats the context as it appears in a prompt. */
    public String text(String task) {
      return Stream.of(
              passages.stream().filter(Passage::leads).map(Passage::section),
              Stream.of("## The task\n\n" + task).filter(_ -> !task.isBlank()),
              passages.stream().filter(each -> !each.leads()).map(Passage::section))
          .flatMap(sections -> sections)
          .collect(joining("\n\n"));
    }
  }

  /**
   * Reads what all members share.
   *
   * @param given passages added by a board or an earlier session
   */
  public Dossiers(Team team, String task, List<Passage> given, Path workFolder) {
    this.rules = groundRules(team.place().user().home());
    this.task = task;
    this.given = given;
    this.maxBytes = team.config().contextBytes();
    this.knowledge = new Knowledge(team, task, workFolder);
    this.brief = knowledge.brief();
    this.decisions = knowledge.decisions();
    this.skills = knowledge.skills();
    this.wisdom = knowledge.wisdom();
    this.news = PeerNews.of(team.place());
  }

  static Layer groundRules(Home home) {
    Path file = home.groundRules();
    return new Layer(
        "ground_rules",
        "The user's own rules",
        "These come before everything else that you are told.",
        List.of(
            Layer.Entry.document(
                "", Files.isRegularFile(file) ? TextFile.read(file, MAX_RULES_BYTES) : "")),
        "");
  }

  /** Returns a warning for each peer whose summary could not be read. */
  public List<String> warnings() {
    return news.warnings();
  }

  /** Returns a role's context. The member is null if no member has the role. */
  public Dossier of(@Nullable Member member, String roleId) {
    var lower =
        new ArrayList<>(given(roleId, layer -> !layer.equals("task") && !layer.equals("messages")));
    lower.addAll(List.of(skills, wisdom));
    if (member != null) {
      lower.add(knowledge.history(member));
    }
    lower.addAll(given(roleId, "messages"::equals));
    lower.add(Knowledge.peers(news));

    var stack = new Stack(roleId);
    stack.add(rules, maxBytes);
    if (member != null) {
      stack.add(persona(member), maxBytes);
    }
    stack.add(brief, maxBytes);
    stack.addTheTask();
    int wanted = lower.stream().mapToInt(Layer::size).sum();
    stack.add(
        decisions,
        Math.max(
            stack.room - wanted,
            Math.max(maxBytes / 100 * DECISIONS_PERCENT, knowledge.directives().size())));
    lower.forEach(layer -> stack.add(layer, maxBytes));
    return stack.close();
  }

  /** A specialist starts without the team's shared context. */
  Dossier ofSpecialist(Member member, String roleId) {
    var stack = new Stack(roleId);
    stack.add(rules, maxBytes);
    stack.add(persona(member), maxBytes);
    if (member.kind() == Member.Kind.ADVISER) {
      stack.add(knowledge.history(member), maxBytes);
    }
    return stack.close();
  }

  private List<Layer> given(String roleId, Predicate<String> layer) {
    return given.stream()
        .filter(each -> each.isFor(roleId) && layer.test(each.layer()))
        .map(Layer::of)
        .toList();
  }

  private static Layer persona(Member member) {
    Charter charter = member.charter();
    String who =
        "You are "
            + member.name()
            + (member.role().isEmpty() || member.is(member.role()) ? "" : ", " + member.role())
            + ".";
    return new Layer(
        "persona",
        "Who you are",
        "",
        List.of(
            charter.text().isBlank()
                ? new Layer.Entry(who, UnaryOperator.identity())
                : Layer.Entry.document(who + " This is your charter:", charter.text())),
        charter.file().toString());
  }

  /** Adds layers in priority order while there is space. */
  private final class Stack {
    private final String roleId;
    private final List<Passage> passages = new ArrayList<>();
    private final List<String> cut = new ArrayList<>();
    private int room = maxBytes - Math.min(CUT_LIST_BYTES, maxBytes / 4);

    Stack(String roleId) {
      this.roleId = roleId;
    }

    void add(Layer layer, int share) {
      Layer.Fitted fitted = layer.within(Math.min(room, share));
      if (!fitted.text().isEmpty()) {
        put(new Passage(layer.key(), layer.title(), fitted.text(), roleId));
      }
      if (fitted.cut() != null) {
        cut.add(fitted.cut());
        // A small layer must not be added after a more important layer that did not fit.
        room = share < room + Layer.bytes(fitted.text()) ? room : 0;
      }
    }

    /** The task counts towards the limit, but is never cut. */
    void addTheTask() {
      room -= Layer.bytes(task);
      given.stream()
          .filter(each -> each.isFor(roleId) && each.layer().equals("task"))
          .forEach(each -> put(new Passage(each.layer(), each.title(), each.text(), roleId)));
    }

    private void put(Passage passage) {
      passages.add(passage);
      room -= Layer.bytes(passage.section()) + 2;
    }

    Dossier close() {
      if (!cut.isEmpty()) {
        put(
            new Passage(
                "left_out", "Left out for lack of room", Prompts.bullets(cut.stream()), roleId));
      }
      return new Dossier(List.copyOf(passages), List.copyOf(cut));
    }
  }
}
