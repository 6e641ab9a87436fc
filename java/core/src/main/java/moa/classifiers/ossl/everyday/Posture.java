package moa.classifiers.ossl.everyday;

import java.io.Serializable;
import java.util.Map;
import moa.classifiers.ossl.arrays.Vectors;

/**
 * Tells standing from sitting or lying, by the angle between gravity now and gravity while this
 * person walks (Vähä-Ypyä and others, 2017).
 *
 * <p>Each posture is a density over gravity's direction, relative to the uniform one. It is a
 * mixture: the phone sits as it did while walking, it was flipped over, it has spun in its pocket,
 * or it was put away anyhow. Only the last part applies until the person has walked.
 *
 * @deprecated Only stored models of the first base need it.
 */
@Deprecated
final class Posture implements Serializable {
  private static final long serialVersionUID = 1L;

  /** How far standing strays from walking, as a standard deviation in degrees. */
  private static final double THIGH_SPREAD = 13;

  private static final double TRUNK_SPREAD = 4.5;

  /** A seated trunk leans only a little further. */
  private static final double SEATED_TRUNK_SPREAD = 17;

  /** The level acceleration in walking, in g, that parts a swinging thigh from a trunk. */
  private static final double THIGH_SWING = 0.27;

  private static final double TRUST_AFTER_WALKING = 0.75;
  private static final double TRUST_AFTER_OTHER_GAIT = 0.45;
  private static final double TRUST_AFTER_A_BREAK = 0.15;
  private static final double FLIPPED_PER_TRUST = 0.13;
  private static final double SPUN_PER_TRUST = 0.09;

  /** Nobody stands without swaying. Below this tremor, in g, standing grows less likely. */
  private static final double STANDING_TREMOR = 0.008;

  /** Windows that hold a change of posture tilt the mean, so a gait must first keep a direction. */
  private static final double STEADY_WINDOWS = 4;

  private static final double STEADY_DEGREES = 12;

  /** A gait further than this from the reference, in degrees, shows that the phone has moved. */
  private static final double MOVED_IN_WALKING = 20;

  private static final double MOVED_IN_OTHER_GAIT = 40;
  private static final double LONGEST_MEMORY = 20;

  /** Stairs and running bend the hip, so they only stand in until there is level walking. */
  private static final double OTHER_GAIT_WEIGHT = 0.03;

  private static final int WEIGHT = 0;
  private static final int TRUST = 1;
  private static final int SWING = 2;
  private static final int STEADY = 3;

  private final double[] up = new double[3];
  private final double[] forward = new double[3];
  private final double[] status = new double[4];
  private final double[] recentUp = new double[3];

  /** The phone may be put back any way after this. */
  void doubt() {
    status[TRUST] = Math.min(status[TRUST], TRUST_AFTER_A_BREAK);
    status[WEIGHT] = 0;
  }

  /** Notes a window that is no gait. */
  void interrupt() {
    status[STEADY] = 0;
  }

  void learn(Frame frame, boolean levelWalking) {
    boolean steady = Vectors.degrees(frame.up, recentUp) <= STEADY_DEGREES;
    status[STEADY] = steady ? Math.min(status[STEADY] + 1, 2 * STEADY_WINDOWS) : 1;
    Vectors.approach(recentUp, frame.up, 1 / status[STEADY]);
    if (status[STEADY] < STEADY_WINDOWS) {
      return;
    }
    double limit = levelWalking ? MOVED_IN_WALKING : MOVED_IN_OTHER_GAIT;
    if (Vectors.degrees(recentUp, up) > limit) {
      status[WEIGHT] = 0;
    }
    double weight = levelWalking ? 1 : OTHER_GAIT_WEIGHT;
    status[WEIGHT] = Math.min(status[WEIGHT] + weight, LONGEST_MEMORY);
    double share = weight / status[WEIGHT];
    double sign = Vectors.dot(frame.forward, forward) < 0 ? -1 : 1; // an axis has no sign
    for (int axis = 0; axis < 3; axis++) {
      forward[axis] *= sign;
    }
    Vectors.approach(up, recentUp, share);
    Vectors.approach(forward, frame.forward, share);
    status[SWING] += share * (frame.swing - status[SWING]);
    double trust = levelWalking ? TRUST_AFTER_WALKING : TRUST_AFTER_OTHER_GAIT;
    status[TRUST] += share * (trust - status[TRUST]);
  }

  /** Returns the probability that a person at rest is standing. */
  double standing(Frame frame) {
    double[] gravity = frame.up;
    double trust = status[TRUST];
    double flipped = FLIPPED_PER_TRUST * trust;
    double anyhow = 1 - trust - flipped;
    double standing = anyhow * standingAnyhow(gravity);
    double sitting = anyhow * sittingAnyhow(gravity);
    for (int flip = 0; flip < 4 && trust > 0; flip++) {
      double[] seen = gravity.clone(); // half a turn about x, y or z, or none
      for (int axis = 0; axis < 3 && flip < 3; axis++) {
        seen[axis] *= axis == flip ? 1 : -1;
      }
      double weight = flip < 3 ? flipped / 3 : trust;
      standing += weight * standingAsWalked(seen);
      sitting += weight * sittingAsWalked(seen);
    }
    // Only a phone that faces forward, and so tips when the hip bends, shows a spin as such.
    double spun = SPUN_PER_TRUST * trust * onThigh() * Math.min(4 * forward[2] * forward[2], 1);
    standing += spun * 8 * Math.exp(-Math.pow((gravity[2] - up[2]) / 0.1, 2) / 2);
    sitting += spun * sittingAnyhow(gravity);
    standing *= Math.min(Math.pow(frame.tremor / STANDING_TREMOR, 0.7), 1.2);
    return standing / (standing + sitting);
  }

  private double onThigh() {
    return Vectors.logistic((status[SWING] - THIGH_SWING) / 0.025);
  }

  private double standingAsWalked(double[] gravity) {
    double angle = Vectors.degrees(gravity, up);
    double wide = 0.05 + 0.95 * onThigh();
    return wide * cap(angle, THIGH_SPREAD) + (1 - wide) * cap(angle, TRUNK_SPREAD);
  }

  /** A hip bends about the axis of its swing, so gravity turns toward the line of walking. */
  private double sittingAsWalked(double[] gravity) {
    double angle = Vectors.degrees(gravity, up);
    double along = Vectors.cosine(gravity, forward);
    double sine = Math.sin(Math.toRadians(angle));
    double inLine = Math.min(along * along / (sine * sine + 1e-6), 1);
    double level = Vectors.logistic((angle - 40) / 5) * Vectors.logistic((130 - angle) / 8);
    double reclined = 1.3 * level;
    double upright = 0.6 * (1 - onThigh());
    return (0.13 + 1.74 * inLine)
        * ((1 - upright) * reclined + upright * cap(angle, SEATED_TRUNK_SPREAD));
  }

  /** Clothes hold the screen vertical on a standing person, and mostly the long side too. */
  private static double standingAnyhow(double[] gravity) {
    double screenVertical = 4.3 * Math.exp(-gravity[2] * gravity[2] / 0.07);
    return 0.08 + 0.92 * screenVertical * (0.75 + 0.5 * gravity[1] * gravity[1]);
  }

  private static double sittingAnyhow(double[] gravity) {
    return 0.25 + 1.125 * (1 - gravity[1] * gravity[1]);
  }

  /** A von Mises-Fisher density, by its small-angle form. */
  private static double cap(double degrees, double spread) {
    double radians = Math.toRadians(spread);
    return 2 / (radians * radians) * Math.exp(-degrees * degrees / (2 * spread * spread));
  }

  void expose(Map<String, double[][]> tables) {
    tables.put("posture", new double[][] {up, forward, recentUp, status});
  }
}
