package moa.classifiers.ossl;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.nio.file.Paths;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import moa.classifiers.ossl.ActivityRecognizer.Result;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;

/** On simulated signals. The Python tests hold it to Python's answers on real ones. */
class ActivityRecognizerTest {
  private static final double[][] WALK = rows(Signals.walking(30, 0));
  private static final long BOOT = 123_456_789_000L;

  @Test
  void anyChunkingAndAnySaveGiveTheSameResults() throws IOException {
    String expected = taught().push(WALK).toString();
    Random random = new Random(0);
    ActivityRecognizer recognizer = taught();
    List<Result> found = new ArrayList<>();
    for (int from = 0, to; from < WALK.length; from = to) {
      to = Math.min(from + random.nextInt(600), WALK.length);
      found.addAll(recognizer.push(Arrays.copyOfRange(WALK, from, to)));
      recognizer = ActivityRecognizer.load(new ByteArrayInputStream(bytes(recognizer)), true);
    }
    assertEquals(expected, found.toString());
    assertTrue(share(found, "WALKING") > 0.8);
  }

  @Test
  void aLessonIsSavedAndALaterLabelReplacesIt(@TempDir Path folder) throws IOException {
    taught().save(folder.resolve("mine.model"));
    ActivityRecognizer recognizer = ActivityRecognizer.load(folder.resolve("mine.model"));
    double[][] later = rows(Signals.rocking(30, 0.45, 1));
    assertTrue(share(recognizer.push(later), "r\u00f6wing \"hard\"") > 0.9);
    recognizer.teach("sitting or lying", rows(Signals.rocking(40, 0.45, 0)));
    recognizer.pause(5);
    assertTrue(share(recognizer.push(later), "SITTING_OR_LYING") > 0.9);
  }

  @Test
  void takesUnevenReadingsWithAGapAndAGyroscopeThatStops() {
    ActivityRecognizer recognizer = ActivityRecognizer.builtIn();
    List<Result> found = new ArrayList<>();
    Random random = new Random(0);
    for (int t = 0; t < 3 * WALK.length; t++) {
      long nanos =
          BOOT + t * 20_000_000L + random.nextInt(4_000_000) + (t < 1500 ? 0 : 60_000_000_000L);
      double[] row = WALK[t % WALK.length];
      found.addAll(recognizer.pushAcceleration(nanos, 9.8 * row[0], 9.8 * row[1], 9.8 * row[2]));
      if (t < 2200) {
        found.addAll(recognizer.pushRotation(nanos + 7_000_000, 0, 0, 0));
      }
    }
    found.addAll(recognizer.finish());
    assertTrue(share(found, "WALKING") > 0.8);
    assertTrue(found.stream().noneMatch(result -> result.end() > 30.1 && result.start() < 89.9));
    assertEquals(150, found.get(found.size() - 1).end(), 1.3);
    assertEquals(66, found.size(), 2);
  }

  @Test
  void aSynonymCorrectsAndAMistypedNameGoesWithItsLesson() {
    ActivityRecognizer recognizer = ActivityRecognizer.builtIn();
    List<String> untaught = recognizer.activities();
    recognizer.teach("sittting", WALK);
    recognizer.teach("sitting", WALK);
    assertEquals(untaught, recognizer.activities());
    assertEquals("[2 (SITTING_OR_LYING)]", recognizer.lessons().toString());
    assertRefused("Choose from: 2 (SITTING_OR_LYING)", () -> recognizer.forget("rowing"));
    recognizer.forget("Lying");
    assertEquals(
        ActivityRecognizer.builtIn().push(WALK).toString(), recognizer.push(WALK).toString());
  }

  @Test
  void aFollowedTimelineCoversEverySampleThoughALessonComesMeanwhile() {
    ActivityRecognizer recognizer = ActivityRecognizer.builtIn();
    List<Result> bouts = new ArrayList<>();
    recognizer.follow(bouts::add);
    recognizer.push(WALK);
    recognizer.teach("rowing", rows(Signals.rocking(40, 0.45, 0)));
    recognizer.push(WALK);
    recognizer.pause(10);
    recognizer.push(rows(Signals.rocking(30, 0.45, 1)));
    recognizer.finish();
    assertEquals(
        "[0.00 to 60.00 s: WALKING, 70.00 to 100.00 s: rowing]",
        bouts.toString().replaceAll(" \\(.*?\\)", ""));
  }

  @Test
  void eachSensorsBatchesMayComeInAnyOrder() {
    List<String> found = new ArrayList<>();
    Random random = new Random(0);
    for (int batch : new int[] {1, 250, 1500, 1500, 1500}) {
      ActivityRecognizer recognizer = ActivityRecognizer.builtIn();
      List<Result> results = new ArrayList<>();
      for (int first = 0; first < 3 * WALK.length; first += batch) {
        boolean gyroscopeFirst = random.nextBoolean();
        for (boolean gyroscope : new boolean[] {gyroscopeFirst, !gyroscopeFirst}) {
          for (int t = first; t < first + batch; t++) {
            double[] v = WALK[t % WALK.length];
            long nanos = BOOT + t * 20_000_000L;
            results.addAll(
                gyroscope
                    ? recognizer.pushGyroscope(nanos + 5_000_000, v[2], v[0], v[2])
                    : recognizer.pushAcceleration(nanos, 9.8 * v[0], 9.8 * v[1], 9.8 * v[2]));
          }
        }
      }
      results.addAll(recognizer.finish());
      found.add(results.toString());
    }
    assertEquals(1, found.stream().distinct().count());
  }

  @Test
  void saysThatReadingsComeTooSlowlyAndTakesFasterOnesAfterwards() {
    ActivityRecognizer recognizer = ActivityRecognizer.builtIn();
    recognizer.setHasGyroscope(false);
    assertRefused(
        "'5.0' Hz",
        () ->
            IntStream.range(0, 50)
                .forEach(t -> recognizer.pushAcceleration(t * 200_000_000L, 0, 9.8, 0)));
    int results = 0;
    for (int t = 0; t < 250; t++) {
      results += recognizer.pushAcceleration(BOOT + t * 20_000_000L, 0, 9.8, 0).size();
    }
    assertEquals(1, results);
  }

  @Test
  void badInputIsQuotedAndChangesNothing() throws IOException {
    ActivityRecognizer recognizer = ActivityRecognizer.builtIn();
    recognizer.pushAcceleration(BOOT, 0, 9.8, 0);
    double[][] spoiled = WALK.clone();
    spoiled[900] = new double[] {0, Double.NaN, 0};
    assertRefused("Row 900 is '[0.0, NaN, 0.0]'", () -> recognizer.push(spoiled));
    assertRefused("'[1.0, 2.0]'", () -> recognizer.push(new double[][] {{1, 2}}));
    assertRefused("'null'", () -> recognizer.push(null));
    assertRefused("'-1.0'", () -> recognizer.pause(-1));
    assertRefused("'[900.0, 0.0, 0.0]'", () -> recognizer.pushGyroscope(BOOT, 900, 0, 0));
    assertRefused("'5'", () -> recognizer.pushAcceleration(5, 0, 9.8, 0));
    assertRefused("'199'", () -> recognizer.teach("new", Arrays.copyOf(WALK, 199)));
    assertRefused("' '", () -> recognizer.teach(" ", WALK));
    assertEquals(ActivityRecognizer.builtIn().activities(), recognizer.activities());
    assertEquals(
        ActivityRecognizer.builtIn().push(WALK).toString(), recognizer.push(WALK).toString());
  }

  @Test
  void aDamagedFileAndAnotherMethodsAreRefused() throws IOException {
    byte[] sound = bytes(taught());
    Random random = new Random(0);
    for (int trial = 0; trial < 12; trial++) {
      int at = 100 + random.nextInt(sound.length * 9 / 10);
      byte[] damaged = Arrays.copyOf(sound, trial % 2 == 0 ? sound.length : at + 1);
      damaged[at] ^= 0x10;
      assertRefused(
          "damaged", () -> ActivityRecognizer.load(new ByteArrayInputStream(damaged), false));
    }
    Path stored = Paths.get("../../tests/models/stored");
    assertRefused("'paper'", () -> ActivityRecognizer.load(stored.resolve("format3-paper.model")));
    assertRefused(
        "--save", () -> ActivityRecognizer.load(stored.resolve("format2-everyday.model")));
  }

  @Test
  void runsWithNoClassOfMoas() throws Exception {
    URL[] ours = {ActivityRecognizer.class.getProtectionDomain().getCodeSource().getLocation()};
    try (URLClassLoader alone = new URLClassLoader(ours, null)) {
      Class<?> kind = alone.loadClass(ActivityRecognizer.class.getName());
      Object recognizer = kind.getMethod("builtIn").invoke(null);
      kind.getMethod("teach", String.class, double[][].class).invoke(recognizer, "new", WALK);
      Object results = kind.getMethod("push", double[][].class).invoke(recognizer, (Object) WALK);
      assertTrue(results.toString().contains("s: new"));
    }
  }

  private static void assertRefused(String quoted, Executable call) {
    String message = assertThrows(IllegalArgumentException.class, call).getMessage();
    assertTrue(message.contains(quoted), message);
  }

  private static ActivityRecognizer taught() {
    ActivityRecognizer recognizer = ActivityRecognizer.builtIn();
    recognizer.teach("r\u00f6wing \"hard\"", rows(Signals.rocking(40, 0.45, 0)));
    return recognizer;
  }

  private static byte[] bytes(ActivityRecognizer recognizer) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    recognizer.save(out);
    return out.toByteArray();
  }

  private static double share(List<Result> results, String activity) {
    return results.stream().filter(r -> r.activity().equals(activity)).count()
        / (double) results.size();
  }

  private static double[][] rows(double[] samples) {
    return IntStream.range(0, samples.length / 6)
        .mapToObj(row -> Arrays.copyOfRange(samples, 6 * row, 6 * row + 6))
        .toArray(double[][]::new);
  }
}
