package moa.classifiers.ossl;

import com.github.javacliparser.FloatOption;
import com.github.javacliparser.IntOption;
import com.yahoo.labs.samoa.instances.Instance;
import java.util.Random;
import moa.classifiers.Classifier;
import moa.classifiers.SemiSupervisedLearner;
import moa.core.Measurement;
import moa.options.ClassOption;

/**
 * Withholds labels from the classifier inside it, so that MOA's ordinary tasks can measure how that
 * classifier does when labels are scarce.
 *
 * <pre>{@code
 * EvaluatePrequential -l (ossl.LabelBudget -l ossl.AdaptiveEnsemble -n 1000 -p 0.05) -i 20000
 * }</pre>
 *
 * <p>The classifier gets the first {@code -n} labels, and each later label with the probability
 * {@code -p}. A {@link SemiSupervisedLearner} gets the other instances without their labels, and
 * any other classifier does not get them at all. The seed alone decides which labels are given, so
 * classifiers that are compared under one seed get the same labels.
 */
public final class LabelBudget extends CheckedClassifier implements SemiSupervisedLearner {
  private static final long serialVersionUID = 1L;

  /** The classifier to measure. One that is given trained, as by {@code file:}, stays trained. */
  public ClassOption learnerOption =
      new ClassOption(
          "learner", 'l', "The classifier to measure.", Classifier.class, "ossl.AdaptiveEnsemble");

  /** The share of the later labels that the classifier gets. */
  public FloatOption shareOption =
      new FloatOption("share", 'p', "The probability that a later label is given.", 0.05, 0, 1);

  /** The length of the labelled start. */
  public IntOption firstLabelsOption =
      new IntOption(
          "firstLabels",
          'n',
          "How many of the first labels are all given.",
          1000,
          0,
          Integer.MAX_VALUE);

  private Classifier learner;
  private Random lot;
  private long given;
  private long withheld;

  /** Creates a budget whose classifier comes from its options. */
  public LabelBudget() {}

  @Override
  boolean isPrepared() {
    return learner != null;
  }

  @Override
  void reset() {
    Learners.requireNumbers(shareOption);
    learner = Learners.build(learnerOption, randomSeed);
    // The stream and the classifier often have this seed too, and must not draw the same numbers.
    lot = new Random(new Random(randomSeed).nextLong());
    given = 0;
    withheld = 0;
  }

  @Override
  double[] votes(Instance instance) {
    return countIfAbstaining(learner.getVotesForInstance(Learners.withoutLabel(instance)));
  }

  @Override
  public void trainOnInstance(Instance offered) {
    Instance instance = checked(offered);
    if (instance.classIsMissing()) {
      trainOnUnlabeledInstance(instance);
    } else if (given < firstLabelsOption.getValue() || lot.nextDouble() < shareOption.getValue()) {
      super.trainOnInstance(instance);
    } else {
      withheld++;
      trainOnUnlabeledInstance(instance);
    }
  }

  @Override
  public void trainOnInstanceImpl(Instance instance) {
    given++;
    learner.trainOnInstance(instance.copy());
  }

  // The next two methods are in SemiSupervisedLearner only in CapyMOA's build of MOA.

  /**
   * Passes an instance on without its label, if the classifier is semi-supervised.
   *
   * @param instance not changed
   * @return the class that it was learned as, or {@link Votes#NO_ANSWER}
   */
  public int trainOnUnlabeledInstance(Instance instance) {
    int pseudoLabel = Learners.offerUnlabelled(learner, Learners.withoutLabel(checked(instance)));
    countUnlabelled(pseudoLabel != Votes.NO_ANSWER);
    return pseudoLabel;
  }

  /** Does nothing: no warm-up is needed. */
  public void addInitialWarmupTrainingInstances() {}

  @Override
  Measurement[] ownMeasurements() {
    return new Measurement[] {new Measurement("labels withheld", withheld)};
  }

  @Override
  public Classifier[] getSubClassifiers() {
    return learner == null ? new Classifier[0] : new Classifier[] {learner};
  }

  @Override
  public boolean isRandomizable() {
    return true;
  }

  @Override
  public String getPurposeString() {
    return "Gives a classifier the first labels and then only a share of them, to measure how it"
        + " does when labels are scarce.";
  }

  @Override
  public void getModelDescription(StringBuilder out, int indent) {
    describeAroundParts(out, indent, given + " of " + (given + withheld) + " labels for:");
  }
}
