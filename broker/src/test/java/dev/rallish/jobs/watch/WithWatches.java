package dev.rallish.jobs.watch;

import dev.rallish.contract.Json;
import dev.rallish.contract.RunNews;
import dev.rallish.contract.WatchRequest;
import dev.rallish.contract.WatchView;
import dev.rallish.daemon.TestBroker;
import dev.rallish.jobs.runner.WithJobs;
import java.io.IOException;
import java.time.Duration;
import java.util.List;

/** The base of stories about watches. JSON is written with single quotes. */
abstract class WithWatches extends WithJobs {
  final Watches watches() {
    return broker.services().watches();
  }

  final WatchView begin(String fields) throws IOException {
    return watches()
        .start(
            broker.repo,
            Json.read(("{'preset':'p'," + fields + "}").replace('\'', '"'), WatchRequest.class));
  }

  /** Runs a watch of one round. */
  final WatchView.Round once(String fields) throws IOException {
    begin("'once':true," + fields);
    TestBroker.until(() -> !watches().watching(broker.repo));
    return watches().find(broker.repo).view().last();
  }

  final WatchView.Round scan() throws IOException {
    return once("'execute':false");
  }

  final void settings(String json) throws IOException {
    broker.write("app/.squad/config.json", ("{'watch':" + json + "}").replace('\'', '"'));
  }

  final List<String> news() throws InterruptedException {
    return watches().find(broker.repo).progress().after(0, Duration.ZERO).news().stream()
        .map(RunNews::text)
        .toList();
  }
}
