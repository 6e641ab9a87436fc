package moa.classifiers.ossl.everyday;

import static moa.classifiers.ossl.everyday.MotionFeatures.BAND_COUNT;
import static moa.classifiers.ossl.everyday.MotionFeatures.FIRST_AUTOCORRELATION;
import static moa.classifiers.ossl.everyday.MotionFeatures.FIRST_BAND;
import static moa.classifiers.ossl.everyday.MotionFeatures.FIRST_DEVIATION;
import static moa.classifiers.ossl.everyday.MotionFeatures.FIRST_KURTOSIS;
import static moa.classifiers.ossl.everyday.MotionFeatures.MAGNITUDE;
import static moa.classifiers.ossl.everyday.MotionFeatures.NOISE;
import static moa.classifiers.ossl.everyday.MotionFeatures.UP;
import static moa.classifiers.ossl.everyday.MotionFeatures.YAW;

/** What a still window's {@link MotionFeatures} say of whether a body is under the sensor. */
final class RestSigns {
  /** The acceleration's standard deviation, in g, below which the readings do not change. */
  private static final double REPEATING_ONE_VALUE = 2e-4;

  /** Breathing's least power in g squared, and its least ratio to that from 0.8 to 3.2 Hz. */
  private static final double LEAST_SWAY = 1e-6;

  private static final double LEAST_SWAY_RATIO = 0.22;

  /** Of the power above 4.5 Hz to that from 0.8 to 1.9 Hz. White noise gives about 5. */
  private static final double MOST_RATIO_OF_NOISE = 12;

  /** Gaussian noise has a kurtosis of 3, and a steady vibration has less. */
  private static final double MOST_KURTOSIS_OF_NOISE = 4.5;

  // A heartbeat's least standard deviation in g, its least kurtosis, and its least autocorrelation.
  private static final double LEAST_BEAT = 0.0015;
  private static final double LEAST_BEAT_KURTOSIS = 4;
  private static final double LEAST_BEAT_REPETITION = 0.3;

  /** How many columns lie between the highest autocorrelations within a step and a stride. */
  private static final int STEP_TO_STRIDE = 9;

  private RestSigns() {}

  static boolean hasGyroscope(double[] features) {
    int first = FIRST_DEVIATION + YAW;
    return features[first] + features[first + 1] + features[first + 2]
        > 3 * Math.log(NOISE[YAW]) + 1e-4;
  }

  static boolean repeatsOneValue(double deviation) {
    return deviation < REPEATING_ONE_VALUE;
  }

  /** Returns whether the acceleration has more power below 0.45 Hz than noise would give it. */
  static boolean swaysSlowly(double[] features) {
    double slow = power(features, 0, 1);
    return slow > LEAST_SWAY && slow > LEAST_SWAY_RATIO * power(features, 2, 7);
  }

  /**
   * Returns whether the acceleration holds short, regular jolts, as a chest gets from the heart.
   * The hum of a machine has no jolts, and those of typing are not regular.
   */
  static boolean beats(double[] features) {
    int first = FIRST_AUTOCORRELATION;
    double repetition = Math.max(features[first], features[first + STEP_TO_STRIDE]) / 2;
    return repetition > LEAST_BEAT_REPETITION
        && magnitudeDeviation(features) > LEAST_BEAT
        && kurtosis(features) > LEAST_BEAT_KURTOSIS
        && isMostlyFast(features);
  }

  static boolean isLikeWhiteNoise(double[] features) {
    return kurtosis(features) < MOST_KURTOSIS_OF_NOISE && !isMostlyFast(features);
  }

  private static boolean isMostlyFast(double[] features) {
    return power(features, 8, BAND_COUNT) > MOST_RATIO_OF_NOISE * power(features, 2, 5);
  }

  // The methods below undo the logarithms and the noise floors of the features.

  private static double magnitudeDeviation(double[] features) {
    return Math.exp(features[FIRST_DEVIATION + MAGNITUDE]) - NOISE[MAGNITUDE];
  }

  private static double kurtosis(double[] features) {
    double shrinkage = 1 + NOISE[MAGNITUDE] / magnitudeDeviation(features);
    return Math.expm1(features[FIRST_KURTOSIS + MAGNITUDE]) * Math.pow(shrinkage, 4);
  }

  /** Returns the acceleration's power in g squared, over its three axes and some of the bands. */
  private static double power(double[] features, int firstBand, int stopBand) {
    double power = 0;
    for (int s = UP; s < YAW; s++) {
      double variance = Math.exp(2 * features[FIRST_DEVIATION + s]);
      for (int b = firstBand; b < stopBand; b++) {
        power += variance * (Math.exp(2 * features[FIRST_BAND + s * BAND_COUNT + b]) - 1e-3);
      }
    }
    return power;
  }
}
