package moa.classifiers.ossl.everyday;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Map;
import moa.classifiers.ossl.arrays.Vectors;

/**
 * Non-wear detection, which judges each period of rest as a whole.
 *
 * <p>A period lasts while the sensor keeps about one direction, so a tap or a buzz does not end it.
 * It is non-wear once it has been still for long enough. That takes seconds for a sensor that lies
 * level, as a phone on a table does, and otherwise the half hour of van Hees and others (2011).
 * Signs of a person make it take longer: lasting shifts of direction, breathing, a heartbeat, and
 * having just turned over. But a level sensor that shows only its own noise between its shifts was
 * pushed, so those shifts count for little.
 */
final class NonWear implements Serializable {
  private static final long serialVersionUID = 1L;

  /** The name of a table that the model files of earlier releases lack. */
  static final String NOISE_TABLE = "rest_noise";

  // Standard deviations of the acceleration, in g. The first allows 13 mg of noise on each axis.
  static final double QUIET = 0.03;
  private static final double MOVING = 0.2;

  // In degrees. A camera's bump tilts a phone by two, and a poor sensor's bias by up to seven.
  private static final double PLAINLY_LEVEL = 4;
  private static final double LEVEL = 9;

  // In degrees. A nudged phone that is plainly level may come to lie a little otherwise.
  private static final double LEAST_SHIFT = 0.3;
  private static final double LEAST_SHIFT_OF_A_LEVEL_PHONE = 0.7;
  private static final double NEW_POSTURE = 15;

  /** In degrees from one window to the next, beyond what the noise explains. */
  private static final double MOST_DRIFT = 0.02;

  // In windows, of which 50 make a minute. A tap is in four of them.
  private static final int BEFORE_SLEEPING = 4;
  private static final int LASTING_SHIFT = 6;
  private static final int LONGEST_KNOCK = 8;
  private static final int LONGEST_TURN = 25;
  private static final int SETTLED = 60;
  private static final int ASLEEP = 250;

  // How many still windows make non-wear as likely as not.
  private static final double IF_LEVEL = 4.5;
  private static final double IF_A_TILTED_PHONE = 250;
  private static final double IF_TILTED = 1500;
  private static final double FOR_EACH_SHIFT = 1000;

  /** A minute. The legs of people who lie on one side can be as quiet as a table between shifts. */
  private static final double FOR_EACH_PUSH = 50;

  /** An hour. Some sensors repeat one value on a resting person too. */
  private static final double IF_IN_DOUBT = 3000;

  /** Three hours, which few sleepers pass without moving. */
  private static final double BEYOND_DOUBT = 9000;

  /** The share of the windows that show breathing or a heartbeat if it is a person. */
  private static final double BREATHING = 0.45;

  /** The share that are free of drift if it is not a person. */
  private static final double STEADY = 0.6;

  // The most probability that stillness gives where a sleeper could be as still, and otherwise.
  private static final double MOST_IN_DOUBT = 0.7;
  private static final double MOST = 0.98;

  // The counts of the present period.
  private static final int STILL = 0;
  private static final int SINCE_SHIFT = 1;
  private static final int SHIFTS = 2;
  private static final int BREATHS = 3;
  private static final int DRIFTLESS = 4;
  private static final int REPEATING = 5;
  private static final int AWAY = 6;
  private static final int MOVES = 7;
  private static final int TURNED_OVER = 8;

  private final double[] counts = new double[9];

  /** Gravity's direction since the last shift, and in the last window. */
  private final double[] anchor = new double[3];

  private final double[] previous = new double[3];

  /** For how many more windows a new period would be a sleeper's turning over. */
  private final double[] turning = new double[1];

  /** How many of the period's still windows lay level. */
  private double[] levelWindows = new double[1];

  private NoiseFloor noiseFloor = new NoiseFloor();
  private transient Period period;

  /** What is known so far of a period, which its later windows may change. */
  static final class Period {
    double probability;
    private int windows;

    /** How many of the windows lie before the last still one, that included. */
    int certain;

    /** Returns the place of the latest window in it. */
    int latest() {
      return windows - 1;
    }
  }

  /**
   * Moves on by one window, and returns the probability that the sensor is not worn.
   *
   * @param geometry the first of its {@link MotionFeatures}
   * @param features all of its features, or those of a window nearby that is like it
   */
  double step(double[] geometry, double[] features, boolean afterBreak) {
    double[] up = Arrays.copyOf(geometry, 3);
    double deviation = geometry[MotionFeatures.DEVIATION];
    boolean quiet = deviation <= QUIET;
    boolean phone = RestSigns.hasGyroscope(features);
    double angle = Vectors.degrees(up, anchor);
    boolean forgiving = phone && isLevel(PLAINLY_LEVEL);
    boolean near =
        angle <= (forgiving ? LEAST_SHIFT_OF_A_LEVEL_PHONE : LEAST_SHIFT) + noise(deviation) / 2;
    counts[MOVES] = deviation > MOVING ? counts[MOVES] + 1 : 0;
    turning[0] = Math.max(turning[0] - 1, 0);
    if (counts[STILL] > 0
        && (angle > NEW_POSTURE || counts[MOVES] > LONGEST_KNOCK || (afterBreak && !near))) {
      turning[0] = counts[STILL] > ASLEEP && breathes() ? LONGEST_TURN : 0;
      Arrays.fill(counts, 0);
      Arrays.fill(noiseFloor.state, 0);
      levelWindows[0] = 0;
      period = null;
    }
    if (counts[STILL] == 0 && !quiet) {
      return 0;
    }
    period = period == null ? new Period() : period;
    period.windows++;
    // The first quiet window may hold the end of a movement, so the second says where it settled.
    if (quiet && counts[STILL] < 2) {
      System.arraycopy(up, 0, anchor, 0, 3);
      counts[TURNED_OVER] = turning[0] > 0 ? 1 : 0;
      near = true;
    }
    if (quiet && near) {
      boolean driftless = Vectors.degrees(up, previous) <= MOST_DRIFT + noise(deviation);
      countStill(deviation, features, driftless);
    } else if (quiet && ++counts[AWAY] >= LASTING_SHIFT) {
      // People shift soon and often. A level sensor that had settled was more likely pushed.
      counts[SHIFTS] += isLevel(LEVEL) ? Math.min(1, SETTLED / (counts[SINCE_SHIFT] + 1)) : 1;
      counts[SINCE_SHIFT] = 0;
      counts[AWAY] = 0;
      System.arraycopy(up, 0, anchor, 0, 3);
    }
    System.arraycopy(up, 0, previous, 0, 3);
    period.probability = probability(phone);
    return period.probability;
  }

  private void countStill(double deviation, double[] features, boolean driftless) {
    counts[DRIFTLESS] += driftless || counts[STILL] < 2 ? 1 : 0;
    counts[STILL]++;
    counts[SINCE_SHIFT]++;
    counts[AWAY] = 0;
    counts[BREATHS] += RestSigns.swaysSlowly(features) || RestSigns.beats(features) ? 1 : 0;
    counts[REPEATING] += RestSigns.repeatsOneValue(deviation) ? 1 : 0;
    levelWindows[0] += isLevel(LEVEL) ? 1 : 0;
    noiseFloor.add(deviation, features);
    period.certain = period.windows;
  }

  private double probability(boolean phone) {
    // A push can take a sensor with a large bias past the bound of what is level.
    boolean onTable = levelWindows[0] > IF_LEVEL && noiseFloor.explainsThePeriod();
    boolean level = onTable || isLevel(LEVEL);
    double needed = level ? IF_LEVEL : phone ? IF_A_TILTED_PHONE : IF_TILTED;
    // A body-worn logger that sleeps at rest gives a few real readings, and then repeats the last.
    boolean sleeps = !phone && counts[STILL] - counts[REPEATING] >= BEFORE_SLEEPING;
    boolean repeats = (!level || sleeps) && counts[REPEATING] > counts[STILL] / 2;
    boolean turned = counts[TURNED_OVER] > 0 && !(phone && level);
    if (repeats || turned || counts[DRIFTLESS] < STEADY * counts[STILL]) {
      needed = IF_IN_DOUBT;
    }
    needed = breathes() ? 2 * BEYOND_DOUBT : needed;
    needed += (onTable ? FOR_EACH_PUSH : FOR_EACH_SHIFT) * counts[SHIFTS];
    double odds = Math.pow(counts[STILL] / needed, 4);
    boolean sure = (phone && level) || counts[SINCE_SHIFT] > BEYOND_DOUBT;
    return Math.min(odds / (1 + odds), sure ? MOST : MOST_IN_DOUBT);
  }

  private boolean breathes() {
    // The added windows keep a few chance ones at the start from counting.
    return counts[BREATHS] > BREATHING * (counts[STILL] + LONGEST_KNOCK);
  }

  private boolean isLevel(double degrees) {
    return Math.abs(anchor[2]) > Math.cos(Math.toRadians(degrees));
  }

  /** Returns, in degrees, how far noise of this size may move a window's mean direction. */
  private static double noise(double deviation) {
    return Math.toDegrees(Math.min(deviation, QUIET)) / 4;
  }

  /** Returns the period that the latest window is in, or null. */
  Period period() {
    return period;
  }

  NonWear copy() {
    NonWear copy = new NonWear();
    for (int i = 0; i < rows().length; i++) {
      System.arraycopy(rows()[i], 0, copy.rows()[i], 0, rows()[i].length);
    }
    return copy;
  }

  private double[][] rows() {
    return new double[][] {counts, anchor, previous, turning, levelWindows, noiseFloor.state};
  }

  void expose(Map<String, double[][]> tables) {
    tables.put("rest_period", new double[][] {counts, anchor, previous, turning});
    tables.put(NOISE_TABLE, new double[][] {levelWindows, noiseFloor.state});
  }

  /** A {@code .moa} file of an earlier release lacks the fields of {@link #NOISE_TABLE}. */
  private Object readResolve() {
    if (noiseFloor == null) {
      levelWindows = new double[1];
      noiseFloor = new NoiseFloor();
    }
    return this;
  }
}
