package moa.classifiers.ossl.everyday;

import com.yahoo.labs.samoa.instances.Instance;
import com.yahoo.labs.samoa.instances.InstancesHeader;
import java.io.Serializable;
import java.util.Arrays;

/** One window's features, as {@code moa-ossl features --method everyday} writes it. */
public final class Frame implements Serializable {
  private static final long serialVersionUID = 1L;

  static final String[] LEADING =
      "person recording up_x up_y up_z forward_x forward_y forward_z tremor swing".split(" ");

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
   * @param values from {@link #valuesOf}
   * @param standardiser for the features of the motion
   */
  public Frame(double[] values, Standardiser standardiser) {
    person = values[0];
    recording = values[1];
    up = Arrays.copyOfRange(values, 2, 5);
    forward = Arrays.copyOfRange(values, 5, 8);
    tremor = values[8];
    swing = values[9];
    scores = standardiser.scores(values, LEADING.length);
  }

  /** Puts the numbers of the person and the recording in front of a window's features. */
  public static double[] inContext(double[] features, double recording) {
    double[] attributes = new double[2 + features.length];
    attributes[1] = recording;
    System.arraycopy(features, 0, attributes, 2, features.length);
    return attributes;
  }

  /** Returns how many features of the motion a header has after the leading attributes. */
  public static int motionFeatures(InstancesHeader header) {
    for (int i = 0; i < LEADING.length; i++) {
      if (i >= header.classIndex() || !header.attribute(i).name().equals(LEADING[i])) {
        throw new IllegalArgumentException(
            "Attribute " + (i + 1) + " must be '" + LEADING[i] + "' for the networks to read it.");
      }
    }
    return header.numAttributes() - 1 - LEADING.length;
  }

  /** Returns every attribute but the class. Each must be a finite number. */
  public static double[] valuesOf(Instance instance) {
    double[] all = instance.toDoubleArray();
    int target = instance.classIndex();
    double[] values = Arrays.copyOf(all, all.length - 1);
    System.arraycopy(all, target + 1, values, target, values.length - target);
    for (int i = 0; i < values.length; i++) {
      if (!Double.isFinite(values[i])) {
        throw new IllegalArgumentException(
            String.format(
                "'%s' is '%s', but must be a finite number.",
                instance.attribute(i < target ? i : i + 1).name(), values[i]));
      }
    }
    return values;
  }
}
