package moa.classifiers.ossl.everyday;

import java.io.Serializable;
import java.util.Map;
import moa.classifiers.ossl.arrays.Vectors;

/**
 * The forward filter of a hidden Markov model whose states are the kinds of motion.
 *
 * @deprecated Only stored models of the first base need it.
 */
@Deprecated
final class MotionFilter implements Serializable {
  private static final long serialVersionUID = 1L;

  static final int WALKING = 0;
  static final int UPSTAIRS = 1;
  static final int DOWNSTAIRS = 2;
  static final int RUNNING = 3;
  static final int CYCLING = 4;
  static final int REST = 5;
  static final int OTHER = 6;
  static final int GAITS = 4;
  static final int STATES = 7;

  /** What a change leads to. */
  private static final double[] ENTERED = {0.34, 0.04, 0.04, 0.1, 0.1, 0.36, 0.02};

  private static final double CHANGE = 0.03;

  /** Overlapping windows repeat each other's evidence, so each counts for this power of itself. */
  private static final double EVIDENCE_WEIGHT = 0.55;

  /** The networks saw as much of stairs as of walking, which a person does far more. */
  private static final double WALKING_ODDS = 2;

  private final double[] belief = ENTERED.clone();

  static double anyGait(double[] shares) {
    return shares[0] + shares[1] + shares[2] + shares[3];
  }

  void restart() {
    System.arraycopy(ENTERED, 0, belief, 0, STATES);
  }

  double[] belief() {
    return belief;
  }

  void step(double[] likelihoods) {
    for (int s = 0; s < STATES; s++) {
      double prior = (1 - CHANGE) * belief[s] + CHANGE * ENTERED[s];
      double likelihood = likelihoods[s] * (s == WALKING ? WALKING_ODDS : 1);
      belief[s] = prior * Math.pow(likelihood + 1e-6, EVIDENCE_WEIGHT);
    }
    Vectors.normalise(belief);
  }

  void expose(Map<String, double[][]> tables) {
    tables.put("filter", new double[][] {belief});
  }
}
