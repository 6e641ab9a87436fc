package moa.classifiers.ossl.members;

import moa.classifiers.ossl.Votes;

/** Turns scores on a logarithmic scale into probabilities. */
public final class Softmax {
  private Softmax() {}

  /** Returns shares in proportion to {@code exp(score)}, or all zeros if no score is finite. */
  public static double[] of(double[] scores) {
    double highest = Double.NEGATIVE_INFINITY;
    for (double score : scores) {
      highest = score > highest ? score : highest;
    }
    double[] shares = new double[scores.length];
    for (int i = 0; i < shares.length; i++) {
      shares[i] = Math.exp(scores[i] - highest);
    }
    return Votes.scale(shares, shares.length);
  }
}
