package moa.classifiers.ossl;

import java.io.Serializable;

/** What a self-training classifier made of one instance. */
public final class Outcome implements Serializable {
  private static final long serialVersionUID = 1L;

  static final Outcome NOTHING = new Outcome(Votes.NO_ANSWER, 0, Votes.NO_ANSWER);

  private final int prediction;
  private final double confidence;
  private final int learnedClass;

  Outcome(int prediction, double confidence, int learnedClass) {
    this.prediction = prediction;
    this.confidence = confidence;
    this.learnedClass = learnedClass;
  }

  /** Reads the prediction off votes that add up to at most {@code total}. */
  static Outcome of(double[] votes, double total, int learnedClass) {
    int pick = Votes.pick(votes);
    return new Outcome(pick, pick == Votes.NO_ANSWER ? 0 : votes[pick] / total, learnedClass);
  }

  /** Returns the class predicted before any learning, or {@link Votes#NO_ANSWER}. */
  public int prediction() {
    return prediction;
  }

  /** Returns the prediction's share of the vote, from 0 to 1. */
  public double confidence() {
    return confidence;
  }

  /** Returns whether the instance was learned. */
  public boolean learned() {
    return learnedClass != Votes.NO_ANSWER;
  }

  /** Returns the class that the instance was learned as, or {@link Votes#NO_ANSWER}. */
  public int learnedClass() {
    return learnedClass;
  }

  @Override
  public String toString() {
    return "prediction " + prediction + ", confidence " + confidence + ", learned " + learned();
  }
}
