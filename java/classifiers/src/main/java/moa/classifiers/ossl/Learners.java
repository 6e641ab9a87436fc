package moa.classifiers.ossl;

import com.github.javacliparser.FloatOption;
import com.github.javacliparser.ListOption;
import com.github.javacliparser.Option;
import com.yahoo.labs.samoa.instances.Instance;
import java.util.HashMap;
import java.util.Map;
import moa.classifiers.Classifier;
import moa.classifiers.MultiClassClassifier;
import moa.classifiers.Regressor;
import moa.classifiers.SemiSupervisedLearner;
import moa.classifiers.ossl.online.SemiSupervised;
import moa.options.ClassOption;
import moa.tasks.NullMonitor;

/** Builds the classifiers that options name, and calls them as our wrappers all do. */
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

  /** Builds an ensemble's members. Twins get different seeds, or they would always vote alike. */
  static Classifier[] buildMembers(ListOption list, int seed) {
    Option[] options = list.getList();
    requireMembers(options.length, list.getValueAsCLIString());
    Classifier[] members = new Classifier[options.length];
    Map<String, Integer> twins = new HashMap<>();
    for (int m = 0; m < members.length; m++) {
      int earlier = twins.merge(options[m].getValueAsCLIString(), 1, Integer::sum) - 1;
      members[m] = build((ClassOption) options[m], seed + earlier);
    }
    return members;
  }

  /** Returns a copy whose class is hidden, in case a classifier would read it. */
  static Instance withoutLabel(Instance instance) {
    Instance copy = instance.copy();
    copy.setMissing(copy.classIndex());
    return copy;
  }

  /** Returns a row of scaled votes for each member. */
  static double[][] poll(Classifier[] members, Instance instance) {
    double[][] votes = new double[members.length][];
    for (int m = 0; m < members.length; m++) {
      votes[m] =
          Votes.scaleOrAbstain(members[m].getVotesForInstance(instance), instance.numClasses());
    }
    return votes;
  }

  /**
   * Offers an instance that has no class to a classifier, if that is semi-supervised.
   *
   * @return the pseudo-label that the classifier reports, or {@link Votes#NO_ANSWER}
   */
  static int offerUnlabelled(Classifier learner, Instance unlabelled) {
    if (learner instanceof AdaptiveClassifier) {
      return ((AdaptiveClassifier) learner).trainOnUnlabeledInstance(unlabelled);
    }
    return learner instanceof SemiSupervisedLearner
        ? Math.max(SemiSupervised.step(learner, unlabelled.copy()), Votes.NO_ANSWER)
        : Votes.NO_ANSWER;
  }

  static void requireMembers(int count, String value) {
    if (count == 0) {
      throw new IllegalArgumentException(
          "An ensemble needs at least one member, but its members are '" + value + "'.");
    }
  }

  /** Refuses NaN, which MOA's own range check on options lets through. */
  static void requireNumbers(FloatOption... options) {
    for (FloatOption option : options) {
      if (Double.isNaN(option.getValue())) {
        throw new IllegalArgumentException("The " + option.getName() + " is 'NaN'. Give a number.");
      }
    }
  }

  /** Returns the command-line string that names a classifier and its options. */
  static String name(Classifier learner) {
    return ClassOption.objectToCLIString(learner, Classifier.class);
  }
}
