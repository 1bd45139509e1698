package dev.rallish.released;

import static java.util.stream.Collectors.joining;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.io.IOException;
import java.lang.reflect.Executable;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.util.Arrays;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** A program that was compiled against a release must still compile, link and run. */
class ReleasedSignaturesTest {
  private static final Set<String> PUBLIC_PACKAGES =
      Set.of("dev.rallish.contract", "dev.rallish.adapters");

  @Test
  void everyPublicSignatureIsKept() throws IOException {
    Listing.check(
        "signatures.txt",
        new ClassFileImporter()
                .withImportOption(new ImportOption.DoNotIncludeTests())
                .importPackages(PUBLIC_PACKAGES)
                .stream()
                .filter(type -> PUBLIC_PACKAGES.contains(type.getPackageName()))
                .map(JavaClass::reflect)
                .filter(type -> Modifier.isPublic(type.getModifiers()))
                .flatMap(type -> factsOf(type).map(fact -> type.getName() + " " + fact))
                .map(line -> line.replaceAll("dev\\.rallish\\.|java\\.lang\\.", "")));
  }

  private static Stream<String> factsOf(Class<?> type) {
    return Stream.of(
            Stream.of(kindOf(type)),
            Stream.concat(
                    Stream.ofNullable(type.getGenericSuperclass()),
                    Arrays.stream(type.getGenericInterfaces()))
                .map(parent -> "is a " + parent.getTypeName()),
            visible(type.getDeclaredConstructors()).map(each -> "new" + parameters(each)),
            visible(type.getDeclaredMethods()).map(ReleasedSignaturesTest::signature),
            visible(type.getDeclaredFields())
                .map(
                    field ->
                        staticOrNot(field)
                            + field.getName()
                            + ": "
                            + field.getGenericType().getTypeName()))
        .flatMap(Function.identity());
  }

  /** One more abstract method would break every implementation, so all of them share a line. */
  private static String kindOf(Class<?> type) {
    if (!type.isInterface()) {
      return type.isRecord() ? "record" : type.isEnum() ? "enum" : "class";
    }
    return Arrays.stream(type.getMethods())
        .filter(method -> Modifier.isAbstract(method.getModifiers()))
        .map(Method::getName)
        .sorted()
        .collect(joining(", ", "interface that requires [", "]"));
  }

  private static <M extends Member> Stream<M> visible(M[] members) {
    return Arrays.stream(members)
        .filter(member -> !member.isSynthetic())
        .filter(member -> (member.getModifiers() & (Modifier.PUBLIC | Modifier.PROTECTED)) != 0);
  }

  private static String signature(Method method) {
    return staticOrNot(method)
        + method.getName()
        + parameters(method)
        + ": "
        + method.getGenericReturnType().getTypeName();
  }

  private static String staticOrNot(Member member) {
    return Modifier.isStatic(member.getModifiers()) ? "static " : "";
  }

  private static String parameters(Executable executable) {
    Type[] thrown = executable.getGenericExceptionTypes();
    return "("
        + names(executable.getGenericParameterTypes())
        + ")"
        + (thrown.length == 0 ? "" : " throws " + names(thrown));
  }

  private static String names(Type[] types) {
    return Arrays.stream(types).map(Type::getTypeName).collect(joining(", "));
  }
}
