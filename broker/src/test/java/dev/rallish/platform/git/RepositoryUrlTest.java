package dev.rallish.platform.git;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RepositoryUrlTest {
  @TempDir Path folder;

  private Optional<String> key(String url) {
    return RepositoryUrl.parse(url, folder).map(RepositoryUrl::key);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "https://github.com/acme/web",
        "https://GitHub.com/Acme/Web.git/",
        "https://mina:p@ss/word@github.com/acme/web.git",
        "https://token@github.com:443/acme/web?private_token=x",
        "git@github.com:acme/web.git",
        "github.com:/acme/web",
        "ssh://git@ssh.github.com:443/acme/web.git",
        "git://github.com/acme/web",
        " github.com/acme/web\n"
      })
  void everyUrlOfARepositoryHasOneKey(String url) {
    assertThat(key(url)).contains("github.com/acme/web");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "https://dev.azure.com/acme/Big%20Shop/_git/web",
        "https://acme@dev.azure.com/acme/Big%20Shop/_git/web",
        "git@ssh.dev.azure.com:v3/acme/Big%20Shop/web",
        "ssh://git@ssh.dev.azure.com/v3/acme/Big%20Shop/web",
        "acme@vs-ssh.visualstudio.com:v3/acme/Big%20Shop/web",
        "https://acme.visualstudio.com/Big%20Shop/_git/web",
        "https://acme.visualstudio.com/DefaultCollection/Big%20Shop/_git/web.git"
      })
  void everyAzureDevOpsUrlOfARepositoryHasOneKey(String url) {
    assertThat(key(url)).contains("dev.azure.com/acme/big shop/web");
  }

  @Test
  void anAzureRepositoryThatIsNamedAfterItsProjectMayLeaveThatOut() {
    assertThat(key("https://dev.azure.com/acme/_git/web")).contains("dev.azure.com/acme/web/web");
  }

  @Test
  void aRemoteOnDiskIsKnownByItsRealPath() throws IOException {
    Path bare = Files.createDirectory(folder.resolve("web.git"));

    assertThat(Stream.of("./web.git", bare + "/", "file://" + bare).map(this::key))
        .containsOnly(Optional.of(folder.toRealPath().resolve("web").toString()));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "--all",
        "https://github.com",
        "https://github.com/",
        "mina@example.com",
        "a\nb"
      })
  void textThatNamesNoRepositoryHasNoKey(String url) {
    assertThat(key(url)).isEmpty();
  }
}
