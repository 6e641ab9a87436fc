package moa.classifiers.ossl.members;

import java.io.Serializable;
import java.util.Arrays;
import moa.classifiers.ossl.arrays.Vectors;

/**
 * One class's coefficients in a logistic regression, as a Gaussian that takes a random walk.
 *
 * <p>A label updates the Gaussian by the Laplace approximation. Only coefficients within one block
 * of 128 are correlated, so time and memory grow in proportion to the number of inputs.
 */
public final class DriftingCoefficients implements Serializable {
  private static final long serialVersionUID = 1L;

  private static final int BLOCK = 128;
  private static final double PRIOR_VARIANCE = 1;
  private static final double PRIOR_VARIANCE_OF_INTERCEPT = 4;

  /** Drift alone never raises a coefficient's variance above this. */
  private static final double MOST_VARIANCE = 2;

  private static final double LEAST_PROBABILITY = 1e-9;
  private static final int BISECTIONS = 20;

  private final double[] means;

  /** Row i holds the columns of its own block. */
  private final double[][] covariance;

  /** Starts at the prior. The first input must always be 1, for the intercept. */
  public DriftingCoefficients(int inputs) {
    means = new double[inputs];
    covariance = new double[inputs][];
    for (int i = 0; i < inputs; i++) {
      covariance[i] = new double[Math.min(BLOCK, inputs - (i - i % BLOCK))];
      covariance[i][i % BLOCK] = i == 0 ? PRIOR_VARIANCE_OF_INTERCEPT : PRIOR_VARIANCE;
    }
  }

  /** Returns the class's score, which a softmax turns into its probability. */
  public double score(double[] inputs) {
    return Vectors.dot(means, inputs);
  }

  /** Lets time pass, in which each coefficient drifts with this variance. */
  public void drift(double variance) {
    double share = Math.min(variance / MOST_VARIANCE, 1);
    for (int i = 0; i < means.length; i++) {
      covariance[i][i % BLOCK] += share * Math.max(MOST_VARIANCE - covariance[i][i % BLOCK], 0);
    }
  }

  /**
   * Learns one label, with the other classes' scores held as they are.
   *
   * @param predicted the probability that this class was given
   * @param target 1 if the label is this class, and otherwise 0
   */
  public void update(double[] inputs, double predicted, double target, double weight) {
    double[] direction = new double[means.length];
    for (int first = 0; first < means.length; first += BLOCK) {
      double[] block = Arrays.copyOfRange(inputs, first, first + covariance[first].length);
      for (int i = first; i < first + block.length; i++) {
        direction[i] = Vectors.dot(covariance[i], block);
      }
    }
    double scoreVariance = Vectors.dot(direction, inputs);
    double fitted = probabilityAtMode(predicted, target, weight * scoreVariance);
    double curvature = weight * fitted * (1 - fitted);
    double shrink = curvature / (1 + curvature * scoreVariance);
    for (int i = 0; i < means.length; i++) {
      means[i] += weight * (target - fitted) * direction[i];
      int first = i - i % BLOCK;
      double[] row = covariance[i];
      double factor = shrink * direction[i];
      for (int j = 0; j < row.length; j++) {
        row[j] -= factor * direction[first + j];
      }
    }
  }

  /**
   * Solves {@code logit(p) = logit(predicted) + reach * (target - p)} for p by bisection. A single
   * Newton step, as in the extended Kalman filter, overshoots while the variance is large.
   */
  private static double probabilityAtMode(double predicted, double target, double reach) {
    double bounded = Math.max(LEAST_PROBABILITY, Math.min(predicted, 1 - LEAST_PROBABILITY));
    double logit = Math.log(bounded / (1 - bounded));
    double low = reach * (target - 1);
    double high = reach * target;
    double fitted = bounded;
    for (int step = 0; step < BISECTIONS; step++) {
      double change = (low + high) / 2;
      fitted = 1 / (1 + Math.exp(-logit - change));
      if (change > reach * (target - fitted)) {
        high = change;
      } else {
        low = change;
      }
    }
    return reach > 0 ? target - (low + high) / 2 / reach : fitted;
  }
}
