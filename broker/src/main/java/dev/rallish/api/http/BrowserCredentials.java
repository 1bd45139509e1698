package dev.rallish.api.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.rallish.contract.Refusal;
import dev.rallish.platform.home.Home;
import dev.rallish.platform.home.JsonFile;
import dev.rallish.platform.text.Hashes;
import java.io.IOException;
import java.security.SecureRandom;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Signs browsers in. A link's code can be exchanged once for a credential, which the page stores
 * for its own origin. The credential is not a cookie, because a browser sends cookies to every port
 * of a host. Only hashes of the credentials are saved in the home folder.
 */
public final class BrowserCredentials {
  private static final Duration LINK_LIFETIME = Duration.ofMinutes(10);
  private static final Duration CREDENTIAL_LIFETIME = Duration.ofDays(30);
  private static final int MAX_KEPT = 50;

  private final JsonFile<Stored> file;
  private final InstantSource clock;
  private final SecureRandom random = new SecureRandom();
  private final LinkedHashMap<String, Link> links = new LinkedHashMap<>();

  private record Link(Instant until, boolean own) {}

  private record Credential(String hash, Instant until) {}

  private record Stored(int v, List<Credential> passes) {}

  public BrowserCredentials(Home home, InstantSource clock) {
    this.file = new JsonFile<>(home.browsers(), Stored.class, new Stored(1, List.of()));
    this.clock = clock;
  }

  /**
   * Creates the code for a link. With {@code own}, no other account may use the code. That is
   * needed when the link opens a browser, because the link is then visible in the process list.
   */
  synchronized String newCode(boolean own) {
    String code = secret();
    links.put(hash(code), new Link(clock.instant().plus(LINK_LIFETIME), own));
    if (links.size() > MAX_KEPT) {
      links.pollFirstEntry();
    }
    return code;
  }

  synchronized String exchange(String code, BooleanSupplier anotherAccount) throws IOException {
    Link link = links.get(hash(code));
    if (link == null
        || link.until().isBefore(clock.instant())
        || (link.own() && anotherAccount.getAsBoolean())) {
      throw new Refusal(
          Refusal.Kind.UNAUTHORIZED,
          "this link has been used, has expired, or is not yours",
          "Get a new one with: rallish dashboard --url");
    }
    String credential = secret();
    file.write(
        new Stored(
            1,
            Stream.concat(
                    Stream.of(
                        new Credential(
                            hash(credential), clock.instant().plus(CREDENTIAL_LIFETIME))),
                    unexpired())
                .limit(MAX_KEPT)
                .toList()));
    links.remove(hash(code));
    return credential;
  }

  synchronized boolean isValid(String credential) {
    String hash = hash(credential);
    return unexpired().anyMatch(entry -> entry.hash().equals(hash));
  }

  /** Revokes one credential. If it is null, revokes all credentials and links. */
  synchronized void revoke(@Nullable String credential) throws IOException {
    file.write(
        new Stored(
            1,
            unexpired()
                .filter(entry -> credential != null && !entry.hash().equals(hash(credential)))
                .toList()));
    if (credential == null) {
      links.clear();
    }
  }

  /** If the file is damaged, no credential is valid, and the next sign-in replaces the file. */
  private Stream<Credential> unexpired() {
    try {
      return requireNonNullElse(file.read().passes(), List.<Credential>of()).stream()
          .filter(entry -> entry.until().isAfter(clock.instant()));
    } catch (Refusal e) {
      return Stream.empty();
    }
  }

  private String secret() {
    byte[] bytes = new byte[24];
    random.nextBytes(bytes);
    return Base64.getUrlEncoder().encodeToString(bytes);
  }

  private static String hash(String secret) {
    return Hashes.sha256(secret.getBytes(UTF_8));
  }
}
