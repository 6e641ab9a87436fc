package moa.classifiers.ossl.everyday;

import java.io.Serializable;

/**
 * Tells whether a period of rest shows nothing but the sensor's own noise.
 *
 * <p>A good sensor on a table is quieter than nearly any body. A poor one is not, but its noise is
 * white and of one size throughout, whereas a body's tremor waxes and wanes. The constants were set
 * on the recordings that the model card lists under non-wear.
 */
final class NoiseFloor implements Serializable {
  private static final long serialVersionUID = 1L;

  /** The standard deviation of the acceleration, in g, that 12 of 15 real tables stay under. */
  private static final double QUIETER_THAN_A_BODY = 0.0025;

  /** How far a window's deviation may lie from the floor, as the logarithm of their ratio. */
  private static final double TOLERANCE = 0.15;

  /** The noisiest real table has 0.0044 g. A coarse logger on a thigh can hold steady at 0.007. */
  private static final double MOST_NOISE = 0.006;

  /** Real tables have over 0.9 of their windows at the floor, and resting people under 0.7. */
  private static final double LEAST_SHARE = 0.75;

  private static final int LOG_FLOOR = 0;
  private static final int WINDOWS = 1;
  private static final int AT_FLOOR = 2;

  /** What is stored with a person. All zeros is a period that has not begun. */
  final double[] state = new double[3];

  /**
   * Takes in a still window's standard deviation of acceleration, and its {@link MotionFeatures}.
   */
  void add(double deviation, double[] features) {
    if (RestSigns.repeatsOneValue(deviation)) {
      // A sensor that repeats one value hides a body's tremor, so this window is no evidence.
      state[WINDOWS]++;
      return;
    }
    double excess = Math.log(deviation) - state[LOG_FLOOR];
    if (state[LOG_FLOOR] == 0 || excess < -3 * TOLERANCE) {
      // Any earlier windows held more than noise, such as the end of a movement.
      state[LOG_FLOOR] += excess;
    } else {
      // The step is clipped so that a knock hardly raises the floor.
      double step = Math.max(-TOLERANCE, Math.min(excess, TOLERANCE));
      state[LOG_FLOOR] += step / (state[WINDOWS] + 1);
    }
    state[WINDOWS]++;
    boolean steady = deviation < MOST_NOISE && Math.abs(excess) < TOLERANCE;
    if (deviation < QUIETER_THAN_A_BODY || (steady && RestSigns.isLikeWhiteNoise(features))) {
      state[AT_FLOOR]++;
    }
  }

  boolean explainsThePeriod() {
    return state[AT_FLOOR] > LEAST_SHARE * state[WINDOWS];
  }
}
