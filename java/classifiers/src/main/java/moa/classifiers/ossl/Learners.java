package moa.classifiers.ossl;

import moa.classifiers.Classifier;
import moa.classifiers.MultiClassClassifier;
import moa.classifiers.Regressor;
import moa.options.ClassOption;
import moa.tasks.NullMonitor;

/** Builds the classifiers that options name. */
final class Learners {
  private Learners() {}

  /** Returns a private copy, ready for use. A model that was given trained stays trained. */
  static Classifier build(ClassOption option, int seed) {
    Classifier learner = ((Classifier) option.materializeObject(new NullMonitor(), null)).copy();
    if (learner instanceof Regressor && !(learner instanceof MultiClassClassifier)) {
      throw new IllegalArgumentException(
          "'" + name(learner) + "' is a regressor, not a classifier.");
    }
    if (!learner.trainingHasStarted()) {
      learner.setRandomSeed(seed);
    }
    learner.prepareForUse();
    return learner;
  }

  /** Returns the command-line string that names a classifier and its options. */
  static String name(Classifier learner) {
    return ClassOption.objectToCLIString(learner, Classifier.class);
  }
}
