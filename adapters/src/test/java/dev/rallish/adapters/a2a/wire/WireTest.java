package dev.rallish.adapters.a2a.wire;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.rallish.adapters.a2a.wire.Update.Message;
import dev.rallish.adapters.a2a.wire.Update.Status;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class WireTest {
  private static final JsonNode NONE = MissingNode.getInstance();

  private static JsonNode json(String text) throws IOException {
    return new ObjectMapper().readTree(text.replace('\'', '"'));
  }

  @ParameterizedTest
  @EnumSource(Dialect.class)
  void whatADialectWritesIsReadBack(Dialect dialect) throws IOException {
    boolean legacy = dialect == Dialect.LEGACY;
    List<Part> parts =
        List.of(
            new Part.Text("한글"),
            new Part.Data(json("{'a':1}")),
            new Part.Attached("a.txt", "text/plain", "aGk="),
            new Part.Linked(null, null, "http://host/a"));
    var message =
        new Message(
            legacy ? "" : "m",
            false,
            parts,
            legacy ? "" : "t",
            legacy ? "" : "c",
            json("{'k':'v'}"));
    var status = new Status(TaskState.INPUT_REQUIRED, message, Instant.EPOCH);
    var artifact = new Artifact("0", "answer", parts, NONE);

    for (Update update :
        List.of(
            message,
            new Update.Task("t", "c", status, List.of(artifact), List.of(message), NONE),
            new Update.StatusChanged("t", legacy ? "" : "c", status),
            new Update.ArtifactMade("t", legacy ? "" : "c", artifact, 0, true))) {
      assertThat(Decoder.update(new Encoder(dialect).result(update))).isEqualTo(update);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "2026-01-02T03:04:05.123456+00:00",
        "2026-01-02T03:04:05.123456Z",
        "2026-01-02T03:04:05.123456",
        "2026-01-02T12:04:05.123456+09:00"
      })
  void everyFormOfATimeIsReadAndWrittenWithZ(String time) throws IOException {
    Update task =
        Decoder.update(json("{'id':'t','status':{'state':'working','timestamp':'" + time + "'}}"));

    assertThat(new Encoder(Dialect.V03).result(task).at("/status/timestamp").asText())
        .isEqualTo("2026-01-02T03:04:05.123456Z");
  }

  @Test
  void nonObjectDataIsWrappedForTheOlderDialects() throws IOException {
    var message = new Message("m", true, List.of(new Part.Data(json("[1]"))), "", "", NONE);

    assertThat(new Encoder(Dialect.V03).message(message).at("/parts/0/data"))
        .isEqualTo(json("{'value':[1]}"));
  }
}
