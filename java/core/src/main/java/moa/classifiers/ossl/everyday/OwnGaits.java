package moa.classifiers.ossl.everyday;

import java.io.Serializable;
import java.util.Map;

/**
 * Self-training by prototypes: the running mean of the features in each of this person's gaits, and
 * in their cycling.
 *
 * <p>A window close to one makes that gait likelier, by a bounded factor. The networks never
 * change, so a wrong pseudo-label cannot spread beyond windows that resemble it.
 *
 * @deprecated Only stored models of the first base need it.
 */
@Deprecated
final class OwnGaits implements Serializable {
  private static final long serialVersionUID = 1L;

  /** The most that a prototype adds to a log-likelihood. Stairs are more often wrongly learned. */
  private static final double[] PULL = {5, 2, 2, 5, 4};

  /** Once a person's walking is known, a window unlike it loses the benefit of the doubt. */
  private static final double UNLIKE_OWN_WALKING = 1.2;

  /** Where the pull ends, in spreads. A ride varies with the road. */
  private static final double[] REACH = {1.8, 1.8, 1.8, 1.8, 3};

  /** The mean distance of a gait's windows from its prototype, before it is known. */
  private static final double USUAL_SPREAD = 0.3;

  /** Windows that overlap the first say nothing of the spread. */
  private static final double WINDOWS_BEFORE_SPREAD = 3;

  private static final double LONGEST_MEMORY = 30;
  private static final double WINDOWS_FOR_HALF_PULL = 5;

  private final double[][] means;
  private final double[] counts = new double[PULL.length];
  private final double[] spreads = new double[PULL.length];

  OwnGaits(int features) {
    means = new double[PULL.length][features];
  }

  double[] adjust(double[] likelihoods, float[] scores) {
    double[] adjusted = likelihoods.clone();
    for (int g = 0; g < PULL.length; g++) {
      double reach = REACH[g] * spreads[g] + 1e-9;
      double pull = counts[g] > 0 ? PULL[g] * Math.max(0, 1 - distance(g, scores) / reach) : 0;
      pull -= g == MotionFilter.WALKING ? UNLIKE_OWN_WALKING : 0;
      adjusted[g] *= Math.exp(pull * counts[g] / (counts[g] + WINDOWS_FOR_HALF_PULL));
    }
    // The gaits' total likelihood is kept, so that cycling once mistaken for a gait can still win.
    double scale = MotionFilter.anyGait(likelihoods) / (MotionFilter.anyGait(adjusted) + 1e-300);
    for (int g = 0; g < MotionFilter.GAITS; g++) {
      adjusted[g] *= scale;
    }
    return adjusted;
  }

  private double distance(int gait, float[] scores) {
    double squares = 0;
    for (int i = 0; i < scores.length; i++) {
      squares += (scores[i] - means[gait][i]) * (scores[i] - means[gait][i]);
    }
    return squares / scores.length;
  }

  void learn(int gait, float[] scores) {
    if (counts[gait] > WINDOWS_BEFORE_SPREAD) {
      spreads[gait] += 0.1 * (Math.min(distance(gait, scores), 2 * USUAL_SPREAD) - spreads[gait]);
    } else {
      spreads[gait] = USUAL_SPREAD;
    }
    counts[gait] = Math.min(counts[gait] + 1, LONGEST_MEMORY);
    for (int i = 0; i < scores.length; i++) {
      means[gait][i] += (scores[i] - means[gait][i]) / counts[gait];
    }
  }

  void expose(Map<String, double[][]> tables) {
    tables.put("gait_means", means);
    tables.put("gait_counts", new double[][] {counts, spreads});
  }
}
