package dev.rallish.cli.build;

import java.io.IOException;
import java.lang.classfile.ClassFile;
import java.lang.classfile.ClassFileVersion;
import java.lang.classfile.ClassHierarchyResolver;
import java.lang.classfile.ClassTransform;
import java.lang.classfile.CodeTransform;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import java.util.zip.ZipOutputStream;
import picocli.CommandLine;

/**
 * Copies picocli's classes into a jar, in Java 8's class format. They ship in Java 5's format,
 * which an AOT cache cannot store, so every start would load and verify them again.
 *
 * <p>This is kept because users notice the difference. With picocli's own classes, {@code rallish
 * --help} takes 1.45 times as long: 414 ms of CPU time instead of 285, and 424 ms of wall time
 * instead of 291. Those are medians of 21 alternating runs on a busy 2-core machine with Temurin
 * 25. The two jars differed only in these classes, and each had its own AOT cache, trained on
 * {@code --help}.
 */
public final class CacheablePicocli {
  private static final ClassFile CLASSES =
      ClassFile.of(
          ClassFile.StackMapsOption.GENERATE_STACK_MAPS,
          ClassFile.ClassHierarchyResolverOption.of(
              ClassHierarchyResolver.ofClassLoading(CommandLine.class.getClassLoader())));

  /** The newer format needs stack maps, which are made when a method's code is written again. */
  private static final ClassTransform TO_JAVA_8 =
      ClassTransform.transformingMethodBodies(CodeTransform.ACCEPT_ALL)
          .andThen(
              (copy, part) ->
                  copy.with(
                      part instanceof ClassFileVersion
                          ? ClassFileVersion.of(ClassFile.JAVA_8_VERSION, 0)
                          : part));

  private CacheablePicocli() {}

  /** Takes the path of the jar to write. */
  public static void main(String[] args) throws IOException, URISyntaxException {
    Path original =
        Path.of(CommandLine.class.getProtectionDomain().getCodeSource().getLocation().toURI());
    try (var in = new ZipInputStream(Files.newInputStream(original));
        var out = new ZipOutputStream(Files.newOutputStream(Path.of(args[0])))) {
      for (ZipEntry entry = in.getNextEntry(); entry != null; entry = in.getNextEntry()) {
        if (entry.getName().matches("picocli/.*\\.class")) {
          var copy = new ZipEntry(entry.getName());
          copy.setTimeLocal(entry.getTimeLocal());
          out.putNextEntry(copy);
          out.write(CLASSES.transformClass(CLASSES.parse(in.readAllBytes()), TO_JAVA_8));
        }
      }
    }
  }
}
