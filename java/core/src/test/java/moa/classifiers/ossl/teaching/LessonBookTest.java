package moa.classifiers.ossl.teaching;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.io.InputStream;
import java.util.Collections;
import java.util.List;
import moa.classifiers.ossl.Lesson;
import moa.classifiers.ossl.Signals;
import moa.classifiers.ossl.recognizer.ModelFile;
import moa.classifiers.ossl.samples.Excerpt;
import moa.classifiers.ossl.samples.Sampling;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** The rules for teaching, naming and forgetting, beside the built-in base. */
class LessonBookTest {
  private static final double[] ROCKING = Signals.rocking(10, 0.7, 1);
  private static final double[] WALKING = Signals.walking(10, 2);

  private static LessonBook empty;
  private static LessonBook rowing;

  @BeforeAll
  static void teachOneLesson() throws IOException {
    try (InputStream in = Lesson.class.getResourceAsStream("everyday.model")) {
      empty = ModelFile.read(in).book();
    }
    rowing = teach(empty, "rowing", ROCKING);
  }

  @Test
  void aNewLabelAddsAnActivityToANewBookOnly() {
    assertEquals(Collections.singletonList("rowing"), newActivities(rowing));
    assertEquals(10, rowing.lessons().get(0).seconds());
    assertTrue(empty.lessons().isEmpty());
  }

  @Test
  void aSynonymCorrectsTheBasesActivity() {
    LessonBook book = teach(empty, " jogging ", WALKING);
    assertEquals("RUNNING", book.lessons().get(0).activity());
    assertEquals(empty.activities(), book.activities());
  }

  @Test
  void aTaughtActivityKeepsItsFirstSpelling() {
    assertEquals("rowing", rowing.nameOf("ROWING"));
  }

  @Test
  void aLabelWithTwoMeaningsIsAnActivityOfItsOwn() {
    assertEquals("stairs", empty.nameOf("stairs"));
  }

  @Test
  void refusesABlankNameAndTheNameOfNoAnswer() {
    assertThrows(IllegalArgumentException.class, () -> empty.nameOf(" \t"));
    assertThrows(IllegalArgumentException.class, () -> empty.nameOf("(no answer)"));
  }

  @Test
  void refusesLessThanAWindow() {
    assertThrows(
        IllegalArgumentException.class, () -> teach(empty, "rowing", Signals.rocking(3, 0.7, 1)));
  }

  @Test
  void labellingTheSameSamplesAgainReplacesTheirLesson() {
    LessonBook book = teach(rowing, "sweeping", ROCKING);
    assertEquals(Collections.singletonList("sweeping"), newActivities(book));
    assertEquals(1, book.lessons().size());
  }

  @Test
  void forgettingOneLessonKeepsTheOthersNumber() {
    LessonBook book = teach(rowing, "marching", WALKING).forget(1);
    assertEquals(Collections.singletonList("marching"), newActivities(book));
    assertEquals(2, book.lessons().get(0).number());
    assertTrue(book.occursIn(WALKING, 0));
    assertFalse(book.occursIn(ROCKING, 0));
  }

  @Test
  void forgettingTheLastLessonLeavesNothingToStore() {
    LessonBook book = rowing.forget("Rowing");
    assertEquals(empty.activities(), book.activities());
    assertTrue(book.arrays().isEmpty());
  }

  @Test
  void forgettingAnUnknownLessonListsTheKnownOnes() {
    String message =
        assertThrows(IllegalArgumentException.class, () -> rowing.forget(7)).getMessage();
    assertEquals("The model has no lesson 7. Choose from: 1 (rowing).", message);
  }

  @Test
  void movingToAnotherBookKeepsTheSamplesAndIgnoresItsLessons() {
    LessonBook moved = rowing.movedTo(teach(empty, "marching", WALKING));
    assertEquals(rowing.activities(), moved.activities());
    assertArrayEquals(rowing.arrays().get("lesson_samples"), moved.arrays().get("lesson_samples"));
  }

  private static LessonBook teach(LessonBook book, String label, double[] samples) {
    int[] stops = {samples.length / Sampling.CHANNELS};
    Excerpt whole = new Excerpt(samples, 0, new String[] {label}, new int[] {0}, stops);
    return book.teach("test", new Excerpt[] {whole});
  }

  private static List<String> newActivities(LessonBook book) {
    return book.activities().subList(empty.activities().size(), book.activities().size());
  }
}
