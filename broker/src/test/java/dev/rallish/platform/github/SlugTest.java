package dev.rallish.platform.github;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SlugTest {
  private static final Path ROOT = Path.of("/srv/app");

  @ParameterizedTest
  @CsvSource({
    "https://github.com/acme/web.git, github.com",
    "https://www.github.com/acme/web, github.com",
    "git@github.com:acme/web.git, github.com",
    "ssh://git@ssh.github.com/acme/web.git, github.com",
    "git@work-alias:acme/web.git, github.com",
    "https://git.example.com/acme/web.git, git.example.com"
  })
  void originsUrlNamesTheHostAndTheRepository(String url, String host) {
    assertThat(RepositorySlug.of(Optional.of(url), ROOT, Map.of()))
        .contains(new RepositorySlug(host, "acme", "web"));
  }

  @Test
  void ghHostAppliesOnlyWhereNoHostIsNamed() {
    Map<String, String> environment = Map.of("GH_HOST", "git.example.com");

    assertThat(RepositorySlug.parse("acme/web", environment).map(RepositorySlug::host))
        .contains("git.example.com");
    assertThat(RepositorySlug.parse("github.com/acme/web", environment).map(RepositorySlug::host))
        .contains("github.com");
  }

  @Test
  void ghRepoNamesTheRepositoryOfALocalOrigin() {
    Map<String, String> environment = Map.of("GH_REPO", "acme/web");
    Optional<String> mirror = Optional.of("/srv/mirrors/team/web.git");

    assertThat(RepositorySlug.of(mirror, ROOT, environment).map(RepositorySlug::toString))
        .contains("acme/web");
    assertThat(RepositorySlug.of(mirror, ROOT, Map.of())).isEmpty();
    assertThat(RepositorySlug.of(Optional.empty(), ROOT, environment)).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "web", "acme/..", "../web", "-x/web", "acme/web?x", "a/b/c/d"})
  void textThatCouldChangeARequestsPathIsNoSlug(String typed) {
    assertThat(RepositorySlug.parse(typed, Map.of())).isEmpty();
  }
}
