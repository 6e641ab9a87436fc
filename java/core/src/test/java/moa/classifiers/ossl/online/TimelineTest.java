package moa.classifiers.ossl.online;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.Collections;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import moa.classifiers.ossl.arrays.StateArrays;
import org.junit.jupiter.api.Test;

/** The timeline of two activities' online probabilities, with one window for each second. */
class TimelineTest {
  private static final int SECOND = 50;
  private static final double[] FIRST = {0.99, 0.01};
  private static final double[] OTHER = {0.01, 0.99};
  private static final int NO_ANSWER = 2;

  private static final int START = 0;
  private static final int END = 1;
  private static final int ACTIVITY = 2;
  private static final int CONFIDENCE = 3;

  private final Timeline timeline =
      new Timeline(new Smoothing(Collections.emptyMap()), null, null, 2, SECOND, SECOND, 0);
  private final DoubleStream.Builder handedOver = DoubleStream.builder();

  @Test
  void noSamplesGiveNoSpans() {
    assertEquals(0, finish().length);
  }

  @Test
  void aChangeLiesBetweenTheWindowsThatDisagree() {
    add(0, 0, 20, second -> second < 10 ? FIRST : OTHER);
    double[][] spans = finish();
    assertArrayEquals(new double[] {9, 10, 0}, Arrays.copyOf(spans[9], 3));
    assertArrayEquals(new double[] {10, 11, 1}, Arrays.copyOf(spans[10], 3));
  }

  @Test
  void aDoubtfulWindowTakesItsNeighboursActivityWithLessConfidence() {
    add(0, 0, 11, second -> second == 5 ? new double[] {0.3, 0.7} : FIRST);
    double[][] spans = finish();
    assertEquals(0, spans[5][ACTIVITY]);
    assertTrue(spans[5][CONFIDENCE] < spans[2][CONFIDENCE]);
  }

  @Test
  void noSpanCoversAGap() {
    add(0, 0, 5, second -> FIRST);
    add(1, 60, 65, second -> FIRST);
    double[][] spans = finish();
    assertEquals(5, spans[4][END]);
    assertEquals(60, spans[5][START]);
  }

  @Test
  void windowsWithNoVotesHaveNoAnswer() {
    add(0, 0, 10, second -> new double[2]);
    assertArrayEquals(new double[] {5, 6, NO_ANSWER, 0}, finish()[5]);
  }

  @Test
  void aStretchTooShortForAWindowTakesItsNeighboursActivity() {
    add(0, 0, 10, second -> OTHER);
    timeline.add(1, 11 * SECOND, 11 * SECOND + SECOND / 2, new long[0], new double[0]);
    add(2, 12, 20, second -> OTHER);
    assertArrayEquals(new double[] {11, 11.5, 1}, Arrays.copyOf(finish()[10], 3));
  }

  @Test
  void aLongStreamIsHandedOverEarlyInSpansThatTouch() {
    int early = 0;
    for (int from = 0; from < 20_000; from += 1000) {
      early += add(0, from, from + 1000, second -> second / 100 % 2 == 0 ? FIRST : OTHER);
    }
    assertTrue(early > 0);
    double[][] spans = finish();
    assertEquals(20_000, spans.length);
    for (int s = 0; s < spans.length; s++) {
      assertArrayEquals(new double[] {s, s + 1, s / 100 % 2}, Arrays.copyOf(spans[s], 3));
    }
  }

  /** Adds whole seconds, and returns how many spans that settled. */
  private int add(int recording, int from, int to, IntFunction<double[]> votes) {
    long[] starts = LongStream.range(from, to).map(second -> second * SECOND).toArray();
    double[][] online = IntStream.range(from, to).mapToObj(votes).toArray(double[][]::new);
    double[] settled =
        timeline.add(recording, from * SECOND, to * SECOND, starts, StateArrays.flatten(online));
    Arrays.stream(settled).forEach(handedOver);
    return settled.length / 4;
  }

  private double[][] finish() {
    Arrays.stream(timeline.finish()).forEach(handedOver);
    return StateArrays.rows(
        Collections.singletonMap("spans", handedOver.build().toArray()), "spans", 4);
  }
}
