package dev.rallish.repo.board.imports;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rallish.contract.ImportReport;
import dev.rallish.platform.text.Clip;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** What an import leaves out, grouped by kind. */
final class Omissions {
  private final Map<String, Set<String>> ids = new LinkedHashMap<>();

  void add(String what, String id) {
    ids.computeIfAbsent(what, _ -> new LinkedHashSet<>()).add(Clip.line(id, 80));
  }

  /** Records each field of the object that has a value and is not imported. */
  void fieldsOf(JsonNode object, Set<String> imported, String id) {
    for (Map.Entry<String, JsonNode> field : object.properties()) {
      JsonNode value = field.getValue();
      boolean empty =
          value.isContainerNode()
              ? value.isEmpty()
              : Set.of("", "null", "false", "0").contains(value.asText());
      if (!empty && !imported.contains(field.getKey())) {
        add("the field " + Clip.line(field.getKey(), 60), id);
      }
    }
  }

  List<ImportReport.Omission> list() {
    return ids.entrySet().stream()
        .map(each -> new ImportReport.Omission(each.getKey(), List.copyOf(each.getValue())))
        .toList();
  }
}
