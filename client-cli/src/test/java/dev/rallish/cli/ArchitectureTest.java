package dev.rallish.cli;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import dev.rallish.jobs.core.JobKind;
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
  void eachGroupUsesOnlyThoseBeforeIt() {
    mayUseOnly("adapters");
    mayUseOnly("contract");
    mayUseOnly("platform", "adapters", "contract");
    mayUseOnly("engine", "adapters", "contract", "platform");
    mayUseOnly("repo", "adapters", "contract", "platform", "engine");
    mayUseOnly("jobs", "adapters", "contract", "platform", "engine", "repo");
    mayUseOnly("reports", "adapters", "contract", "platform", "engine", "repo", "jobs");
    mayUseOnly("api", "adapters", "contract", "platform", "engine", "repo", "jobs", "reports");
  }

  @Test
  void everyClassIsInAGroup() {
    classes()
        .should()
        .resideInAnyPackage(
            ours(
                "adapters",
                "contract",
                "platform",
                "engine",
                "repo",
                "jobs",
                "reports",
                "api",
                "daemon",
                "cli"))
        .check(ALL);
  }

  @Test
  void theRulesUseLittleElse() {
    mayUseOnly("platform.journal", "platform.files");
    mayUseOnly("repo.board.rules", "contract", "platform.text");
    mayUseOnly("engine.scratch", "platform.text");
    mayUseOnly("engine.session", "contract", "engine.scratch", "platform.text");
    mayUseOnly("engine.prompt", "engine.session", "contract", "engine.scratch", "platform.text");
  }

  @Test
  void theOuterLayersStayOutside() {
    noClasses()
        .that()
        .resideOutsideOfPackages(ours("cli"))
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(ours("cli"))
        .check(ALL);
    noClasses()
        .that()
        .resideOutsideOfPackages(ours("api.http", "daemon"))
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
        .resideInAnyPackage(
            ours("engine.session", "engine.scratch", "repo.board.rules", "jobs.core"))
        .or()
        .implement(JobKind.class)
        .or()
        .haveNameMatching(".*\\.(TaskRules|BoardRunState|DispatchJob)")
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
            "dev\\.rallish\\.(engine\\.runner\\..*|platform\\.journal\\..*|jobs\\.(core|runner|boardrun|plan|team)\\..*|repo\\.board\\.(?!TaskDrafts|rules\\.|imports\\.).*|engine\\.store\\.Session.*|engine\\.service\\.(Sessions|SessionHistory)|engine\\.session\\.(Session|Command))")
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
  void noClassNameIsUsedTwice() {
    assertThat(
            ALL.stream()
                .filter(
                    type ->
                        type.isTopLevelClass()
                            && !type.getPackageName().startsWith("dev.rallish.adapters"))
                .map(JavaClass::getSimpleName)
                .filter(name -> !name.equals("package-info")))
        .doesNotHaveDuplicates();
  }

  @Test
  void theBrokerTakesTheTimeFromItsClock() {
    noClasses()
        .that()
        .resideInAnyPackage(ours("engine", "jobs", "reports", "api"))
        .and()
        .haveNameNotMatching(".*\\.Clock.*")
        .should()
        .callMethod(Instant.class, "now")
        .check(ALL);
  }

  @Test
  void namesComeFromTheProduct() {
    classes().should().haveNameNotMatching(".*(Manager|Helper|Utils?|Impl)").check(ALL);
  }
}
