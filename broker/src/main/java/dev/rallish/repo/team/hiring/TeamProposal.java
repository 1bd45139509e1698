package dev.rallish.repo.team.hiring;

import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toUnmodifiableMap;

import dev.rallish.platform.git.Repository;
import dev.rallish.platform.text.Clip;
import dev.rallish.platform.text.Words;
import java.io.IOException;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * A roster proposed for a repository, based on its file names.
 *
 * @param stack the repository's most common languages
 */
public record TeamProposal(String project, List<String> stack, List<ProposedMember> members) {
  private static final int MAX_FILES = 20_000;
  private static final int MAX_MODULES = 4;
  private static final Map<String, String> LANGUAGES =
      Arrays.stream(
              "java=Java kt=Kotlin scala=Scala go=Go rs=Rust py=Python rb=Ruby php=PHP cs=C# c=C cc=C++ cpp=C++ swift=Swift ex=Elixir ts=TypeScript tsx=TypeScript js=JavaScript mjs=JavaScript jsx=JavaScript vue=Vue svelte=Svelte sh=Shell sql=SQL"
                  .split(" "))
          .map(pair -> pair.split("=", 2))
          .collect(toUnmodifiableMap(pair -> pair[0], pair -> pair[1]));

  /**
   * A proposed member.
   *
   * @param examples words that route a task to this member
   * @param modules the folders that they own
   * @param why why the repository needs this member
   */
  public record ProposedMember(
      String name, String role, String owns, String examples, List<String> modules, String why) {}

  public static TeamProposal of(Path folder, Map<String, String> environment) throws IOException {
    Optional<Repository> repository = Repository.of(folder, environment);
    Path top = repository.map(Repository::top).orElse(folder);
    List<String> files =
        repository.isPresent()
            ? repository
                .get()
                .git()
                .in(top)
                .fields("ls-files", "-z", "--cached", "--others", "--exclude-standard")
            : walk(top);
    return of(String.valueOf(top.getFileName()), files);
  }

  static TeamProposal of(String project, List<String> files) {
    List<String> projectFiles =
        files.stream()
            .filter(
                path ->
                    !path.matches("(?s)(.*/)?(node_modules|vendor|\\.squad|\\.ai-team|\\.git)/.*"))
            .limit(MAX_FILES)
            .toList();
    var byTemplate = new EnumMap<MemberTemplate, List<String>>(MemberTemplate.class);
    projectFiles.forEach(
        path ->
            MemberTemplate.of(path)
                .ifPresent(
                    template ->
                        byTemplate.computeIfAbsent(template, _ -> new ArrayList<>()).add(path)));
    var proposals = new ArrayList<ProposedMember>();
    for (MemberTemplate template : MemberTemplate.values()) {
      List<String> memberFiles = byTemplate.getOrDefault(template, List.of());
      boolean onlyDeveloper =
          template == MemberTemplate.BACKEND && !byTemplate.containsKey(MemberTemplate.FRONTEND);
      if (template.files == null || onlyDeveloper || !memberFiles.isEmpty()) {
        String why =
            memberFiles.isEmpty()
                ? "every team has one"
                : Words.count(memberFiles.size(), "file")
                    + ", such as "
                    + Clip.line(memberFiles.getFirst(), 50);
        proposals.add(
            new ProposedMember(
                template.member,
                template.role,
                template.owns,
                template.examples,
                modules(memberFiles, projectFiles),
                why));
      }
    }
    Stream<String> languages =
        projectFiles.stream()
            .flatMap(
                path ->
                    Stream.ofNullable(LANGUAGES.get(path.substring(path.lastIndexOf('.') + 1))));
    return new TeamProposal(
        project, countsDescending(languages).keySet().stream().limit(3).toList(), proposals);
  }

  /** Returns the top-level folders in which most files belong to this member. */
  private static List<String> modules(List<String> memberFiles, List<String> all) {
    Map<String, Long> sizes = countsDescending(topFolders(all));
    return countsDescending(topFolders(memberFiles)).entrySet().stream()
        .filter(each -> 2 * each.getValue() > sizes.getOrDefault(each.getKey(), 0L))
        .map(Map.Entry::getKey)
        .limit(MAX_MODULES)
        .toList();
  }

  private static Stream<String> topFolders(List<String> files) {
    return files.stream()
        .map(path -> path.substring(0, path.indexOf('/') + 1))
        .filter(top -> top.matches("[\\p{L}\\p{N}_.-]+/"));
  }

  private static Map<String, Long> countsDescending(Stream<String> items) {
    var counts = new LinkedHashMap<String, Long>();
    items.collect(groupingBy(item -> item, TreeMap::new, counting())).entrySet().stream()
        .sorted(Map.Entry.<String, Long>comparingByValue().reversed())
        .forEachOrdered(each -> counts.put(each.getKey(), each.getValue()));
    return counts;
  }

  private static List<String> walk(Path top) throws IOException {
    var files = new ArrayList<String>();
    Files.walkFileTree(
        top,
        Set.of(),
        5,
        new SimpleFileVisitor<>() {
          @Override
          public FileVisitResult visitFile(Path file, BasicFileAttributes attributes) {
            files.add(top.relativize(file).toString());
            return files.size() < MAX_FILES ? FileVisitResult.CONTINUE : FileVisitResult.TERMINATE;
          }

          @Override
          public FileVisitResult visitFileFailed(Path file, IOException e) {
            return FileVisitResult.CONTINUE;
          }
        });
    return files.stream().sorted().toList();
  }
}
