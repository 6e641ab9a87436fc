package moa.classifiers.ossl.everyday;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Map;
import moa.classifiers.ossl.arrays.StateArrays;
import moa.classifiers.ossl.arrays.Vectors;

/**
 * The calibration to one person: running means of their windows while they walk.
 *
 * <p>The mean direction of gravity tells how the sensor sits on an upright body, as in Vähä-Ypyä
 * and others (2017). The mean of the motion's principal components is a prototype of their walk.
 * The network reads how a window differs from both, which is its <em>context</em>.
 *
 * <p>A window is given as its <em>cues</em>: up, forward, gravity's direction in its middle, the
 * acceleration's standard deviation, and then the principal components.
 */
public final class GaitReference implements Serializable {
  private static final long serialVersionUID = 1L;

  /** How many cues come before the principal components. */
  static final int GEOMETRY = 10;

  /** How many values of a context need no reference. They come first. */
  public static final int UNCALIBRATED = 5;

  private static final int CALIBRATED = 26;

  // A mean holds up, forward, forward's outer product, the share of level walking, the prototype.
  private static final int FORWARD = 3;
  private static final int OUTER = 6;
  private static final int WALKING = 15;
  private static final int PROTOTYPE = 16;

  /** In windows of level walking. */
  private static final double MEMORY = 40;

  /** Stairs and running tilt the body, so they count only until there is level walking. */
  private static final double WEIGHT_OF_OTHER_GAITS = 0.03;

  /** In degrees: a gait is steady while gravity stays this near its mean. */
  private static final double STEADY = 12;

  /** In degrees: the sensor has moved if a steady gait points further than this from the mean. */
  private static final double MOVED_IF_WALKING = 20;

  private static final double MOVED_IF_OTHER_GAIT = 40;
  private static final int WINDOWS_TO_LEARN = 2;
  private static final int WINDOWS_TO_START_AFRESH = 4;

  /** The probability that a reference holds, when no break has come since it was confirmed. */
  public static final double FULL_TRUST = 0.97;

  /** The Beta prior of the share of breaks after which the sensor sat as before. */
  private static final double[] PRIOR_KEPT_AND_MOVED = {0.8, 0.4};

  private final double[] mean;
  private final double[] bout;

  /** The weight in the mean; the steady bout's weight and windows; 1 while in doubt. */
  private final double[] counts = new double[4];

  private final double[] keptAndMoved = new double[2];

  GaitReference(int components) {
    mean = new double[PROTOTYPE + components];
    bout = new double[mean.length];
  }

  /** Returns how many values a context has. */
  static int contextSize(int components) {
    return UNCALIBRATED + CALIBRATED + 2 * components;
  }

  /**
   * Returns the contexts of training windows, end to end.
   *
   * @param rows each holds a window's cues, those of every window of its reference, the share of
   *     those that seemed level walking, their weight, and the trust in them
   * @param cues how many a window has
   * @param references how many windows make a reference
   */
  public static double[] contexts(double[] rows, int cues, int references) {
    int width = cues * (1 + references) + 3;
    double[][] contexts = new double[rows.length / width][];
    for (int row = 0, at = 0; row < contexts.length; row++, at += width) {
      double[] mean = new double[PROTOTYPE + cues - GEOMETRY];
      for (int r = 1; r <= references; r++) {
        float[] window = Vectors.singles(rows, at + r * cues, cues);
        Vectors.approach(mean, summary(window, rows[at + width - 3]), 1.0 / r);
      }
      float[] own = Vectors.singles(rows, at, cues);
      float[] context = context(own, mean, rows[at + width - 2], rows[at + width - 1]);
      contexts[row] = Vectors.doubles(context);
    }
    return StateArrays.flatten(contexts);
  }

  /** Returns the probability that the sensor sits as it did in the walks that were learned. */
  double trust() {
    double kept = keptAndMoved[0] + PRIOR_KEPT_AND_MOVED[0];
    double afterBreak = kept / (kept + keptAndMoved[1] + PRIOR_KEPT_AND_MOVED[1]);
    return counts[0] <= 0 ? 0 : counts[3] > 0 ? Math.min(afterBreak, FULL_TRUST) : FULL_TRUST;
  }

  /** Returns whether it has learned as much walking as it remembers. */
  boolean isFull() {
    return counts[0] >= MEMORY;
  }

  float[] context(float[] cues) {
    return context(cues, mean, counts[0], trust());
  }

  /** Returns the context of a window of someone who is not known. */
  static float[] uncalibrated(float[] cues) {
    float[] context = new float[contextSize(cues.length - GEOMETRY)];
    for (int axis = 0; axis < 3; axis++) {
      context[axis] = 2 * Math.abs(cues[6 + axis]) - 1;
    }
    context[3] = (float) Math.log(1.004 - Math.min(Math.abs(cues[8]), 1)) / 2 + 0.5f;
    context[4] = (float) Math.log(Math.max(cues[9], 0) + 0.01) / 1.5f + 1.5f;
    return context;
  }

  private static float[] context(float[] cues, double[] mean, double weight, double trust) {
    float[] context = uncalibrated(cues);
    if (trust <= 0) {
      return context;
    }
    double[] now = vector(cues, 6);
    double[] up = Vectors.unit(mean);
    double[] forward = principalAxis(mean, up);
    double[] meanForward = Arrays.copyOfRange(mean, FORWARD, OUTER);
    // The forward axis has a sign only as far as the walks have agreed on one.
    double sign = Vectors.dot(meanForward, forward);
    double along = Vectors.dot(now, forward);
    double across = Math.abs(Vectors.dot(now, Vectors.cross(up, forward)));
    double degrees = Vectors.degrees(now, up);
    double[] windowForward = vector(cues, FORWARD);
    double[] flipped = {-up[0], -up[1], up[2]};
    double[] values = {
      1,
      4 * (trust - FULL_TRUST),
      2 * (mean[WALKING] - 1),
      Math.log((weight + 1) / MEMORY) / 1.5,
      degrees / 30 - 1,
      Math.log(degrees + 2) - 2.5,
      Math.min(degrees, 30) / 10 - 1.5,
      2 * Vectors.dot(now, up) - 1,
      Math.log(Vectors.degrees(vector(cues, 0), up) + 2) - 2.5,
      3 * along * sign,
      Math.tanh(5 * along) * sign * 2,
      3 * Math.abs(along) - 1,
      2 * Math.tanh(5 * Math.abs(along)) - 1,
      3 * across - 1,
      2 * Math.tanh(5 * across) - 1,
      2 * Math.abs(sign) - 1,
      4 * Vectors.dot(outerTimes(mean, forward), forward) - 3,
      2 * Math.abs(Vectors.dot(windowForward, forward)) - 1,
      Vectors.dot(windowForward, meanForward),
      // A phone can spin in a pocket, about the axis through its screen, and these do not change.
      3 * (now[2] - up[2]) * Vectors.dot(meanForward, new double[] {0, 0, 1}),
      3 * Math.abs(now[2] - up[2]) - 1,
      3 * (Math.abs(now[2]) - Math.abs(up[2])),
      Math.log(Math.min(Vectors.degrees(now, flipped), degrees) + 2) - 2.5,
      2 * Math.abs(up[0]) - 1,
      2 * Math.abs(up[1]) - 1,
      2 * Math.abs(up[2]) - 1
    };
    int at = UNCALIBRATED;
    for (double value : values) {
      context[at++] = (float) value;
    }
    for (int c = 0; c < mean.length - PROTOTYPE; c++) {
      context[at++] = (float) mean[PROTOTYPE + c];
      context[at++] = (float) (cues[GEOMETRY + c] - mean[PROTOTYPE + c]);
    }
    return context;
  }

  /** Returns the level axis along which the walks swing most. */
  private static double[] principalAxis(double[] mean, double[] up) {
    double[] first = Math.abs(up[0]) < 0.7 ? new double[] {1, 0, 0} : new double[] {0, 1, 0};
    first = Vectors.unit(Vectors.cross(up, first));
    double[] second = Vectors.cross(up, first);
    double[] image = outerTimes(mean, first);
    double difference = Vectors.dot(image, first) - Vectors.dot(outerTimes(mean, second), second);
    double angle = Math.atan2(2 * Vectors.dot(image, second), difference) / 2;
    double cosine = Math.cos(angle);
    double sine = Math.sin(angle);
    for (int axis = 0; axis < 3; axis++) {
      first[axis] = cosine * first[axis] + sine * second[axis];
    }
    return first;
  }

  private static double[] outerTimes(double[] mean, double[] vector) {
    double[] image = new double[3];
    for (int i = 0; i < 9; i++) {
      image[i / 3] += mean[OUTER + i] * vector[i % 3];
    }
    return image;
  }

  private static double[] vector(float[] cues, int from) {
    return new double[] {cues[from], cues[from + 1], cues[from + 2]};
  }

  private static double[] summary(float[] cues, double walking) {
    double[] summary = new double[PROTOTYPE + cues.length - GEOMETRY];
    for (int i = 0; i < OUTER; i++) {
      summary[i] = cues[i];
    }
    for (int i = 0; i < 9; i++) {
      summary[OUTER + i] = cues[FORWARD + i / 3] * cues[FORWARD + i % 3];
    }
    summary[WALKING] = walking;
    for (int c = GEOMETRY; c < cues.length; c++) {
      summary[PROTOTYPE + c - GEOMETRY] = cues[c];
    }
    return summary;
  }

  /**
   * Takes in a window of a sure gait.
   *
   * @param walking the probability that the gait is level walking
   * @return whether the reference learned from it
   */
  boolean learn(float[] cues, double walking) {
    double[] window = summary(cues, walking > 0.5 ? 1 : 0);
    double weight = walking * walking + WEIGHT_OF_OTHER_GAITS;
    if (Vectors.degrees(Vectors.unit(window), Vectors.unit(bout)) > STEADY) {
      interrupt();
    }
    counts[1] = Math.min(counts[1] + weight, MEMORY);
    counts[2] = Math.min(counts[2] + 1, WINDOWS_TO_START_AFRESH);
    Vectors.approach(bout, window, weight / counts[1]);
    boolean known = counts[0] > 0;
    boolean bothWalking = bout[WALKING] > 0.5 && mean[WALKING] > 0.5;
    double limit = bothWalking ? MOVED_IF_WALKING : MOVED_IF_OTHER_GAIT;
    boolean moved = known && Vectors.degrees(Vectors.unit(bout), Vectors.unit(mean)) > limit;
    if (counts[2] < (moved ? WINDOWS_TO_START_AFRESH : WINDOWS_TO_LEARN)) {
      return false;
    }
    if (known && counts[3] > 0) {
      keptAndMoved[moved ? 1 : 0]++;
    }
    counts[3] = 0;
    if (moved || !known) {
      System.arraycopy(bout, 0, mean, 0, mean.length);
      counts[0] = counts[1];
    } else {
      counts[0] = Math.min(counts[0] + weight, MEMORY);
      Vectors.approach(mean, window, weight / counts[0]);
    }
    return true;
  }

  /** Ends the steady bout of a gait. */
  void interrupt() {
    counts[1] = 0;
    counts[2] = 0;
  }

  /** Notes a break or a put-down, after which the sensor may sit another way. */
  void markUncertain() {
    interrupt();
    counts[3] = 1;
  }

  GaitReference copy() {
    GaitReference copy = new GaitReference(mean.length - PROTOTYPE);
    for (int i = 0; i < rows().length; i++) {
      System.arraycopy(rows()[i], 0, copy.rows()[i], 0, rows()[i].length);
    }
    return copy;
  }

  void expose(Map<String, double[][]> tables) {
    tables.put("gait_reference", rows());
  }

  private double[][] rows() {
    return new double[][] {mean, bout, counts, keptAndMoved};
  }
}
