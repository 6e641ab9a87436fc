package moa.classifiers.ossl.everyday;

import moa.classifiers.ossl.adaptation.Metric;
import moa.classifiers.ossl.adaptation.Settings;

/**
 * How the adapter compares windows: by their motion, by gravity's direction, and by what the base
 * made of them. The last keeps a correction to windows on which the base errs in the same way.
 *
 * <p>A model file holds centres and coefficients that were fitted to these distances. So a change
 * to {@link #embed} or to the floors needs a new version of that format. The constants were chosen
 * on two thirds of the people of HAPT, HARTH and Lendt.
 */
public final class WindowMetric implements Metric {
  private static final long serialVersionUID = 1L;

  public static final int SCORES = MotionFeatures.FIRST_VERSION - MotionFeatures.GEOMETRY;

  /**
   * Before a window's scores come gravity's direction and the acceleration's standard deviation.
   */
  public static final int HEAD = 4;

  public static final int FEATURES = HEAD + SCORES;

  public static final int DEVIATION = 3;

  /** The mean squared difference in the standard scores that counts as a distance of 1. */
  private static final double MOTION_UNIT = 0.3;

  // Factors on gravity's direction, squared. At rest, 3 degrees are a distance of 1.
  private static final double TURN_AT_REST = 300;
  private static final double TURN_MOVING = 0.03;

  /** The acceleration's standard deviation, in g, at which a window counts as half at rest. */
  private static final double DEVIATION_OF_HALF_REST = 0.05;

  private static final double PER_LOG_PROBABILITY = 0.3;

  // Postures differ only in direction, so a label would swallow its neighbours unless they are held
  // firmly. Gaits differ in their motion, and firm anchors would only keep the base's errors.
  private static final double ANCHOR_AT_REST = 4;
  private static final double ANCHOR_MOVING = 0.03;

  public static Settings settings() {
    Settings settings = new Settings();
    settings.floor = 0.001;
    settings.ridge = 0.25;
    settings.confirming = 0.8;
    settings.target = 0.95;
    settings.overlap = MotionFeatures.WINDOW;
    settings.widest = 10;
    settings.release = 1.5;
    return settings;
  }

  /** Returns a window's features. Its scores are rounded to sixteenths, which pack well. */
  public static float[] features(Frame frame) {
    float[] features = new float[FEATURES];
    for (int axis = 0; axis < 3; axis++) {
      features[axis] = (float) frame.up[axis];
    }
    features[DEVIATION] = (float) frame.tremor;
    for (int i = 0; i < SCORES; i++) {
      features[HEAD + i] = (float) Math.rint(16 * frame.scores[i]) / 16;
    }
    return features;
  }

  @Override
  public float[] embed(float[] features, float[] votes) {
    float[] point = new float[FEATURES + votes.length];
    float turn = (float) Math.sqrt(TURN_MOVING + TURN_AT_REST * rest(features));
    for (int axis = 0; axis < 3; axis++) {
      point[axis] = turn * features[axis];
    }
    point[DEVIATION] = (float) Math.log(Math.abs(features[DEVIATION]) + 0.01);
    float unit = (float) (1 / Math.sqrt(SCORES * MOTION_UNIT));
    for (int i = HEAD; i < FEATURES; i++) {
      point[i] = unit * features[i];
    }
    for (int c = 0; c < votes.length; c++) {
      point[FEATURES + c] = (float) (PER_LOG_PROBABILITY * Math.log1p(100 * Math.abs(votes[c])));
    }
    return point;
  }

  @Override
  public double anchorWeight(float[] features) {
    return ANCHOR_MOVING + (ANCHOR_AT_REST - ANCHOR_MOVING) * rest(features);
  }

  private static double rest(float[] features) {
    double motion = features[DEVIATION] / DEVIATION_OF_HALF_REST;
    return 1 / (1 + motion * motion);
  }
}
