package moa.classifiers.ossl.adaptation;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import moa.classifiers.ossl.Votes;
import org.junit.jupiter.api.Test;

/** The adapter on a line, beside a classifier that always prefers the first of two classes. */
class AdapterTest {
  private static final double[] VOTES = {0.9, 0.1};
  private static final List<Example> NONE = Collections.emptyList();

  private static final class Line implements Metric {
    private static final long serialVersionUID = 1L;

    @Override
    public float[] embed(float[] features, float[] votes) {
      return features;
    }

    @Override
    public double anchorWeight(float[] features) {
      return 1;
    }
  }

  @Test
  void confirmingTheClassifierNeedsNoCorrection() {
    assertNull(fit(taught(0, 0, 0.1, 0.2), NONE));
  }

  @Test
  void aLabelCorrectsItsNeighbours() {
    double[] corrected = fit(taught(1, 0, 0.1, 0.2), NONE).apply(at(0.15), VOTES);
    assertEquals(1, Votes.pick(corrected));
    assertEquals(1, corrected[0] + corrected[1], 1e-12);
  }

  @Test
  void farFromEveryLabelTheVotesStand() {
    assertArrayEquals(VOTES, fit(taught(1, 0, 0.1, 0.2), NONE).apply(at(5), VOTES));
  }

  @Test
  void unlabelledExamplesKeepALabelFromSpreading() {
    List<Example> anchors = Collections.nCopies(20, new Example(at(1), VOTES));
    double free = fit(taught(1, 0, 0.1, 0.2), NONE).apply(at(1), VOTES)[1];
    Correction held = fit(taught(1, 0, 0.1, 0.2), anchors);
    assertTrue(held.apply(at(1), VOTES)[1] < free - 0.1);
    assertEquals(1, Votes.pick(held.apply(at(0), VOTES)));
  }

  @Test
  void itIsFittedAgainOnlyAfterANewLabel() {
    Adapter adapter = taught(1, 0);
    Correction first = fit(adapter, NONE);
    assertSame(first, fit(adapter, NONE));
    adapter.add(new Example(at(10), VOTES, 1, 1));
    assertEquals(1, Votes.pick(fit(adapter, NONE).apply(at(10), VOTES)));
  }

  @Test
  void whenFullTheLargestClassLosesItsOldestLabel() {
    Adapter adapter = new Adapter(settings(), 3);
    adapter.add(new Example(at(-10), new double[] {0.1, 0.9}, 0, 0));
    for (int n = 1; n <= 3; n++) {
      adapter.add(new Example(at(10 * n), VOTES, 1, n));
    }
    Correction correction = fit(adapter, NONE);
    assertEquals(3, adapter.size());
    assertEquals(0, Votes.pick(correction.apply(at(-10), new double[] {0.1, 0.9})));
    assertArrayEquals(VOTES, correction.apply(at(10), VOTES));
    assertEquals(1, Votes.pick(correction.apply(at(20), VOTES)));
  }

  @Test
  void anExportedCorrectionGivesTheSameVotes() {
    Correction fitted = fit(taught(1, 0), NONE);
    Correction read = Correction.of(new double[][] {fitted.export()}, 2, new Line(), settings());
    assertArrayEquals(fitted.apply(at(0.3), VOTES), read.apply(at(0.3), VOTES));
  }

  @Test
  void refusesACentreWithNoWidth() {
    double[][] rows = {fit(taught(1, 0), NONE).export()};
    rows[0][0] = 0;
    assertThrows(
        IllegalArgumentException.class, () -> Correction.of(rows, 2, new Line(), settings()));
  }

  @Test
  void choosesTheNearestAnchorsOfEachPredictedClass() {
    Example near = new Example(at(1), VOTES);
    Example far = new Example(at(2), VOTES);
    Example other = new Example(at(3), new double[] {0, 1});
    List<Example> labelled = Collections.singletonList(new Example(at(0), VOTES, 1, 0));
    assertEquals(
        Arrays.asList(near, other),
        Adapter.nearest(labelled, Arrays.asList(other, far, near), 1, new Line()));
  }

  private static Adapter taught(int label, double... places) {
    Adapter adapter = new Adapter(settings(), 100);
    for (int n = 0; n < places.length; n++) {
      adapter.add(new Example(at(places[n]), VOTES, label, n));
    }
    return adapter;
  }

  private static Correction fit(Adapter adapter, List<Example> own) {
    return adapter.correction(2, Line::new, () -> own, NONE);
  }

  private static float[] at(double place) {
    return new float[] {(float) place};
  }

  private static Settings settings() {
    Settings settings = new Settings();
    settings.floor = 0.001;
    settings.ridge = 0.05;
    settings.confirming = 0.8;
    settings.target = 0.95;
    return settings;
  }
}
