package moa.classifiers.ossl;

import com.yahoo.labs.samoa.instances.Instance;
import moa.classifiers.SemiSupervisedLearner;

/** A classifier that also learns from instances whose class is missing. */
public abstract class AdaptiveClassifier extends CheckedClassifier
    implements SemiSupervisedLearner {
  private static final long serialVersionUID = 1L;

  Outcome last = Outcome.NOTHING;

  AdaptiveClassifier() {}

  /** Moves on to a private, unlabelled copy of an instance, and returns class probabilities. */
  abstract double[] predict(Instance unlabelled);

  /**
   * Offers the instance that was just predicted for self-training.
   *
   * @param answer the class that was given for it in the end
   * @param overruled whether that is another class than this classifier predicted
   * @return the pseudo-label that was learned at this step, or {@link Votes#NO_ANSWER}
   */
  abstract int learn(Instance unlabelled, int answer, boolean overruled);

  /** A subclass whose {@link #predict} could read or change the instance overrides this. */
  @Override
  double[] votes(Instance instance) {
    double[] votes = countIfAbstaining(predict(instance));
    last = Outcome.of(votes, 1, Votes.NO_ANSWER);
    return votes;
  }

  /** Does as {@link #predict} does, but does not move on if a vote has already done so. */
  double[] predictAfterVote(Instance unlabelled) {
    return predict(unlabelled);
  }

  /**
   * Takes one prequential step: predicts, then learns if it is sure enough.
   *
   * @param instance not changed; its class, if it has one, is hidden from the learner
   * @return what happened
   */
  public final Outcome adapt(Instance instance) {
    Instance unlabelled = Learners.withoutLabel(checked(instance));
    double[] probabilities = predictAfterVote(unlabelled);
    int learned =
        unlabelled.weight() > 0
            ? learn(unlabelled, Votes.pick(probabilities), false)
            : Votes.NO_ANSWER;
    last = Outcome.of(probabilities, 1, learned);
    countUnlabelled(last.learned());
    return last;
  }

  /** Returns what happened to the instance most recently voted on or trained on. */
  public final Outcome lastOutcome() {
    return last;
  }

  @Override
  public final void trainOnInstance(Instance given) {
    Instance instance = checked(given);
    if (instance.classIsMissing() || ignoresLabels()) {
      adapt(instance);
    } else {
      super.trainOnInstance(instance);
      int label = instance.weight() > 0 ? (int) instance.classValue() : Votes.NO_ANSWER;
      last = new Outcome(Votes.NO_ANSWER, 0, label);
    }
  }

  boolean ignoresLabels() {
    return false;
  }

  // SemiSupervisedLearner is empty in MOA 2024.07.0 and has the next two methods in CapyMOA's
  // build. They carry no @Override so that this compiles against both.

  /**
   * Does the same as {@link #adapt}.
   *
   * @param instance not changed
   * @return the class that it was learned as, or {@link Votes#NO_ANSWER}
   */
  public final int trainOnUnlabeledInstance(Instance instance) {
    return adapt(instance).learnedClass();
  }

  /** Does nothing: no warm-up is needed. */
  public final void addInitialWarmupTrainingInstances() {}
}
