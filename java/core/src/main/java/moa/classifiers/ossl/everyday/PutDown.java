package moa.classifiers.ossl.everyday;

import java.io.Serializable;
import java.util.Map;
import moa.classifiers.ossl.arrays.Vectors;

/**
 * The non-wear detection of the second everyday base.
 *
 * <p>A seated thigh can be as level and as quiet as a table. But a person shifts by a degree now
 * and then, and a table never does. So the time for which a sensor must keep still depends on
 * whether it is level, and on whether it has shifted since it came to rest.
 *
 * @deprecated Only stored models of the second base need it. Newer bases use {@link NonWear}.
 */
@Deprecated
final class PutDown implements Serializable {
  private static final long serialVersionUID = 1L;

  // Standard deviations of the acceleration, in g.
  private static final double QUIET = 0.02;
  private static final double MOVING = 0.25;
  private static final double REPEATING_ONE_VALUE = 2e-4;

  /** In degrees. A camera's bump tilts a phone by two, and a poor sensor's bias by up to seven. */
  private static final double MOST_TILT = 9;

  /** In degrees, beyond what the noise explains. */
  private static final double MOST_DRIFT = 0.02;

  /** In degrees. A knock on the table does not pick the phone up. */
  private static final double MOST_DRIFT_ONCE_DOWN = 0.5;

  // In degrees: a person's shift lies between these two. More than that is a new posture.
  private static final double LEAST_SHIFT = 0.3;
  private static final double MOST_SHIFT = 15;

  // How many still windows make it as likely as not that the sensor was put down.
  private static final double WINDOWS_IF_LEVEL = 4.5;
  private static final double WINDOWS_IF_TILTED = 250;
  private static final double WINDOWS_IF_SHIFTED = 1000;

  /** An hour, the usual rule for non-wear. Such sensors sleep on a resting person too. */
  private static final double WINDOWS_IF_REPEATING = 3000;

  /** A nudge is no sign of a person once the sensor has been down for this many windows. */
  private static final double WINDOWS_BEYOND_DOUBT = 100;

  private static final int STILL = 0;
  private static final int QUIET_WINDOWS = 1;
  private static final int SHIFTED = 2;

  /** Gravity's mean direction while the sensor has been still. */
  private final double[] anchor = new double[3];

  /** Its direction when the sensor came to rest. */
  private final double[] settled = new double[3];

  /** The still windows in a row; the quiet ones since it came to rest; 1 if it has shifted. */
  private final double[] counts = new double[3];

  /** Moves on by one window, and returns the probability that the sensor is not carried. */
  double step(float[] cues, boolean afterBreak) {
    double[] up = {cues[0], cues[1], cues[2]};
    double deviation = cues[GaitReference.GEOMETRY - 1];
    counts[STILL] = afterBreak ? 0 : counts[STILL];
    watchForShifts(up, deviation, afterBreak);
    double needed = windowsNeeded(up, deviation);
    double drift = Vectors.degrees(up, anchor);
    if (deviation <= QUIET && drift <= MOST_DRIFT + Math.toDegrees(deviation) / 4) {
      counts[STILL] = Math.min(counts[STILL] + 1, Math.max(4 * needed, 2 * WINDOWS_BEYOND_DOUBT));
    } else {
      boolean knock = counts[STILL] > 2 * needed && drift <= MOST_DRIFT_ONCE_DOWN;
      counts[STILL] = knock ? Math.min(counts[STILL], 4 * needed) - 1 : 1;
    }
    Vectors.approach(anchor, up, 1 / Math.max(counts[STILL], 1));
    double odds = Math.pow(counts[STILL] / needed, 4);
    return odds / (1 + odds);
  }

  private void watchForShifts(double[] up, double deviation, boolean afterBreak) {
    double shift = Vectors.degrees(up, settled);
    if (deviation > MOVING || shift > MOST_SHIFT) {
      counts[QUIET_WINDOWS] = 0;
      counts[SHIFTED] = 0;
    }
    // The first quiet window may hold the end of a movement, so the second says where it settled.
    if (counts[QUIET_WINDOWS] < 2 || afterBreak || counts[STILL] > WINDOWS_BEYOND_DOUBT) {
      System.arraycopy(up, 0, settled, 0, 3);
      counts[QUIET_WINDOWS] = Math.min(counts[QUIET_WINDOWS] + (deviation <= QUIET ? 1 : 0), 2);
    } else if (deviation <= QUIET && shift > LEAST_SHIFT) {
      counts[SHIFTED] = 1;
    }
  }

  private double windowsNeeded(double[] up, double deviation) {
    if (Math.abs(up[2]) > Math.cos(Math.toRadians(MOST_TILT)) && counts[SHIFTED] == 0) {
      return WINDOWS_IF_LEVEL;
    }
    if (deviation < REPEATING_ONE_VALUE) {
      return WINDOWS_IF_REPEATING;
    }
    return counts[SHIFTED] == 0 ? WINDOWS_IF_TILTED : WINDOWS_IF_SHIFTED;
  }

  /** Returns for how many windows in a row the sensor has been still, up to a limit. */
  int stillWindows() {
    return (int) counts[STILL];
  }

  void expose(Map<String, double[][]> tables) {
    tables.put("put_down", new double[][] {anchor, settled, counts});
  }
}
