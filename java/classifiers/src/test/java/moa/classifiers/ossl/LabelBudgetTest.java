package moa.classifiers.ossl;

import static moa.classifiers.ossl.Fixtures.blobs;
import static moa.classifiers.ossl.Fixtures.create;
import static moa.classifiers.ossl.Fixtures.measurement;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;

import com.yahoo.labs.samoa.instances.Instance;
import java.util.ArrayList;
import java.util.List;
import moa.classifiers.Classifier;
import org.junit.jupiter.api.Test;

class LabelBudgetTest {
  @Test
  void givesTheFirstLabelsAndThenAShare() throws Exception {
    Classifier budget = create("ossl.LabelBudget -l bayes.NaiveBayes -n 100 -p 0.1");
    Classifier inner = budget.getSubClassifiers()[0];
    blobs(100, 1).forEach(budget::trainOnInstance);
    assertEquals(100, inner.trainingWeightSeenByModel());
    blobs(10_000, 2).forEach(budget::trainOnInstance);
    double given = inner.trainingWeightSeenByModel();
    assertEquals(1100, given, 90); // Three standard deviations.
    assertEquals(given, measurement(budget, "labels learned"));
    assertEquals(10_100 - given, measurement(budget, "labels withheld"));
  }

  @Test
  void aSemiSupervisedLearnerGetsTheOtherInstancesWithoutTheirLabels() throws Exception {
    Classifier told = create("ossl.LabelBudget -l ossl.MeanTracker -n 60 -p 0");
    Classifier misled = create("ossl.LabelBudget -l ossl.MeanTracker -n 60 -p 0");
    blobs(60, 1).forEach(told::trainOnInstance);
    blobs(60, 1).forEach(misled::trainOnInstance);
    for (Instance instance : blobs(200, 2)) {
      double[] votes = told.getVotesForInstance(instance);
      told.trainOnInstance(instance);
      instance.setClassValue((instance.classValue() + 1) % 3);
      assertArrayEquals(votes, misled.getVotesForInstance(instance));
      misled.trainOnInstance(instance);
    }
    assertEquals(60, measurement(told.getSubClassifiers()[0], "labels learned"));
    assertEquals(200, measurement(told.getSubClassifiers()[0], "pseudo-labels learned"));
  }

  @Test
  void theSeedAloneChoosesTheLabels() throws Exception {
    assertEquals(labelsGiven("bayes.NaiveBayes", 3), labelsGiven("ossl.SlidingForest", 3));
    assertNotEquals(labelsGiven("bayes.NaiveBayes", 3), labelsGiven("bayes.NaiveBayes", 4));
  }

  @Test
  void refusesAShareThatIsNoNumber() {
    ContractTest.assertRefused("'NaN'", () -> create("ossl.LabelBudget -p NaN"));
  }

  private static List<Double> labelsGiven(String learner, int seed) throws Exception {
    Classifier budget = create("ossl.LabelBudget -n 0 -p 0.3 -l " + learner, seed);
    List<Double> counts = new ArrayList<>();
    for (Instance instance : blobs(100, 1)) {
      budget.trainOnInstance(instance);
      counts.add(budget.getSubClassifiers()[0].trainingWeightSeenByModel());
    }
    return counts;
  }
}
