package moa.classifiers.ossl.adaptation;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import moa.classifiers.ossl.Votes;
import moa.classifiers.ossl.arrays.StateArrays;
import moa.classifiers.ossl.arrays.Vectors;

/**
 * What an {@link Adapter} has fitted: Gaussian basis functions, whose weighted sum is added to a
 * classifier's log-probabilities. Far from all of them, the classifier's answer stands.
 */
public final class Correction implements Serializable {
  private static final long serialVersionUID = 1L;

  /** A basis function counts as zero once its exponent passes this. */
  private static final double REACH = 7;

  @SuppressWarnings("serial") // It holds a serialisable collection.
  final List<Example> centres;

  /** By centre and class. */
  final float[][] coefficients;

  private final float[] widths;
  private final Points points;
  private final double floor;
  private final int classes;

  Correction(
      List<Example> centres, float[] widths, float[][] coefficients, Metric metric, double floor) {
    this.centres = centres;
    this.widths = widths;
    this.coefficients = coefficients;
    points = new Points(centres, metric);
    this.floor = floor;
    classes = coefficients[0].length;
  }

  /** Reads one or more of the rows that {@link #export} gives. */
  public static Correction of(double[][] rows, int classes, Metric metric, Settings settings) {
    List<Example> centres = new ArrayList<>();
    float[] widths = new float[rows.length];
    float[][] coefficients = new float[rows.length][];
    for (int c = 0; c < rows.length; c++) {
      widths[c] = (float) rows[c][0];
      coefficients[c] = Vectors.singles(rows[c], 1, classes);
      centres.add(Example.ofRow(rows[c], 1 + classes, classes));
      if (!(widths[c] >= 1) || !Arrays.stream(rows[c]).allMatch(value -> Math.abs(value) < 1e6)) {
        throw new IllegalArgumentException("The adapter's centre " + c + " is impossible.");
      }
    }
    return new Correction(centres, widths, coefficients, metric, settings.floor);
  }

  /** Returns, for each centre in turn, its squared width, its coefficients and its example. */
  public double[] export() {
    double[][] rows = new double[centres.size()][];
    for (int c = 0; c < rows.length; c++) {
      double[][] leading = {{widths[c]}, Vectors.doubles(coefficients[c])};
      rows[c] = centres.get(c).row(StateArrays.flatten(leading));
    }
    return StateArrays.flatten(rows);
  }

  static float basis(float squaredDistance, float squaredWidth) {
    float exponent = squaredDistance / squaredWidth;
    return exponent < REACH ? (float) Math.exp(-exponent) : 0;
  }

  /** Returns what is added to each class's log-probability for an instance. */
  private float[] offsets(float[] features, double[] votes) {
    float[] activations = points.squaredDistances(new Example(features, votes));
    for (int c = 0; c < activations.length; c++) {
      activations[c] = basis(activations[c], widths[c]);
    }
    return Vectors.times(activations, coefficients);
  }

  /**
   * Corrects a classifier's probabilities for an instance. What it left to no class stays so, and
   * where it has no answer, only a class that wins outright gives one.
   */
  public double[] apply(float[] features, double[] votes) {
    float[] offsets = offsets(features, votes);
    double[] shares = Arrays.copyOf(votes, Math.max(votes.length, classes));
    if (Arrays.equals(offsets, new float[offsets.length])) {
      return shares;
    }
    double undecided = undecided(shares);
    double floored = 1;
    double total = undecided;
    for (int c = 0; c < classes; c++) {
      shares[c] = (shares[c] + floor) * Math.exp(Math.max(-50, Math.min(offsets[c], 50)));
      floored += floor;
      total += shares[c];
    }
    // Taking the floors off again leaves the votes as they were where the offsets are zero.
    undecided *= floored / total;
    double sum = undecided;
    for (int c = 0; c < classes; c++) {
      shares[c] = Math.max(shares[c] * floored / total - floor, 0);
      sum += shares[c];
    }
    int best = Votes.pick(shares);
    boolean abstains = best < 0 || (Votes.pick(votes) < 0 && shares[best] <= undecided);
    for (int c = 0; c < classes; c++) {
      shares[c] = abstains ? 0 : shares[c] / sum;
    }
    return shares;
  }

  /** Returns the probability that a classifier gave to no class. */
  static double undecided(double[] votes) {
    double left = 1;
    for (double vote : votes) {
      left -= vote;
    }
    return left > 1e-6 ? left : 0;
  }
}
