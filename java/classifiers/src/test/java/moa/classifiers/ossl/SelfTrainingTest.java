package moa.classifiers.ossl;

import static moa.classifiers.ossl.ContractTest.assertRefused;
import static moa.classifiers.ossl.Fixtures.HEADER;
import static moa.classifiers.ossl.Fixtures.blobs;
import static moa.classifiers.ossl.Fixtures.create;
import static moa.classifiers.ossl.Fixtures.instance;
import static moa.classifiers.ossl.Fixtures.measurement;
import static moa.classifiers.ossl.Fixtures.trained;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.yahoo.labs.samoa.instances.Instance;
import com.yahoo.labs.samoa.instances.SparseInstance;
import java.util.Arrays;
import moa.classifiers.SemiSupervisedLearner;
import moa.classifiers.ossl.Fixtures.Fixed;
import org.junit.jupiter.api.Test;

class SelfTrainingTest {
  private static Instance unlabelled(double x, double y) {
    return instance(HEADER, x, y, Double.NaN);
  }

  @Test
  void learnsAnUnlabelledInstanceThatItIsSureOf() throws Exception {
    SelfTraining learner = (SelfTraining) trained("ossl.SelfTraining");
    assertInstanceOf(SemiSupervisedLearner.class, learner);
    learner.trainOnInstance(unlabelled(8, 8));
    assertEquals(1, learner.lastOutcome().prediction());
    assertEquals(1, learner.lastOutcome().confidence(), 1e-6);
    assertTrue(learner.lastOutcome().learned());
    assertEquals(
        301, learner.getSubClassifiers()[0].getSubClassifiers()[2].trainingWeightSeenByModel());
  }

  @Test
  void learnsTheSameFromASparseRowAsFromItsDenseTwin() throws Exception {
    SelfTraining dense = (SelfTraining) trained("ossl.SelfTraining -l bayes.NaiveBayes");
    SelfTraining sparse = (SelfTraining) dense.copy();
    for (double[] stored : new double[][] {{8, 8}, {16}, {}}) {
      int[] indices = Arrays.copyOf(new int[] {0, 1}, stored.length);
      Instance row = new SparseInstance(1, stored, indices, 3);
      row.setDataset(HEADER);
      Instance twin = instance(HEADER, Arrays.copyOf(stored, 3));
      assertEquals(dense.adapt(twin).learnedClass(), sparse.adapt(row).learnedClass());
      dense.trainOnInstance(twin);
      sparse.trainOnInstance(row);
      assertArrayEquals(dense.getVotesForInstance(twin), sparse.getVotesForInstance(row));
    }
    Instance between = unlabelled(4, 4);
    assertArrayEquals(dense.getVotesForInstance(between), sparse.getVotesForInstance(between));
  }

  @Test
  void leavesOutADoubtfulOne() throws Exception {
    SelfTraining learner = (SelfTraining) trained("ossl.SelfTraining -l bayes.NaiveBayes");
    assertEquals(Votes.NO_ANSWER, learner.trainOnUnlabeledInstance(unlabelled(4, 4)));
    assertEquals(301, measurement(learner, "windows seen"));
    assertEquals(300, measurement(learner, "windows learned"));
    assertEquals(300, learner.getSubClassifiers()[0].trainingWeightSeenByModel());
  }

  @Test
  void theGateJudgesMembersNotTheirSum() {
    SelfTraining learner =
        new SelfTraining(new ConfidenceEnsemble(new Fixed(1), new Fixed(1), new Fixed(0.9, 0.1)));
    learner.thresholdOption.setValue(0.95);
    assertFalse(learner.adapt(unlabelled(0, 0)).learned());
    learner.gateOption.setChosenLabel("Majority");
    assertTrue(learner.adapt(unlabelled(0, 0)).learned());
  }

  @Test
  void aMemberThatScribblesCannotReachTheCallersInstance() {
    Instance labelled = instance(HEADER, 1, 2, 0);
    SelfTraining learner = new SelfTraining(new Fixed(1));
    learner.trainOnInstance(labelled);
    assertTrue(learner.adapt(labelled).learned());
    assertEquals(1, labelled.value(0));
  }

  @Test
  void pastTheLabelLimitLabelsAreIgnored() throws Exception {
    SelfTraining learner = (SelfTraining) trained("ossl.SelfTraining -n 300");
    learner.trainOnInstance(instance(HEADER, 8, 8, 2));
    assertEquals(1, learner.lastOutcome().learnedClass());
  }

  @Test
  void aLearnerGivenTrainedStaysTrained() throws Exception {
    SelfTraining learner = new SelfTraining();
    learner.learnerOption.setCurrentObject(trained("lazy.kNN"));
    learner.prepareForUse();
    assertTrue(blobs(30, 2).stream().allMatch(learner::correctlyClassifies));
  }

  @Test
  void refusesAThresholdOutsideZeroToOne() {
    assertRefused("1.5", () -> new SelfTraining().thresholdOption.setValue(1.5));
    assertRefused("'NaN'", () -> create("ossl.SelfTraining -t NaN"));
    assertRefused("'-0.1'", () -> Gate.MAJORITY.admit(new double[][] {{1}}, -0.1));
  }
}
