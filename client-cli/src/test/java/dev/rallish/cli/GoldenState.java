package dev.rallish.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.rallish.contract.Json;
import dev.rallish.platform.text.Hashes;
import java.nio.file.Path;
import java.util.List;

/** One folder of golden/1/jobs, unpacked as a machine's home and repository. */
record GoldenState(Machine machine, Path stored) {
  /** Wording may change, and a session that was cut off ends when the next daemon starts. */
  private static final List<String> NOT_COMPARED =
      List.of("detail", "hint", "updated_at", "elapsed_seconds");

  static GoldenState unpack(Machine machine, String name) {
    Path stored = GoldenIT.GOLDEN.resolve("1/jobs").resolve(name);
    machine.sh(
        """
        cp -r '%1$s/home' '%1$s/expected' '%1$s/../agent.sh' .; chmod 700 home; touch turns
        rm -rf my-project; mkdir my-project; tar -xzof '%1$s/app.tar.gz' -C my-project
        for file in $(grep -rlI /srv/ home expected my-project); do
          sed -e 's|/srv/app|@root@/my-project|g' -e 's|/srv/|@root@/|g' -e "s|@root@|$PWD|g" $file > moved; mv moved $file
        done
        for folder in home/boards home/dispatches; do [ ! -d $folder ] || mv $folder/* $folder/%2$s; done
        """
            .formatted(
                stored, Hashes.sha256(machine.repo().toString().getBytes(UTF_8)).substring(0, 16)));
    return new GoldenState(machine, stored);
  }

  /** Runs a command, whose words are separated by spaces, in the repository and with --json. */
  Machine.Result run(String line) {
    String repo = line.startsWith("session ") ? "" : " --repo my-project";
    return machine.rallish((line + repo + " --json").split(" ", -1));
  }

  JsonNode expected(String name) {
    return Json.read(machine.read("expected/" + name + ".json"), JsonNode.class);
  }

  void assertShownAsReleased(Machine.Result result, String name) {
    JsonNode expected = expected(name);
    for (String field : NOT_COMPARED) {
      expected.findParents(field).forEach(parent -> ((ObjectNode) parent).remove(field));
    }
    if (name.equals("tasks")) {
      // A task's reason is a sentence. A session's is a code.
      expected.forEach(task -> ((ObjectNode) task).remove("reason"));
    }
    GoldenIT.assertHolds(result.json(), expected, name);
  }

  /** The turns since unpacking, each as the name of the file to make and the role. */
  List<String> turns() {
    return machine.read("turns").lines().toList();
  }

  String git(String args) {
    return machine.sh("git -C my-project " + args).strip();
  }
}
