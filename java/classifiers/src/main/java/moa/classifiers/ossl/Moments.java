package moa.classifiers.ossl;

import java.io.Serializable;
import java.util.Map;

/** The weight, sum and sum of outer products of vectors, for each of several groups. */
final class Moments implements Serializable {
  private static final long serialVersionUID = 1L;

  private final int size;
  private final double[] weights;
  private final double[][] sums;

  /** Lower triangles, one group after another. */
  private final double[][] products;

  Moments(int groups, int size) {
    this.size = size;
    weights = new double[groups];
    sums = new double[groups][size];
    products = new double[groups * size][];
    for (int row = 0; row < products.length; row++) {
      products[row] = new double[row % size + 1];
    }
  }

  /** Adds a vector. A negative weight takes it out again. */
  void add(int group, double[] x, double weight) {
    Matrices.addScaled(sums[group], x, weight);
    addAboutZero(group, x, weight);
  }

  /** Adds a deviation from some mean, leaving the group's own mean at zero. */
  void addAboutZero(int group, double[] x, double weight) {
    weights[group] += weight;
    for (int i = 0; i < size; i++) {
      Matrices.addScaled(products[group * size + i], x, weight * x[i]);
    }
  }

  /** Adds one group of other moments, scaled. */
  void add(int group, Moments other, int otherGroup, double scale) {
    weights[group] += scale * other.weights[otherGroup];
    Matrices.addScaled(sums[group], other.sums[otherGroup], scale);
    for (int i = 0; i < size; i++) {
      Matrices.addScaled(products[group * size + i], other.products[otherGroup * size + i], scale);
    }
  }

  double weight(int group) {
    // Adding and taking out fractions can leave rounding error where there should be nothing.
    return weights[group] > 1e-9 ? weights[group] : 0;
  }

  double[] mean(int group) {
    double[] mean = new double[size];
    Matrices.addScaled(mean, sums[group], weight(group) > 0 ? 1 / weights[group] : 0);
    return mean;
  }

  /** Returns the sum of outer products about the mean. */
  double[][] scatter(int group) {
    double[] mean = mean(group);
    double[][] scatter = new double[size][size];
    for (int i = 0; i < size && weight(group) > 0; i++) {
      for (int j = 0; j <= i; j++) {
        scatter[i][j] = products[group * size + i][j] - sums[group][i] * mean[j];
        scatter[j][i] = scatter[i][j];
      }
    }
    return scatter;
  }

  /** Fits a density to one group, with some variance added along every axis. */
  StudentT fit(int group, double addedVariance, double degreesOfFreedom) {
    double[][] covariance = new double[size][size];
    Matrices.addScaled(covariance, scatter(group), 1 / weight(group));
    for (int i = 0; i < size; i++) {
      covariance[i][i] += addedVariance;
    }
    return new StudentT(mean(group), covariance, degreesOfFreedom);
  }

  void expose(String name, Map<String, double[][]> tables) {
    tables.put(name + "_weights", new double[][] {weights});
    tables.put(name + "_sums", sums);
    tables.put(name + "_products", products);
  }
}
