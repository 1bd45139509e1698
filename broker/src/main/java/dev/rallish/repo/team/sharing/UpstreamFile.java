package dev.rallish.repo.team.sharing;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.JsonNode;
import dev.rallish.contract.Json;
import dev.rallish.contract.Refusal;
import java.io.IOException;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;

/** The text of upstream.json. An edit adds or removes one entry, and leaves the rest unchanged. */
record UpstreamFile(String text, List<Upstream> entries) {
  static final String NAME = "upstream.json";
  private static final String KEY = "upstreams";
  private static final String FORM =
      "The format is {\"upstreams\": [{\"name\": \"org\", \"type\": \"local\", \"source\": \"../org\"}]}.";

  private record Span(int from, int to) {}

  /** The offset of the list's content, and the position of each entry. */
  private record Layout(int start, List<Span> entries) {}

  static UpstreamFile of(String written) {
    String text = withoutByteOrderMark(written).isBlank() ? "{\n  \"upstreams\": []\n}\n" : written;
    JsonNode list = LenientJson.object(withoutByteOrderMark(text), NAME, FORM).path(KEY);
    if (!list.isArray()) {
      throw Refusal.invalid(NAME + " has no list named \"upstreams\"", FORM);
    }
    return new UpstreamFile(
        text,
        list.valueStream()
            .map(
                entry ->
                    new Upstream(
                        LenientJson.stringField(entry, "name"),
                        LenientJson.stringField(entry, "type"),
                        LenientJson.stringField(entry, "source"),
                        LenientJson.stringField(entry, "ref")))
            .toList());
  }

  List<String> names() {
    return entries.stream().map(Upstream::name).toList();
  }

  UpstreamFile with(Upstream upstream, Instant now) throws IOException {
    String entry =
        """
            {
              "name": %s,
              "type": %s,
              "source": %s,%s
              "added_at": "%s",
              "last_synced": null
            }\
        """
            .formatted(
                Json.write(upstream.name()),
                Json.write(upstream.type()),
                Json.write(upstream.source()),
                upstream.ref().isEmpty()
                    ? ""
                    : "\n      \"ref\": " + Json.write(upstream.ref()) + ",",
                now.truncatedTo(ChronoUnit.SECONDS));
    Layout layout = layout();
    if (layout.entries.isEmpty()) {
      return spliced(layout.start, text.indexOf(']', layout.start), "\n" + entry + "\n  ");
    }
    int end = layout.entries.getLast().to;
    return spliced(end, end, ",\n" + entry);
  }

  UpstreamFile without(int index) throws IOException {
    Layout layout = layout();
    List<Span> spans = layout.entries;
    if (spans.size() == 1) {
      return spliced(layout.start, text.indexOf(']', spans.getFirst().to), "");
    }
    return index == 0
        ? spliced(spans.getFirst().from, spans.get(1).from, "")
        : spliced(spans.get(index - 1).to, spans.get(index).to, "");
  }

  private UpstreamFile spliced(int from, int to, String replacement) {
    String lines = text.contains("\r\n") ? replacement.replace("\n", "\r\n") : replacement;
    return of(text.substring(0, from) + lines + text.substring(to));
  }

  /** Replaces the byte-order mark with a space, so that all offsets stay valid. */
  private static String withoutByteOrderMark(String text) {
    return text.replaceFirst("^\uFEFF", " ");
  }

  private Layout layout() throws IOException {
    try (JsonParser parser = Json.MAPPER.createParser(withoutByteOrderMark(text).toCharArray())) {
      parser.nextToken();
      while (!KEY.equals(parser.nextFieldName())) {
        parser.nextToken();
        parser.skipChildren();
      }
      parser.nextToken();
      int start = (int) parser.currentTokenLocation().getCharOffset() + 1;
      var spans = new ArrayList<Span>();
      while (parser.nextToken() != JsonToken.END_ARRAY) {
        int from = (int) parser.currentTokenLocation().getCharOffset();
        parser.skipChildren().finishToken();
        spans.add(new Span(from, (int) parser.currentLocation().getCharOffset()));
      }
      return new Layout(start, spans);
    }
  }
}
