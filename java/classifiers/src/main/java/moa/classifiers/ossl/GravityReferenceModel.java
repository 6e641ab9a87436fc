package moa.classifiers.ossl;

import java.util.Arrays;

/**
 * How far each state's windows lay, in training, from each of their own person's gravity
 * references.
 */
final class GravityReferenceModel {
  private static final double DEGREES_OF_FREEDOM = 4;
  private static final double WEIGHT = 0.4;
  private static final double LEAST_VARIANCE = 0.01;

  /** Each state starts from this many windows of the average over all states. */
  private static final double PRIOR_WINDOWS = 2;

  /**
   * The most log-odds that references can give, so that a moved phone cannot overrule the motion.
   */
  private static final double MOST_EVIDENCE = 3;

  /** By reference, then state. Null for a reference that training never used. */
  private final StudentT[][] densities;

  GravityReferenceModel(Moments angles, int states, int references) {
    densities = new StudentT[references][];
    for (int b = 0; b < references; b++) {
      Moments all = new Moments(1, Window.MOMENTS);
      for (int s = 0; s < states; s++) {
        all.add(0, angles, s * references + b, 1);
      }
      if (all.weight(0) == 0) {
        continue;
      }
      densities[b] = new StudentT[states];
      for (int s = 0; s < states; s++) {
        Moments own = new Moments(1, Window.MOMENTS);
        own.add(0, angles, s * references + b, 1);
        own.add(0, all, 0, PRIOR_WINDOWS / all.weight(0));
        densities[b][s] = own.fit(0, LEAST_VARIANCE, DEGREES_OF_FREEDOM);
      }
    }
  }

  /** Adds the mean, not the sum, over references: they largely say the same thing. */
  void addEvidence(Bearings.Observation observation, double[] evidence) {
    double[] logs = new double[evidence.length];
    double total = Math.max(Arrays.stream(observation.support).sum(), 1);
    for (int b = 0; b < densities.length; b++) {
      double weight = WEIGHT * observation.support[b] / total;
      for (int s = 0; weight > 0 && densities[b] != null && s < logs.length; s++) {
        logs[s] += weight * densities[b][s].logDensity(observation.angles[b]);
      }
    }
    double best = Double.NEGATIVE_INFINITY;
    for (int s = 0; s < logs.length; s++) {
      best = Double.isInfinite(evidence[s]) ? best : Math.max(best, logs[s]);
    }
    for (int s = 0; s < logs.length; s++) {
      evidence[s] += Math.max(logs[s] - best, -MOST_EVIDENCE);
    }
  }
}
