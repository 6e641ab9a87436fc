package moa.classifiers.ossl.recognizer;

import static moa.classifiers.ossl.samples.Sampling.CHANNELS;

import java.util.Arrays;

/**
 * Refuses values that no phone reports. Their sensors saturate at 16 to 32 g and 35 to 70 rad/s.
 */
public final class Readings {
  /** In m/s². */
  public static final double STANDARD_GRAVITY = 9.80665;

  private static final double MOST_G = 100;
  private static final double MOST_RAD_PER_S = 80;

  private Readings() {}

  /** Checks rows of acceleration in g, and perhaps of rotation in rad/s. */
  public static void checkRows(double[][] samples) {
    for (int row = 0; row < required(samples).length; row++) {
      double[] values = samples[row];
      boolean sound = values != null && (values.length == 3 || values.length == CHANNELS);
      for (int c = 0; sound && c < values.length; c++) {
        sound = Math.abs(values[c]) <= (c < 3 ? MOST_G : MOST_RAD_PER_S);
      }
      if (!sound) {
        throw new IllegalArgumentException(
            "Row "
                + row
                + " is '"
                + Arrays.toString(values)
                + "'. Give 3 or 6 finite values, in g and rad/s, and mark a gap with pause().");
      }
    }
  }

  /** Checks a reading in m/s². */
  public static void checkAcceleration(double x, double y, double z) {
    check(MOST_G * STANDARD_GRAVITY, "m/s2", x, y, z);
  }

  /** Checks a reading in rad/s. */
  public static void checkRotation(double x, double y, double z) {
    check(MOST_RAD_PER_S, "rad/s", x, y, z);
  }

  private static void check(double most, String unit, double x, double y, double z) {
    if (!(Math.abs(x) <= most && Math.abs(y) <= most && Math.abs(z) <= most)) {
      throw new IllegalArgumentException(
          "The reading '[" + x + ", " + y + ", " + z + "]' is not one in " + unit + ".");
    }
  }

  /** Returns an argument that must not be null. */
  public static <T> T required(T value) {
    if (value == null) {
      throw new IllegalArgumentException("An argument is 'null'.");
    }
    return value;
  }
}
