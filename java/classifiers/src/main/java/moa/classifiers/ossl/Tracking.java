package moa.classifiers.ossl;

import com.yahoo.labs.samoa.instances.Instance;
import java.util.Arrays;
import moa.classifiers.ossl.members.Encoder;
import moa.classifiers.ossl.members.LabelledRow;

/**
 * What the three trackers share. They see each instance as a vector of numbers, they have no
 * opinion before their first label, and they do not repeat a vote's work when they then learn.
 */
abstract class Tracking extends AdaptiveClassifier {
  private static final long serialVersionUID = 1L;

  /** A heavier instance would leave a filter so sure that it could not learn for a long time. */
  private static final double MOST_WEIGHT = 1000;

  /** It is null until the first label. */
  Encoder encoder;

  private boolean prepared;

  /** The row that was last voted on, or null if anything has been learned since. */
  private double[] votedOn;

  private double[] lastVotes;

  /** Checks the options and forgets all training. */
  abstract void forget();

  /** Returns class probabilities, or all zeros for no opinion. */
  abstract double[] probabilities(double[] row, int classes);

  abstract void learnLabelled(LabelledRow row, int classes);

  /**
   * Learns the row for which {@link #probabilities} was last called.
   *
   * @return its pseudo-label, or {@link Votes#NO_ANSWER} if it was learned under no class
   */
  abstract int learnUnlabelled(double[] row, double[] probabilities, double weight);

  @Override
  final boolean isPrepared() {
    return prepared;
  }

  @Override
  final void reset() {
    forget();
    encoder = null;
    votedOn = null;
    last = Outcome.NOTHING;
    prepared = true;
  }

  @Override
  public final void trainOnInstanceImpl(Instance instance) {
    if (encoder == null) {
      encoder = new Encoder(instance);
    }
    double[] row = encoder.encode(instance);
    int label = (int) instance.classValue();
    learnLabelled(new LabelledRow(row, label, weightOf(instance)), instance.numClasses());
    votedOn = null;
  }

  private static double weightOf(Instance instance) {
    return Math.min(instance.weight(), MOST_WEIGHT);
  }

  @Override
  final double[] predict(Instance instance) {
    if (encoder == null) {
      return new double[instance.numClasses()];
    }
    double[] row = encoder.encode(instance);
    lastVotes = probabilities(row, instance.numClasses());
    votedOn = row;
    return lastVotes.clone();
  }

  @Override
  final double[] predictAfterVote(Instance instance) {
    boolean known = votedOn != null && Arrays.equals(votedOn, encoder.encode(instance));
    return known ? lastVotes : predict(instance);
  }

  @Override
  final int learn(Instance instance, int answer, boolean overruled) {
    if (encoder == null) {
      return Votes.NO_ANSWER;
    }
    predictAfterVote(instance); // A delayed label may have come since the prediction.
    int pseudoLabel = learnUnlabelled(votedOn, lastVotes, weightOf(instance));
    votedOn = null;
    return pseudoLabel;
  }
}
