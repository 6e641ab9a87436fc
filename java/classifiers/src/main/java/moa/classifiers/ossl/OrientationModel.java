package moa.classifiers.ossl;

/**
 * Where gravity pointed in each state, in the phone's own axes, during training.
 *
 * <p>A match counts for a state, and a mismatch counts for nothing. So a phone that sits as it
 * never did in training is judged by its motion alone.
 */
final class OrientationModel {
  private static final double DEGREES_OF_FREEDOM = 4;

  /** In radians: nobody wears a phone exactly alike twice. */
  private static final double LEAST_SPREAD = 0.1;

  /** The odds that a perfect match gives. */
  private static final double MOST_ODDS = 400;

  private final StudentT[] densities;

  OrientationModel(Moments gravity, int states) {
    densities = new StudentT[states];
    for (int s = 0; s < states; s++) {
      if (gravity.weight(s) > 0) {
        densities[s] = gravity.fit(s, LEAST_SPREAD * LEAST_SPREAD, DEGREES_OF_FREEDOM);
      }
    }
  }

  void addEvidence(double[] gravity, double[] evidence) {
    for (int s = 0; s < evidence.length; s++) {
      if (densities[s] != null) {
        double match = Math.exp(densities[s].logDensity(gravity)) * Math.pow(LEAST_SPREAD, 3);
        evidence[s] += Math.log1p(MOST_ODDS * match);
      }
    }
  }
}
