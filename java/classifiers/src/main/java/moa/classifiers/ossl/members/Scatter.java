package moa.classifiers.ossl.members;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;

/**
 * One class's scatter matrix, and the covariance that is estimated from it.
 *
 * <p>The covariance is shrunk toward that of all classes together, and that toward its diagonal, as
 * in regularised discriminant analysis (Friedman, 1989). Only dimensions within one block of 64 are
 * correlated, so time and memory grow in proportion to the number of dimensions.
 */
public final class Scatter implements Serializable {
  private static final long serialVersionUID = 1L;

  private static final int BLOCK = 64;

  /** The scatter remembers about this many of the class's latest labels. */
  private static final double MEMORY = 200;

  /** This share of a dimension's overall variance is added to every class's variance. */
  private static final double FLOOR = 0.002;

  /** Lower triangles by block: row i starts at the first column of its own block. */
  private final double[][] products;

  private double count;
  private double[][] cholesky;
  private double halfLogDeterminant;

  /** Starts empty. Call {@link #estimateAll} before asking for a distance. */
  public Scatter(int dimensions) {
    products = triangles(dimensions);
  }

  private static double[][] triangles(int dimensions) {
    double[][] rows = new double[dimensions][];
    Arrays.setAll(rows, i -> new double[i % BLOCK + 1]);
    return rows;
  }

  /**
   * Adds a labelled row's difference from its class's mean.
   *
   * @param weight how many rows it counts as
   * @param scale multiplies its squares, and is less than one for an outlier
   */
  public void add(double[] residual, double weight, double scale) {
    double kept = Math.exp(-weight / MEMORY);
    count = kept * count + weight;
    for (int i = 0; i < products.length; i++) {
      int first = i - i % BLOCK;
      for (int j = 0; j < products[i].length; j++) {
        products[i][j] = kept * products[i][j] + weight * scale * residual[i] * residual[first + j];
      }
    }
  }

  /**
   * Estimates every class's covariance again.
   *
   * @param shrinkage the pooled covariance counts as this many labels for each dimension
   */
  public static void estimateAll(List<Scatter> classes, Encoder overall, double shrinkage) {
    int dimensions = overall.dimensions();
    int blockSize = Math.min(dimensions, BLOCK);
    double count = classes.stream().mapToDouble(scatter -> scatter.count).sum();
    double[][] pooled = triangles(dimensions);
    for (int i = 0; i < dimensions; i++) {
      int diagonal = i % BLOCK;
      for (int j = 0; j <= diagonal; j++) {
        for (Scatter scatter : classes) {
          pooled[i][j] += scatter.products[i][j];
        }
        pooled[i][j] /= j == diagonal ? count + 1 : count + 1 + blockSize;
      }
      // The overall variance counts as one label, so that the first label already gives a density.
      pooled[i][diagonal] += (overall.variance(i) > 0 ? overall.variance(i) : 1) / (count + 1);
    }
    classes.forEach(scatter -> scatter.factorise(pooled, shrinkage * blockSize, overall));
  }

  private void factorise(double[][] pooled, double pooledCount, Encoder overall) {
    cholesky = triangles(products.length);
    halfLogDeterminant = 0;
    for (int i = 0; i < products.length; i++) {
      int diagonal = i % BLOCK;
      for (int j = 0; j <= diagonal; j++) {
        double[] earlier = cholesky[i - diagonal + j];
        double rest = (products[i][j] + pooledCount * pooled[i][j]) / (count + pooledCount);
        for (int k = 0; k < j; k++) {
          rest -= cholesky[i][k] * earlier[k];
        }
        cholesky[i][j] =
            j < diagonal
                ? rest / earlier[j]
                : Math.sqrt(Math.max(rest, Double.MIN_NORMAL) + FLOOR * overall.variance(i));
      }
      // A constant dimension has no spread to estimate, and would favour the commonest class.
      if (overall.variance(i) > 0) {
        halfLogDeterminant += Math.log(cholesky[i][diagonal]);
      }
    }
  }

  /** Returns the squared Mahalanobis distance. A missing value is taken to be as expected. */
  public double squaredDistance(double[] row, double[] mean) {
    double[] whitened = new double[Math.min(row.length, BLOCK)];
    double sum = 0;
    for (int i = 0; i < row.length; i++) {
      double[] factors = cholesky[i];
      int diagonal = factors.length - 1;
      double rest = row[i] - mean[i];
      for (int j = 0; j < diagonal; j++) {
        rest -= factors[j] * whitened[j];
      }
      whitened[diagonal] = Double.isNaN(rest) ? 0 : rest / factors[diagonal];
      sum += whitened[diagonal] * whitened[diagonal];
    }
    return Math.min(sum, Double.MAX_VALUE);
  }

  /** Returns half the logarithm of the covariance's determinant. */
  public double halfLogDeterminant() {
    return halfLogDeterminant;
  }
}
