package dev.rallish.cli;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.time.Instant;
import java.util.Arrays;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final JavaClasses ALL =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("dev.rallish");

  private static String[] ours(String... names) {
    return Arrays.stream(names).map(name -> "dev.rallish." + name + "..").toArray(String[]::new);
  }

  private static void mayUseOnly(String name, String... others) {
    String allowed =
        String.join("|", Stream.concat(Stream.of(name), Arrays.stream(others)).toList());
    noClasses()
        .that()
        .resideInAnyPackage(ours(name))
        .should()
        .dependOnClassesThat()
        .haveNameMatching("dev\\.rallish\\.(?!(" + allowed + ")\\.).*")
        .check(ALL);
  }

  @Test
  void packagesHaveNoCycles() {
    slices().matching("dev.rallish.(**)").should().beFreeOfCycles().check(ALL);
  }

  @Test
  void arrowsPointOneWay() {
    mayUseOnly("adapters");
    mayUseOnly("contract");
    mayUseOnly("journal");
    mayUseOnly("board", "contract", "text");
    mayUseOnly("scratch", "text");
    mayUseOnly("session", "contract", "scratch", "text");
    mayUseOnly("prompt", "session", "contract", "scratch", "text");
    noClasses()
        .that()
        .resideOutsideOfPackages(ours("cli"))
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(ours("cli"))
        .check(ALL);
    noClasses()
        .that()
        .resideOutsideOfPackages(ours("http", "daemon"))
        .should()
        .dependOnClassesThat()
        .resideInAPackage("io.helidon..")
        .check(ALL);
    noClasses()
        .that()
        .resideOutsideOfPackages(ours("adapters", "daemon"))
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(ours("adapters.claude", "adapters.codex"))
        .check(ALL);
  }

  @Test
  void theCoreIsPure() {
    noClasses()
        .that()
        .resideInAnyPackage(ours("session", "scratch", "board"))
        .should()
        .dependOnClassesThat()
        .haveNameMatching(
            "java\\.(io\\.(?!Serializable).*|nio\\.file.*|net.*|util\\.(concurrent.*|Random)|lang\\.(System|Thread|Process.*)|time\\.Clock)")
        .orShould()
        .callMethod(Instant.class, "now")
        .check(ALL);
  }

  @Test
  void commandsReachSessionsThroughTheRoutesAlone() {
    noClasses()
        .that()
        .resideInAnyPackage(ours("cli"))
        .should()
        .dependOnClassesThat()
        .haveNameMatching(
            "dev\\.rallish\\.(runner\\..*|journal\\..*|drain\\..*|tasks\\.(?!Drafts).*|store\\.Session.*|service\\.(Sessions|History)|session\\.(Session|Command))")
        .check(ALL);
  }

  @Test
  void onlyMainTouchesTheRealStreamsAndEnvironment() {
    noClasses()
        .that()
        .doNotHaveSimpleName("Main")
        .and()
        .doNotHaveSimpleName("Front")
        .should()
        .accessField(System.class, "out")
        .orShould()
        .accessField(System.class, "err")
        .orShould()
        .accessField(System.class, "in")
        .orShould()
        .callMethod(System.class, "getenv")
        .orShould()
        .callMethod(System.class, "getenv", String.class)
        .orShould()
        .callMethod(System.class, "exit", int.class)
        .check(ALL);
  }

  @Test
  void theFrontUsesTheJdkAlone() {
    classes()
        .that()
        .resideInAnyPackage(ours("cli.front"))
        .should()
        .onlyDependOnClassesThat()
        .resideInAnyPackage(
            "java..", "jdk.net", "org.jspecify.annotations", "dev.rallish.cli.front")
        .check(ALL);
  }

  @Test
  void namesComeFromTheProduct() {
    classes().should().haveNameNotMatching(".*(Manager|Helper|Utils?|Impl)").check(ALL);
  }
}
