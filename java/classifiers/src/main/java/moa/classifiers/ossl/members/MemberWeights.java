package moa.classifiers.ossl.members;

import java.io.Serializable;
import java.util.Arrays;
import moa.classifiers.ossl.Votes;

/**
 * Weighs voters by their recent Brier loss, as in the exponentially weighted average forecaster
 * (Cesa-Bianchi and Lugosi, 2006).
 *
 * <p>A weight is in proportion to {@code exp(-0.5 * shortLoss - 0.05 * longLoss)}. Both are sums of
 * the voter's losses, discounted by 0.97 and by 0.997 for each later label. The short sum reacts to
 * a drift, and the long sum tells apart voters that are nearly equal.
 */
public final class MemberWeights implements Serializable {
  private static final long serialVersionUID = 1L;

  private static final double[] DISCOUNTS = {0.97, 0.997};
  private static final double[] LEARNING_RATES = {0.5, 0.05};

  /** By discount and voter. */
  private final double[][] losses;

  private double[] weights;

  /** Starts with equal weights. */
  public MemberWeights(int voters) {
    losses = new double[DISCOUNTS.length][voters];
    weights = Softmax.of(new double[voters]);
  }

  /** Returns a voter's weight. All the weights sum to one. */
  public double weight(int voter) {
    return weights[voter];
  }

  /** Returns the weighted mean of the votes of those voters that have an opinion. */
  public double[] pool(double[][] votes) {
    double[] sum = new double[votes[0].length];
    for (int m = 0; m < votes.length; m++) {
      for (int c = 0; c < sum.length; c++) {
        sum[c] += weights[m] * votes[m][c];
      }
    }
    return Votes.scale(sum, sum.length);
  }

  /**
   * Scores votes that were given before their label was known.
   *
   * @param count how many labels this one counts as, which may be a fraction
   */
  public void score(double[][] votes, int label, double count) {
    double[] brier = new double[votes.length];
    Arrays.setAll(brier, m -> brierLoss(votes[m], label));
    for (int d = 0; d < DISCOUNTS.length; d++) {
      double kept = Math.pow(DISCOUNTS[d], count);
      double added = (1 - kept) / (1 - DISCOUNTS[d]); // The discounted sum of `count` ones.
      for (int m = 0; m < votes.length; m++) {
        losses[d][m] = kept * losses[d][m] + added * brier[m];
      }
    }
    weigh();
  }

  /** Keeps only a share of the evidence so far, which brings the weights nearer to each other. */
  public void discount(double kept) {
    for (double[] sums : losses) {
      Arrays.setAll(sums, m -> kept * sums[m]);
    }
    weigh();
  }

  private void weigh() {
    double[] exponents = new double[weights.length];
    for (int d = 0; d < DISCOUNTS.length; d++) {
      for (int m = 0; m < exponents.length; m++) {
        exponents[m] -= LEARNING_RATES[d] * losses[d][m];
      }
    }
    weights = Softmax.of(exponents);
  }

  private static double brierLoss(double[] votes, int label) {
    double loss = label < votes.length ? 1 - 2 * votes[label] : 1;
    for (double vote : votes) {
      loss += vote * vote;
    }
    return loss;
  }
}
