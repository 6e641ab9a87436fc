package moa.classifiers.ossl;

/** Array arithmetic, in the shape of loop that the JIT vectorises. */
final class Matrices {
  private Matrices() {}

  static void addScaled(double[] target, double[] values, double scale) {
    for (int i = 0; i < target.length; i++) {
      target[i] += scale * values[i];
    }
  }

  static void addScaled(double[][] target, double[][] values, double scale) {
    for (int i = 0; i < target.length; i++) {
      addScaled(target[i], values[i], scale);
    }
  }

  /** Returns the row vector x times a matrix. */
  static double[] times(double[] x, double[][] matrix) {
    double[] product = new double[matrix[0].length];
    for (int i = 0; i < x.length; i++) {
      addScaled(product, matrix[i], x[i]);
    }
    return product;
  }
}
