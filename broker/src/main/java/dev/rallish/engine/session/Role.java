package dev.rallish.engine.session;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * One of the parts that take turns.
 *
 * @param fallback engines to try in order after the primary engine has failed
 * @param prompt the role's own instructions
 * @param reviews whether it is one of the session's reviewers
 * @param env names added to its environment's allowlist
 * @param url the address of a remote agent
 * @param post null if no team member has this role
 */
public record Role(
    String id,
    Engine engine,
    List<Engine> fallback,
    @Nullable String prompt,
    boolean reviews,
    Context context,
    Reach reach,
    List<String> env,
    List<String> args,
    List<String> command,
    @Nullable String url,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable TeamPosition post) {
  private static final Pattern ID = Pattern.compile("[\\p{L}\\p{N}][\\p{L}\\p{M}\\p{N}_.-]{0,39}");

  public static final int MAX_PER_SESSION = 32;
  public static final String ID_RULE =
      "A name is up to 40 letters, digits, dots, hyphens and underscores, and starts with a letter or digit.";

  /** Whether the role remembers its earlier turns. */
  public enum Context {
    KEEP,
    FRESH
  }

  /** What a role's agent may do. */
  public enum Permissions {
    READ,
    EDIT,
    FULL
  }

  /**
   * What a role's agent can access.
   *
   * @param folders folders that it may use in addition to the work folder
   */
  public record Reach(Permissions permissions, boolean network, List<String> folders, Tools tools) {
    public Reach(Permissions permissions, boolean network, List<String> folders) {
      this(permissions, network, folders, Tools.NONE);
    }
  }

  /** Exceptions to the permissions, each a list of rules. */
  public record Tools(List<String> allow, List<String> deny, List<String> requireApproval) {
    public static final Tools NONE = new Tools(List.of(), List.of(), List.of());
  }

  public static boolean validId(String id) {
    return ID.matcher(id).matches();
  }

  /** A participant of a rally. */
  public static Role participant(String id) {
    return new Role(
        id,
        new Engine(Engine.LIVE, null),
        List.of(),
        null,
        false,
        Context.KEEP,
        new Reach(Permissions.EDIT, false, List.of()),
        List.of(),
        List.of(),
        List.of(),
        null,
        null);
  }

  public TeamPosition.Duty duty() {
    return post == null ? TeamPosition.Duty.REGULAR : post.duty();
  }

  public boolean regular() {
    return duty() == TeamPosition.Duty.REGULAR;
  }

  public boolean specialist() {
    return duty() == TeamPosition.Duty.SPECIALIST;
  }

  /** Its member's name, or else its id. */
  public String displayName() {
    return post == null ? id : post.member();
  }

  /** Whether the role does the work: it may edit, and is not a reviewer. */
  public boolean doesWork() {
    return !reviews && reach.permissions() != Permissions.READ;
  }

  public Role as(@Nullable TeamPosition other) {
    return new Role(
        id, engine, fallback, prompt, reviews, context, reach, env, args, command, url, other);
  }

  public boolean live() {
    return engine.runtime().equals(Engine.LIVE);
  }

  /** Whether its agent can change the work folder. */
  public boolean edits() {
    return (reach.permissions() != Permissions.READ || !reach.tools().equals(Tools.NONE))
        && !List.of("fake", "a2a").contains(engine.runtime());
  }

  /** The role with {@code auto} resolved. */
  public Role withRuntime(String runtime) {
    return new Role(
        id,
        new Engine(runtime, engine.model()),
        fallback.stream()
            .map(
                each ->
                    each.runtime().equals(Engine.AUTO) ? new Engine(runtime, each.model()) : each)
            .toList(),
        prompt,
        reviews,
        context,
        reach,
        env,
        args,
        command,
        url,
        post);
  }

  /**
   * The role on another engine. Arguments are specific to a runtime, so they are dropped if the
   * runtime changes.
   */
  public Role on(Engine other, List<String> otherCommand) {
    boolean sameRuntime = other.runtime().equals(engine.runtime());
    return new Role(
        id,
        other,
        fallback,
        prompt,
        reviews,
        context,
        reach,
        env,
        sameRuntime ? args : List.of(),
        otherCommand,
        url,
        post);
  }
}
