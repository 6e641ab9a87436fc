package moa.classifiers.ossl.everyday;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;

/** One window's features, as {@code moa-ossl features --method everyday} writes it. */
public final class Frame implements Serializable {
  private static final long serialVersionUID = 1L;

  /** The names of the attributes that come before the features of the motion. */
  public static final List<String> LEADING =
      Collections.unmodifiableList(
          Arrays.asList(
              "person recording up_x up_y up_z forward_x forward_y forward_z tremor swing"
                  .split(" ")));

  final double person;
  final double recording;
  final double[] up;
  final double[] forward;

  /** The acceleration's standard deviation, in g. */
  final double tremor;

  /** The same of its level part. */
  final double swing;

  /** The features of the motion. */
  final float[] scores;

  /**
   * Splits an instance's attributes.
   *
   * @param values every attribute but the class
   * @param standardiser for the features of the motion
   */
  public Frame(double[] values, Standardiser standardiser) {
    person = values[0];
    recording = values[1];
    up = Arrays.copyOfRange(values, 2, 5);
    forward = Arrays.copyOfRange(values, 5, 8);
    tremor = values[8];
    swing = values[9];
    scores = standardiser.scores(values, LEADING.size());
  }

  /** Puts the numbers of the person and the recording in front of a window's features. */
  public static double[] inContext(double[] features, double recording) {
    double[] attributes = new double[2 + features.length];
    attributes[1] = recording;
    System.arraycopy(features, 0, attributes, 2, features.length);
    return attributes;
  }
}
