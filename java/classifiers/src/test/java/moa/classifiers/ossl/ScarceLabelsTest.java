package moa.classifiers.ossl;

import static moa.classifiers.ossl.Fixtures.HEADER;
import static moa.classifiers.ossl.Fixtures.blobs;
import static moa.classifiers.ossl.Fixtures.create;
import static moa.classifiers.ossl.Fixtures.header;
import static moa.classifiers.ossl.Fixtures.instance;
import static moa.classifiers.ossl.Fixtures.label;
import static moa.classifiers.ossl.Fixtures.measurement;
import static moa.classifiers.ossl.Fixtures.rows;
import static moa.classifiers.ossl.Fixtures.trained;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.yahoo.labs.samoa.instances.Attribute;
import com.yahoo.labs.samoa.instances.Instance;
import com.yahoo.labs.samoa.instances.InstancesHeader;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import moa.classifiers.Classifier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** {@link AdaptiveEnsemble} and its members, on simulated streams. */
class ScarceLabelsTest {
  private static final String ENSEMBLE = "ossl.AdaptiveEnsemble";
  private static final String WITH_TREND = "ossl.LogisticTracker -q 0.0003 -t 33";
  private static final int START = 200;
  private static final int NEVER = Integer.MAX_VALUE;

  static Stream<String> learners() {
    return Stream.of(
        ENSEMBLE,
        WITH_TREND,
        "ossl.LogisticTracker",
        "ossl.MeanTracker",
        "ossl.PrototypeTracker",
        "ossl.SlidingForest -w 100",
        "ossl.SlidingForest -w 100 -a");
  }

  /** Two classes, four deviations apart, which both move so far along that line in each row. */
  private static List<Instance> drifting(int count, double step) {
    Random random = new Random(1);
    List<Instance> rows = new ArrayList<>();
    for (int row = 0; row < count; row++) {
      int label = random.nextInt(2);
      double x = 4 * label + step * row + random.nextGaussian();
      rows.add(instance(HEADER, x, random.nextGaussian(), label));
    }
    return rows;
  }

  /**
   * After the labelled start, one row in {@code period} gets its label, {@code delay} rows late.
   */
  private static double accuracy(Classifier learner, List<Instance> rows, int period, int delay) {
    rows.subList(0, START).forEach(learner::trainOnInstance);
    int right = 0;
    for (int row = START; row < rows.size(); row++) {
      Instance hidden = rows.get(row).copy();
      hidden.setMissing(hidden.classIndex());
      right +=
          Votes.pick(learner.getVotesForInstance(hidden)) == rows.get(row).classValue() ? 1 : 0;
      boolean labelComes = row % period == 0 && row - delay >= START;
      if (delay > 0 || !labelComes) {
        learner.trainOnInstance(hidden);
      }
      if (labelComes) {
        learner.trainOnInstance(rows.get(row - delay));
      }
    }
    return right / (double) (rows.size() - START);
  }

  private static void assertAbove(double least, double value) {
    assertTrue(value > least, value + " is not above " + least);
  }

  @Test
  void meanTrackerFollowsADriftWithNoLabels() throws Exception {
    List<Instance> rows = drifting(4000, 0.005);
    assertAbove(0.95, accuracy(create("ossl.MeanTracker"), rows, NEVER, 0));
    assertTrue(accuracy(create("ossl.MeanTracker -u 0"), rows, NEVER, 0) < 0.65);
  }

  @Test
  void prototypesFollowClustersThatDrift() throws Exception {
    List<Instance> rows =
        rows("generators.RandomRBFGeneratorDrift -s 0.0005 -n 10 -k 10 -c 5", 4000);
    double still = accuracy(create("ossl.PrototypeTracker -m 0"), rows, NEVER, 0);
    assertAbove(still + 0.2, accuracy(create("ossl.PrototypeTracker"), rows, NEVER, 0));
  }

  @Test
  void theMovingAverageRemovesASharedDriftEvenWhenLabelsAreLate() throws Exception {
    List<Instance> rows = drifting(4000, 0.01);
    assertAbove(0.93, accuracy(create(WITH_TREND), rows, 20, 0));
    assertAbove(0.93, accuracy(create(WITH_TREND), rows, 20, 500));
    assertTrue(accuracy(create("ossl.LogisticTracker"), rows, 20, 500) < 0.7);
  }

  @Test
  void aMovingAverageThatIsNotKeptUpGivesNoOpinionButTheEnsembleStillDoes() throws Exception {
    Classifier tracker = trained(WITH_TREND);
    Classifier ensemble = trained(ENSEMBLE);
    List<Instance> rows = blobs(200, 2);
    rows.forEach(tracker::getVotesForInstance);
    assertEquals(Votes.NO_ANSWER, Votes.pick(tracker.getVotesForInstance(rows.get(0))));
    assertAbove(195, rows.stream().filter(ensemble::correctlyClassifies).count());
  }

  @Test
  void lateLabelsAloneDoNotPassForAMovingAverageThatIsKeptUp() throws Exception {
    Classifier tracker = create(WITH_TREND);
    List<Instance> rows = drifting(300, 0.01);
    for (int row = 5; row < rows.size(); row++) {
      tracker.getVotesForInstance(rows.get(row));
      tracker.trainOnInstance(rows.get(row - 5));
    }
    assertEquals(Votes.NO_ANSWER, Votes.pick(tracker.getVotesForInstance(rows.get(0))));
  }

  @Test
  void aConstantAttributeDoesNotFavourTheCommonestClass() throws Exception {
    Classifier tracker = create("ossl.MeanTracker -s 0.01");
    for (int row = 0; row < 1200; row++) { // Both classes have the same spread, 4 apart.
      int label = row % 30 < 2 ? 1 : 0;
      tracker.trainOnInstance(instance(HEADER, 4 * label + row % 2 * 2 - 1, 7, label));
    }
    double[] votes = tracker.getVotesForInstance(instance(HEADER, 2, 7, 0));
    assertEquals(14, votes[0] / votes[1], 3); // Halfway between them, only the prior decides.
  }

  @ParameterizedTest
  @MethodSource("learners")
  void recoversFromOneEnormousWeight(String name) throws Exception {
    List<Instance> rows = drifting(2000, 0);
    rows.get(100).setWeight(1e300);
    assertAbove(0.9, accuracy(create(name), rows, 10, 0));
  }

  @Test
  void theEnsembleBeatsThePapersOnADriftWithFewLabels() throws Exception {
    List<Instance> rows = drifting(4000, 0.005);
    double paper = accuracy(create("ossl.ConfidenceEnsemble"), rows, 100, 0);
    assertAbove(paper + 0.2, accuracy(create(ENSEMBLE), rows, 100, 0));
  }

  @Test
  void aDelayedLabelScoresTheVotesOfItsOwnTime() throws Exception {
    // The forest fits the late labels better than the tracker does, but predicts far worse.
    Classifier ensemble = create(ENSEMBLE + " -l (ossl.SlidingForest -w 50," + WITH_TREND + ")");
    assertAbove(0.9, accuracy(ensemble, drifting(3000, 0.01), 1, 500));
    assertAbove(0.99, measurement(ensemble, "weight of member 2 (LogisticTracker)"));
  }

  @Test
  void aLabelledStartDoesNotFlatterTheLastLabelAfterAGap() throws Exception {
    Classifier ensemble = create(ENSEMBLE + " -l functions.NoChange,bayes.NaiveBayes");
    Random random = new Random(1);
    for (int row = 0; row < 2000; row++) { // Runs of 50, in classes that overlap.
      int label = row / 50 % 2;
      ensemble.trainOnInstance(instance(HEADER, 2 * label + random.nextGaussian(), 0, label));
    }
    assertAbove(0.9, measurement(ensemble, "weight of member 1 (NoChange)"));
    ensemble.trainOnInstance(instance(HEADER, 0, 0, Double.NaN));
    assertAbove(0.9, measurement(ensemble, "weight of member 2 (NaiveBayes)"));
  }

  @Test
  void aNewUserEvensOutTheWeightsButKeepsTheirOrder() throws Exception {
    Classifier ensemble = create(ENSEMBLE + " -l functions.NoChange,bayes.NaiveBayes");
    accuracy(ensemble, drifting(1001, 0), 11, 0);
    assertAbove(0.999, measurement(ensemble, "weight of member 2 (NaiveBayes)"));
    Batch.beginUser(ensemble);
    assertEquals(0.75, measurement(ensemble, "weight of member 2 (NaiveBayes)"), 0.2);
  }

  @Test
  void theSeedDecidesTheVotesWhetherOrNotItIsCopiedOnTheWay() throws Exception {
    List<Instance> rows = rows("generators.SEAGenerator", 900);
    double[][] votes = new double[3][];
    for (int run = 0; run < votes.length; run++) {
      Classifier ensemble = create(ENSEMBLE, run < 2 ? 1 : 2);
      accuracy(ensemble, rows.subList(0, 450), 10, 30);
      ensemble = run == 1 ? ensemble.copy() : ensemble;
      accuracy(ensemble, rows.subList(450, 899), 10, 30);
      votes[run] = ensemble.getVotesForInstance(rows.get(899));
    }
    assertArrayEquals(votes[0], votes[1]);
    assertNotEquals(votes[0][0], votes[2][0]);
  }

  @Test
  void memoryStopsGrowing() throws Exception {
    Classifier ensemble =
        create(
            ENSEMBLE
                + " -l (ossl.MeanTracker,ossl.PrototypeTracker,ossl.SlidingForest -a -w 99,"
                + WITH_TREND
                + ")");
    List<Instance> rows = rows("generators.SEAGenerator", 15_000);
    accuracy(ensemble, rows.subList(0, 5000), 10, 0);
    int size = Batch.toBytes(ensemble).length;
    accuracy(ensemble, rows.subList(5000, 15_000), 10, 0);
    assertEquals(size, Batch.toBytes(ensemble).length, 0.02 * size);
  }

  @ParameterizedTest
  @MethodSource("learners")
  void learnsAClassThatAppearsLate(String name) throws Exception {
    List<Instance> rows = blobs(1500, 1);
    rows.subList(0, 600).removeIf(row -> row.classValue() == 2);
    Classifier learner = create(name);
    accuracy(learner, rows, 7, 0);
    assertEquals(2, Votes.pick(learner.getVotesForInstance(instance(HEADER, 16, 0, Double.NaN))));
  }

  @ParameterizedTest
  @MethodSource("learners")
  void survivesMissingAndWildValues(String name) throws Exception {
    double[] odd = {Double.NaN, Double.NaN, Double.POSITIVE_INFINITY, -1e300, 1e9};
    for (int seed = 0; seed < 5; seed++) {
      Random random = new Random(seed);
      List<Instance> rows = blobs(900, seed);
      rows.get(0).setMissing(0);
      for (int row = 50; row < rows.size(); row += 1 + random.nextInt(80)) {
        rows.get(row).setValue(random.nextInt(2), odd[random.nextInt(odd.length)]);
      }
      assertAbove(0.9, accuracy(create(name), rows, 10, 0));
    }
  }

  @ParameterizedTest
  @MethodSource("learners")
  void theAttributesUnitsDoNotMatter(String name) throws Exception {
    List<Instance> rescaled = drifting(800, 0.001);
    for (Instance row : rescaled) {
      row.setValue(0, row.value(0) * 1e-12);
      row.setValue(1, row.value(1) * 1e6 + 1e9);
    }
    double plain = accuracy(create(name), drifting(800, 0.001), 10, 0);
    assertEquals(plain, accuracy(create(name), rescaled, 10, 0), 0.01);
  }

  @ParameterizedTest
  @MethodSource("learners")
  void takesHundredsOfAttributes(String name) throws Exception {
    Attribute[] attributes = new Attribute[301];
    Arrays.setAll(attributes, a -> a < 300 ? new Attribute("x" + a) : label());
    InstancesHeader wide = header(attributes);
    Random random = new Random(1);
    List<Instance> rows = new ArrayList<>();
    for (int row = 0; row < 300; row++) {
      int label = random.nextInt(3);
      double[] values = new double[301]; // The first blocks of attributes are only noise.
      Arrays.setAll(
          values, a -> a == 300 ? label : random.nextGaussian() + (a >= 150 ? 2 * label : 0));
      rows.add(instance(wide, values));
    }
    assertAbove(0.8, accuracy(create(name), rows, 10, 0));
  }
}
