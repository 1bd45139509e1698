package dev.rallish.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import dev.rallish.adapters.process.Answer;
import dev.rallish.adapters.process.Executables;
import dev.rallish.adapters.process.Launcher;
import dev.rallish.platform.files.AtomicFiles;
import dev.rallish.platform.files.FileMutex;
import dev.rallish.platform.git.Commits;
import dev.rallish.platform.git.Git;
import dev.rallish.platform.git.Merge;
import dev.rallish.platform.git.WorktreeLock;
import dev.rallish.platform.git.Worktrees;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.lang.classfile.ClassFile;
import java.lang.classfile.constantpool.StringEntry;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Some things are done by one class only, so that a fix there reaches every caller. */
class SingleImplementationTest {
  private static final JavaClasses ALL =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("dev.rallish");

  enum Responsibility {
    REPLACING_A_FILE(AtomicFiles.class),
    LOCKING_A_FILE(FileMutex.class),
    STARTING_GIT(Git.class),
    CHANGING_WORKTREES(Worktrees.class),
    PLACING_WORKTREES(Worktrees.class),
    COMMITTING(Commits.class),
    MERGING(Merge.class);

    private final Class<?> owner;

    Responsibility(Class<?> owner) {
      this.owner = owner;
    }

    boolean isDoneBy(JavaClass type) {
      return switch (this) {
        case REPLACING_A_FILE ->
            calls(type, Files.class, "move") || calls(type, File.class, "renameTo");
        case LOCKING_A_FILE ->
            type.getMethodCallsFromSelf().stream()
                .anyMatch(
                    call -> call.getTarget().getRawReturnType().isEquivalentTo(FileLock.class));
        case STARTING_GIT -> startsPrograms(type) && hasText(type, "(.*/)?git");
        case CHANGING_WORKTREES -> uses(type, Git.class) && hasText(type, "worktree");
        case PLACING_WORKTREES -> hasText(type, "\\S*\\.worktrees\\S*");
        case COMMITTING -> uses(type, Git.class) && hasText(type, "commit|commit-tree");
        case MERGING -> uses(type, Git.class) && hasText(type, "merge");
      };
    }
  }

  @ParameterizedTest
  @EnumSource
  void oneClassDoesIt(Responsibility responsibility) {
    assertThat(classesThat(responsibility::isDoneBy))
        .as("Call %s instead of doing this again", responsibility.owner.getSimpleName())
        .containsExactly(responsibility.owner.getName());
  }

  @ParameterizedTest
  @EnumSource
  void aSecondClassWouldBeFound(Responsibility responsibility) {
    assertThat(
            responsibility.isDoneBy(
                new ClassFileImporter().importClass(DoesEverythingItself.class)))
        .isTrue();
  }

  @Test
  void everyFetchIntoTheUsersRepositoryTakesTheWorktreeLock() {
    assertThat(
            classesThat(
                type ->
                    uses(type, Git.class)
                        && hasText(type, "fetch")
                        && !calls(type, WorktreeLock.class, "fetch")))
        .as("It fetches into a temporary repository, which has no worktrees")
        .containsExactly("dev.rallish.repo.team.sharing.GitRemote");
  }

  private static List<String> classesThat(Predicate<JavaClass> condition) {
    return ALL.stream()
        .filter(condition)
        .map(type -> type.getName().replaceFirst("\\$.*", ""))
        .distinct()
        .toList();
  }

  private static boolean startsPrograms(JavaClass type) {
    return calls(type, Answer.class, "of")
        || Stream.of(ProcessBuilder.class, Runtime.class, Launcher.class, Executables.class)
            .anyMatch(other -> uses(type, other));
  }

  private static boolean uses(JavaClass type, Class<?> other) {
    return type.getAccessesFromSelf().stream()
        .anyMatch(access -> access.getTargetOwner().isEquivalentTo(other));
  }

  private static boolean calls(JavaClass type, Class<?> owner, String method) {
    return type.getAccessesFromSelf().stream()
        .anyMatch(
            access ->
                access.getTargetOwner().isEquivalentTo(owner) && access.getName().equals(method));
  }

  /** ArchUnit does not read string literals, so this looks into the class file. */
  private static boolean hasText(JavaClass type, String pattern) {
    try (InputStream in = type.getSource().orElseThrow().getUri().toURL().openStream()) {
      return StreamSupport.stream(
              ClassFile.of().parse(in.readAllBytes()).constantPool().spliterator(), false)
          .anyMatch(
              entry -> entry instanceof StringEntry text && text.stringValue().matches(pattern));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** It is only read, never run. */
  static final class DoesEverythingItself {
    private DoesEverythingItself() {}

    static Process run(Git git, Path file, FileChannel channel) throws IOException {
      try (FileLock _ = channel.lock()) {
        Files.move(file, file.resolve(".worktrees"), StandardCopyOption.ATOMIC_MOVE);
      }
      git.run("worktree", "commit-tree", "merge");
      return new ProcessBuilder("git", "status").start();
    }
  }
}
