package dev.rallish.jobs.watch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.rallish.contract.Refusal;
import dev.rallish.contract.WatchView;
import dev.rallish.daemon.TestBroker;
import dev.rallish.platform.github.FakeGitHub;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Map;
import org.junit.jupiter.api.Test;

class WatchSettingsTest extends WithWatches {
  @Test
  void aWrongRequestOrSettingIsRefusedAtTheStart() throws IOException {
    assertRefused(Refusal.Kind.INVALID, "under a second", () -> begin("'interval_seconds':0"));
    assertRefused(Refusal.Kind.INVALID, "the limit is 0", () -> begin("'limit':0"));
    assertRefused(Refusal.Kind.INVALID, "the limit is 33", () -> begin("'limit':33"));
    assertRefused(
        Refusal.Kind.INVALID, "cannot be detached", () -> begin("'once':true,'keep':true"));
    for (var wrong :
        Map.of(
                "[]", "watch does not have the right form",
                "{'interval':true}", "watch.interval is true",
                "{'interval':0}", "watch.interval is 0",
                "{'maxConcurrent':33}", "watch.maxConcurrent is 33",
                "{'leaseMinutes':'long'}", "watch.leaseMinutes",
                "{'label':5}", "watch.label",
                "{'mention':' '}", "watch.mention")
            .entrySet()) {
      settings(wrong.getKey());
      assertRefused(Refusal.Kind.INVALID, wrong.getValue(), this::scan);
    }
    assertRefused(
        Refusal.Kind.NOT_FOUND, "is not being watched", () -> watches().stop(broker.repo));
  }

  @Test
  void aRepositoryCanChooseTheLabelButCannotMakeAWatchExecute() throws IOException {
    FakeGitHub github = broker.onGitHub();
    github.issue(1, "owner", "Usual", "squad");
    github.issue(2, "owner", "Chosen", "robots");
    settings("{'label':'robots','execute':true,'interval':null,'mention':null}");

    assertThat(scan().items())
        .extracting(WatchView.Item::key, WatchView.Item::result)
        .containsExactly(tuple("issue-2", WatchView.Result.WAITING));
    assertThat(once("'label':'squad'").items())
        .extracting(WatchView.Item::key)
        .containsExactly("issue-1");
    assertThat(sessions().list()).isEmpty();
  }

  @Test
  void eachRoundReadsTheSettingsAgainAndNewsIsNotRepeated() throws Exception {
    FakeGitHub github = broker.onGitHub();
    github.issue(1, "owner", "Usual", "squad");
    github.issue(2, "stranger", "Other", "squad");
    begin("'interval_seconds':1");
    TestBroker.until(() -> watches().find(broker.repo).view().rounds() >= 2);
    assertThat(news()).hasSize(2);
    assertThat(watches().repoWithUnsavedWatch()).contains(broker.repo.toString());

    settings("{'interval':0}");

    TestBroker.until(
        () ->
            watches()
                .find(broker.repo)
                .view()
                .last()
                .problems()
                .toString()
                .contains("watch.interval is 0"));
    assertThat(watches().watching(broker.repo)).isTrue();
  }

  @Test
  void aSavedWatchSurvivesADamagedNeighbourAndEndsWhenItIsStopped() throws IOException {
    broker.onGitHub();
    begin("'keep':true");
    Files.writeString(broker.home.watches().resolve("damaged.json"), "{");

    broker.restart();

    assertThat(watches().list()).extracting(WatchView::kept).containsExactly(true);
    assertThat(watches().repoWithUnsavedWatch()).isEmpty();
    watches().stop(broker.repo);
    broker.restart();
    assertThat(watches().list()).isEmpty();
    watches().shutDown();
    assertRefused(Refusal.Kind.BUSY, "stopping", this::scan);
  }
}
