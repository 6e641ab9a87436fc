package moa.classifiers.ossl;

import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.CholeskyDecomposition;
import org.apache.commons.math3.linear.RealMatrix;

/** A multivariate Student's t density, up to a constant that depends on its size and its tails. */
final class StudentT {
  private static final int BLOCK = 4;

  private final double[] mean;
  private final double degreesOfFreedom;

  /** The Cholesky factor's columns. Single precision halves the memory read for each window. */
  private final float[][] columns;

  private final double logScale;

  StudentT(double[] mean, double[][] covariance, double degreesOfFreedom) {
    this.mean = mean;
    this.degreesOfFreedom = degreesOfFreedom;
    double[][] factor = cholesky(covariance).getData();
    columns = new float[mean.length][mean.length];
    double log = 0;
    for (int j = 0; j < mean.length; j++) {
      log += Math.log(factor[j][j]);
      for (int i = j; i < mean.length; i++) {
        columns[j][i] = (float) factor[j][i];
      }
    }
    logScale = log;
  }

  /** Returns U such that the covariance is U'U. */
  static RealMatrix cholesky(double[][] covariance) {
    return new CholeskyDecomposition(new Array2DRowRealMatrix(covariance), 1e-6, 0).getLT();
  }

  static double logTail(double squaredDistance, double degreesOfFreedom, int size) {
    // The cap keeps a wild window from making every state impossible.
    double capped = squaredDistance < 1e30 ? squaredDistance : 1e30;
    return -(degreesOfFreedom + size) / 2 * Math.log(1 + capped / degreesOfFreedom);
  }

  double logDensity(double[] x) {
    return logTail(squaredDistance(x), degreesOfFreedom, mean.length) - logScale;
  }

  /** Mahalanobis's. */
  double squaredDistance(double[] x) {
    int size = mean.length;
    float[] rest = new float[size];
    for (int i = 0; i < size; i++) {
      rest[i] = (float) (x[i] - mean[i]);
    }
    double squared = 0;
    float[] steps = new float[BLOCK];
    // Forward substitution, a block of columns at a time so that most of it is one fused loop.
    for (int first = 0; first < size; first += BLOCK) {
      int stop = Math.min(first + BLOCK, size);
      for (int j = first; j < stop; j++) {
        float step = rest[j] / columns[j][j];
        steps[j - first] = step;
        squared += step * step;
        for (int i = j + 1; i < stop; i++) {
          rest[i] -= step * columns[j][i];
        }
      }
      if (stop < size) {
        subtractBlock(rest, steps, first);
      }
    }
    return squared;
  }

  private void subtractBlock(float[] rest, float[] steps, int first) {
    float[] a = columns[first];
    float[] b = columns[first + 1];
    float[] c = columns[first + 2];
    float[] d = columns[first + 3];
    float timesA = steps[0];
    float timesB = steps[1];
    float timesC = steps[2];
    float timesD = steps[3];
    for (int i = first + BLOCK; i < rest.length; i++) {
      rest[i] = rest[i] - timesA * a[i] - timesB * b[i] - timesC * c[i] - timesD * d[i];
    }
  }
}
