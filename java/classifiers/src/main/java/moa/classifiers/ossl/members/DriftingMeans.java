package moa.classifiers.ossl.members;

import java.io.Serializable;
import java.util.Arrays;

/**
 * A Kalman filter for the means of classes that drift partly together.
 *
 * <p>Each mean takes a random walk, and the walks of any two classes are correlated. So a row of
 * one class also moves the other classes a little. Variances are in units of a class's own
 * covariance, which lets all dimensions share one small matrix of errors.
 */
public final class DriftingMeans implements Serializable {
  private static final long serialVersionUID = 1L;

  private double[][] means = new double[0][];

  /** The covariance of the errors of the means, by class and class. */
  private double[][] errors = new double[0][];

  /** Starts with no class. */
  public DriftingMeans() {}

  /** Adds a class after the others, with its first row as its mean. */
  public void add(double[] row) {
    int added = means.length;
    means = Arrays.copyOf(means, added + 1);
    means[added] = row.clone();
    errors = Arrays.copyOf(errors, added + 1);
    errors[added] = new double[0];
    Arrays.setAll(errors, c -> Arrays.copyOf(errors[c], added + 1));
    errors[added][added] = 1;
  }

  /** Returns a class's mean, which must not be changed. It is NaN where nothing is known yet. */
  public double[] mean(int index) {
    return means[index];
  }

  /** Returns the variance of the error of a class's mean. */
  public double uncertainty(int index) {
    return errors[index][index];
  }

  /** Lets one row's time pass, in which each mean drifts with this variance and correlation. */
  public void drift(double variance, double correlation) {
    for (int a = 0; a < errors.length; a++) {
      for (int b = 0; b < errors.length; b++) {
        errors[a][b] += a == b ? variance : variance * correlation;
      }
    }
  }

  /** Makes one class's mean less certain, so that its next row moves it further. */
  public void doubt(int index, double variance) {
    errors[index][index] += variance;
  }

  /**
   * Moves the means toward a row of one class.
   *
   * @param weight how many rows it counts as
   * @return the row less that class's earlier mean, with zero for a missing value
   */
  public double[] update(int index, double[] row, double weight) {
    double[] residual = new double[row.length];
    for (int i = 0; i < row.length; i++) {
      means[index][i] = Double.isNaN(means[index][i]) ? row[i] : means[index][i];
      residual[i] = Double.isNaN(row[i]) ? 0 : row[i] - means[index][i];
    }
    double[] shared = errors[index].clone();
    double innovationVariance = shared[index] + 1 / weight;
    for (int a = 0; a < means.length; a++) {
      double gain = shared[a] / innovationVariance;
      for (int i = 0; i < row.length; i++) {
        means[a][i] += gain * residual[i];
      }
      for (int b = 0; b < means.length; b++) {
        errors[a][b] -= gain * shared[b];
      }
    }
    return residual;
  }
}
