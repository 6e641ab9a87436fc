package moa.classifiers.ossl;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.Paths;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** A package uses only those before it in one order, so there can be no circle of imports. */
class PackageOrderTest {
  /**
   * {@link Votes} and {@link Lesson} are public API, and so are in the top package. They use no
   * other class of the project, and count as a layer below all packages.
   */
  private static final List<String> VALUES = Arrays.asList("Votes", "Lesson");

  private static final List<String> ORDER =
      Arrays.asList(
          "values arrays samples adaptation online everyday teaching recognizer members fast ossl users tasks"
              .split(" "));

  private static final Pattern COMMENT = Pattern.compile("(?s)/\\*.*?\\*/|//[^\n]*");
  private static final Pattern USE =
      Pattern.compile("moa\\.classifiers\\.ossl\\.(?:([a-z]+)\\.)?([A-Z*]\\w*)");

  /** A subclass that only keeps the released name of a class that has moved. */
  private static final Pattern FORWARDER =
      Pattern.compile("@Deprecated\\s+public [a-z ]+ (\\w+)\\s+extends moa\\.[a-z.]+\\1 ");

  @Test
  void everyPackageUsesOnlyEarlierOnes() throws IOException {
    List<String> wrong = new ArrayList<>();
    for (Path source : sources()) {
      String code = code(source);
      if (FORWARDER.matcher(code).find()) {
        continue;
      }
      int own = layer(source.getParent().getFileName().toString(), name(source));
      for (Matcher use = USE.matcher(code); use.find(); ) {
        if (layer(use.group(1) == null ? "ossl" : use.group(1), use.group(2)) > own) {
          wrong.add(name(source) + " uses " + use.group());
        }
      }
    }
    assertEquals(Collections.emptyList(), wrong);
  }

  /** They would need no import to use a class of their own package. */
  @Test
  void theValuesUseNoOtherClass() throws IOException {
    List<Path> sources = sources();
    for (String value : VALUES) {
      String code = code(Paths.get("../core/src/main/java/moa/classifiers/ossl", value + ".java"));
      List<String> words = Arrays.asList(code.split("\\W+"));
      Stream<String> used = sources.stream().map(PackageOrderTest::name).filter(words::contains);
      assertEquals(Collections.singletonList(value), used.collect(Collectors.toList()));
    }
  }

  private static int layer(String packageName, String className) {
    assertTrue(ORDER.contains(packageName), "Give '" + packageName + "' a place in ORDER.");
    boolean value = packageName.equals("ossl") && VALUES.contains(className);
    return ORDER.indexOf(value ? "values" : packageName);
  }

  private static List<Path> sources() throws IOException {
    List<Path> sources = new ArrayList<>();
    for (String module : Arrays.asList("core", "classifiers")) {
      try (Stream<Path> paths = Files.walk(Paths.get("..", module, "src", "main", "java"))) {
        paths.filter(path -> path.toString().endsWith(".java")).forEach(sources::add);
      }
    }
    return sources;
  }

  private static String name(Path source) {
    return source.getFileName().toString().replace(".java", "");
  }

  private static String code(Path source) throws IOException {
    String text = new String(Files.readAllBytes(source), StandardCharsets.UTF_8);
    return COMMENT.matcher(text).replaceAll("");
  }
}
