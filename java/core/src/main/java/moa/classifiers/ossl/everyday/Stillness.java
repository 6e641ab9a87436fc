package moa.classifiers.ossl.everyday;

import java.io.Serializable;
import java.util.Map;
import moa.classifiers.ossl.arrays.Vectors;

/**
 * Tells a phone that was put down from one on a person at rest.
 *
 * <p>A quiet person's phone trembles no more than a noisy phone on a table. But it is seldom level,
 * and it never holds one direction for long.
 *
 * @deprecated Only stored models of the first base need it.
 */
@Deprecated
final class Stillness implements Serializable {
  private static final long serialVersionUID = 1L;

  /** In g. */
  private static final double MOST_TREMOR = 0.02;

  private static final double BELOW_ANY_PERSON = 0.001;

  /** In degrees. A camera's bump and a sensor's bias each tilt a phone by one or two. */
  private static final double MOST_TILT = 6;

  /** In degrees, beyond what the tremor explains. */
  private static final double MOST_DRIFT = 0.02;

  /** A knock on the table does not pick the phone up. */
  private static final double MOST_DRIFT_ONCE_DOWN = 0.5;

  private static final double WINDOWS_IF_LEVEL = 4.5;
  private static final double WINDOWS_IF_TILTED = 250;

  private final double[] anchor = new double[3];
  private final double[] windows = new double[1];

  void restart() {
    windows[0] = 0;
  }

  /** Moves on by one window, and returns the probability that the phone is not carried. */
  double step(Frame frame) {
    boolean level = Math.abs(frame.up[2]) > Math.cos(Math.toRadians(MOST_TILT));
    double needed = level || frame.tremor < BELOW_ANY_PERSON ? WINDOWS_IF_LEVEL : WINDOWS_IF_TILTED;
    double drift = Vectors.degrees(frame.up, anchor);
    boolean still =
        frame.tremor <= MOST_TREMOR && drift <= MOST_DRIFT + Math.toDegrees(frame.tremor) / 4;
    if (still) {
      windows[0] = Math.min(windows[0] + 1, 4 * needed);
    } else {
      windows[0] = windows[0] > 2 * needed && drift <= MOST_DRIFT_ONCE_DOWN ? windows[0] - 1 : 1;
    }
    Vectors.approach(anchor, frame.up, 1 / windows[0]);
    double odds = Math.pow(windows[0] / needed, 4);
    return odds / (1 + odds);
  }

  void expose(Map<String, double[][]> tables) {
    tables.put("stillness", new double[][] {anchor, windows});
  }
}
