package org.example;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.yahoo.labs.samoa.instances.Instance;
import moa.classifiers.Classifier;
import moa.classifiers.bayes.NaiveBayes;
import moa.classifiers.ossl.ResidualAdapter;
import moa.classifiers.ossl.SelfTraining;
import moa.classifiers.ossl.VotingEnsemble;
import moa.core.Measurement;
import moa.options.ClassOption;
import moa.streams.generators.SEAGenerator;
import org.junit.jupiter.api.Test;

/** Extends our classes as a developer would, from another package. */
class ExtendingTest {
  private final SEAGenerator stream = new SEAGenerator();

  /** Always votes for the second class, on a scale of its own. */
  public static class SecondClass extends VotingEnsemble {
    private static final long serialVersionUID = 1L;

    @Override
    protected double[] vote(double[][] memberVotes) {
      return new double[] {100, 100 * memberVotes.length};
    }
  }

  /** Learns every instance as the class whose index is the number of members less one. */
  public static class CountsMembers extends SelfTraining {
    private static final long serialVersionUID = 1L;

    @Override
    protected int pseudoLabel(double[][] memberVotes) {
      return memberVotes.length - 1;
    }
  }

  ExtendingTest() {
    stream.prepareForUse();
  }

  private Instance next() {
    return stream.nextInstance().getData();
  }

  private Classifier trained(String cli) throws Exception {
    Classifier learner = (Classifier) ClassOption.cliStringToObject(cli, Classifier.class, null);
    learner.prepareForUse();
    for (int i = 0; i < 50; i++) {
      learner.trainOnInstance(next());
    }
    return learner;
  }

  @Test
  void aVotingRuleIsNamedOnTheCommandLine() throws Exception {
    Classifier ensemble = trained(SecondClass.class.getName() + " -l bayes.NaiveBayes,lazy.kNN");
    assertArrayEquals(new double[] {100, 200}, ensemble.copy().getVotesForInstance(next()));
    assertTrue(ensemble.toString().contains("SecondClass vote of"));
  }

  @Test
  @SuppressWarnings("serial")
  void aNegativeVoteIsRefused() {
    Classifier logarithms =
        new VotingEnsemble() {
          @Override
          protected double[] vote(double[][] memberVotes) {
            return new double[] {-3, -1};
          }
        };
    logarithms.prepareForUse();
    assertThrows(IllegalStateException.class, () -> logarithms.getVotesForInstance(next()));
  }

  @Test
  void selfTrainingUsesThatRuleAndKeepsItsConfidenceAShare() throws Exception {
    SelfTraining learner = new SelfTraining(trained(SecondClass.class.getName()));
    assertEquals(0.75, learner.adapt(next()).confidence());
  }

  @Test
  void aGateIsNamedOnTheCommandLineAndItsPseudoLabelsAreCounted() throws Exception {
    SelfTraining learner =
        (SelfTraining) trained(CountsMembers.class.getName() + " -l bayes.NaiveBayes");
    assertEquals(0, learner.adapt(next()).learnedClass());
    Measurement[] counts = learner.getModelMeasurements();
    assertEquals(50, Measurement.getMeasurementNamed("labels learned", counts).getValue());
    assertEquals(1, Measurement.getMeasurementNamed("pseudo-labels learned", counts).getValue());
  }

  @Test
  void aPseudoLabelThatIsNoClassIsRefused() throws Exception {
    SelfTraining learner = (SelfTraining) trained(CountsMembers.class.getName());
    Exception error = assertThrows(IllegalStateException.class, () -> learner.adapt(next()));
    assertTrue(error.getMessage().contains("'2'"));
  }

  @Test
  void theAdapterWrapsAClassifierThatExists() throws Exception {
    NaiveBayes bayes = (NaiveBayes) trained("bayes.NaiveBayes");
    ResidualAdapter adapter = new ResidualAdapter(bayes);
    adapter.prepareForUse();
    adapter.freeze();
    Instance instance = next();
    double[] votes = bayes.getVotesForInstance(instance);
    assertEquals(votes[0] / (votes[0] + votes[1]), adapter.getVotesForInstance(instance)[0]);
    adapter.trainOnInstance(instance);
    assertEquals(bayes, adapter.getSubClassifiers()[0]);
    assertEquals(50, bayes.trainingWeightSeenByModel());
  }
}
