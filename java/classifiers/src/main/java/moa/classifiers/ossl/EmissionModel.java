package moa.classifiers.ossl;

import java.util.Arrays;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.SingularValueDecomposition;

/** A Student's t density for each hidden state, and the directions in which people differ. */
final class EmissionModel {
  static final double DEGREES_OF_FREEDOM = 10;

  /** The most that a state's own covariance counts; the rest is the pooled one. */
  private static final double OWN_SHARE = 0.15;

  private static final double WINDOWS_FOR_HALF_SHARE = 50;
  private static final double RIDGE = 0.001;
  private static final double RIDGE_PER_FEATURE_PER_WINDOW = 0.1;

  /** Squared distance. A new person's windows average 1, and 99% of them stay under 4. */
  private static final double FURTHEST_PER_FEATURE = 6;

  /** Maps features to axes along which one person's windows have unit variance. */
  final double[][] basis;

  /** The variance between people along each of those axes. */
  final double[] between;

  final double[][] meansInBasis;

  private final double[][] means;
  private final double[] shares;
  private final StudentT[] densities;

  EmissionModel(Moments moments, double[][] withinScatter, int states, double weight) {
    int size = withinScatter.length;
    double[][][] scatters = new double[states][][];
    double[][] pooled = new double[size][size];
    for (int s = 0; s < states; s++) {
      scatters[s] = moments.scatter(s);
      Matrices.addScaled(pooled, scatters[s], 1 / weight);
    }
    double[][] ridge = new double[size][size];
    for (int i = 0; i < size; i++) {
      ridge[i][i] = pooled[i][i] * (RIDGE + RIDGE_PER_FEATURE_PER_WINDOW * size / weight) + 1e-8;
    }

    double[][] within = new double[size][size];
    Matrices.addScaled(within, withinScatter, 1 / weight);
    RealMatrix total = new Array2DRowRealMatrix(pooled).add(new Array2DRowRealMatrix(ridge));
    Matrices.addScaled(within, ridge, 1);
    RealMatrix whiten = MatrixUtils.inverse(StudentT.cholesky(within));
    RealMatrix whitened = whiten.transpose().multiply(total).multiply(whiten);
    // Here the singular values are the eigenvalues. EigenDecomposition gives up on repeated ones.
    SingularValueDecomposition eigen = new SingularValueDecomposition(whitened);
    basis = whiten.multiply(eigen.getV()).getData();
    between = Arrays.stream(eigen.getSingularValues()).map(v -> Math.max(v - 1, 0)).toArray();

    means = new double[states][];
    meansInBasis = new double[states][];
    shares = new double[states];
    densities = new StudentT[states];
    for (int s = 0; s < states; s++) {
      double count = moments.weight(s);
      means[s] = moments.mean(s);
      meansInBasis[s] = Matrices.times(means[s], basis);
      shares[s] = count / weight;
      if (count > 0) {
        double own = OWN_SHARE * count / (count + WINDOWS_FOR_HALF_SHARE);
        double[][] covariance = new double[size][size];
        Matrices.addScaled(covariance, scatters[s], own / count);
        Matrices.addScaled(covariance, pooled, 1 - own);
        Matrices.addScaled(covariance, ridge, 1);
        densities[s] = new StudentT(means[s], covariance, DEGREES_OF_FREEDOM);
      }
    }
  }

  /** Returns each state's share of the training windows. */
  double[] shares() {
    return shares;
  }

  double[] mean(int state) {
    return means[state];
  }

  /** Returns whether a window is close enough to a state to be an instance of it at all. */
  boolean explains(int state, double[] features) {
    // The constant gives few features the room that chance needs.
    return densities[state].squaredDistance(features)
        <= FURTHEST_PER_FEATURE * features.length + 20;
  }

  double[] logLikelihoods(double[] features) {
    double[] logs = new double[densities.length];
    for (int s = 0; s < logs.length; s++) {
      logs[s] = densities[s] == null ? Double.NEGATIVE_INFINITY : densities[s].logDensity(features);
    }
    return logs;
  }
}
