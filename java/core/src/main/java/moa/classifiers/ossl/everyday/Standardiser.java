package moa.classifiers.ossl.everyday;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Map;
import moa.classifiers.ossl.arrays.StateArrays;

/** Turns features into standard scores. */
public final class Standardiser implements Serializable {
  private static final long serialVersionUID = 1L;

  /** In standard deviations. A wild feature says no more than a rare one. */
  private static final double FURTHEST = 6;

  private final double[] mean;
  private final double[] scale;

  /** Reads {@code feature_mean} and {@code feature_scale}, each of this size. */
  public Standardiser(Map<String, double[]> state, int size) {
    this(state, "feature", size);
  }

  Standardiser(Map<String, double[]> state, String prefix, int size) {
    mean = StateArrays.read(state, prefix + "_mean", size);
    scale = StateArrays.read(state, prefix + "_scale", size);
  }

  public int size() {
    return mean.length;
  }

  /** Returns the scores of the values from {@code first} on. */
  float[] scores(double[] values, int first) {
    if (values.length < first + mean.length) {
      throw new IllegalArgumentException(
          "A window has '" + values.length + "' attributes, but needs " + (first + mean.length));
    }
    float[] scores = new float[mean.length];
    for (int i = 0; i < scores.length; i++) {
      double score = (values[first + i] - mean[i]) * scale[i];
      scores[i] = (float) (score > FURTHEST ? FURTHEST : score < -FURTHEST ? -FURTHEST : score);
    }
    return scores;
  }

  /** Returns the features whose standard scores are at the end of a row. */
  public double[] features(double[] row) {
    double[] features = new double[mean.length];
    Arrays.setAll(features, i -> row[row.length - mean.length + i] / scale[i] + mean[i]);
    return features;
  }

  /** Returns a row with the standard scores at its end turned into another standardiser's. */
  public double[] rescaled(double[] row, Standardiser other) {
    double[] features = features(row);
    double[] result = row.clone();
    for (int i = 0; i < mean.length; i++) {
      result[row.length - mean.length + i] = (features[i] - other.mean[i]) * other.scale[i];
    }
    return result;
  }

  /** Adds its arrays to a state. */
  public void export(Map<String, double[]> state) {
    state.put("feature_mean", mean.clone());
    state.put("feature_scale", scale.clone());
  }
}
