package moa.classifiers.ossl.adaptation;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import moa.classifiers.ossl.Votes;
import moa.classifiers.ossl.everyday.StateArrays;
import moa.classifiers.ossl.everyday.Vectors;

/**
 * What an {@link Adapter} has fitted: Gaussian basis functions, whose weighted sum is added to a
 * classifier's log-probabilities. Far from all of them, the classifier's answer stands.
 */
public final class Correction implements Serializable {
  private static final long serialVersionUID = 1L;

  /** A basis function counts as zero once its exponent passes this. */
  private static final double REACH = 7;

  final List<Example> centres;

  /** By centre and class. */
  final float[][] coefficients;

  private final float[] widths;
  private final Points points;
  private final double[] floors;

  Correction(
      List<Example> centres, float[] widths, float[][] coefficients, Metric metric, Settings how) {
    this.centres = centres;
    this.widths = widths;
    this.coefficients = coefficients;
    points = new Points(centres, metric);
    floors = new double[coefficients[0].length];
    Arrays.setAll(floors, how::floor);
  }

  /** Reads one or more of the rows that {@link #export} gives. */
  public static Correction of(double[][] rows, int classes, Metric metric, Settings settings) {
    List<Example> centres = new ArrayList<>();
    float[] widths = new float[rows.length];
    float[][] coefficients = new float[rows.length][];
    for (int c = 0; c < rows.length; c++) {
      widths[c] = (float) rows[c][0];
      coefficients[c] = Vectors.singles(rows[c], 1, classes);
      centres.add(Example.ofRow(rows[c], 1 + classes, settings.knownClasses));
      if (!(widths[c] >= 1) || !Arrays.stream(rows[c]).allMatch(value -> Math.abs(value) < 1e6)) {
        throw new IllegalArgumentException("The adapter's centre " + c + " is impossible.");
      }
    }
    return new Correction(centres, widths, coefficients, metric, settings);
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

  /**
   * Corrects a classifier's probabilities, and adds those of any new classes. What it left to no
   * class stays so, and where it has no answer, only a correction that wins outright gives one.
   */
  public double[] apply(float[] features, double[] votes) {
    float[] activations = points.squaredDistances(new Example(features, votes));
    boolean reached = false;
    for (int c = 0; c < activations.length; c++) {
      activations[c] = basis(activations[c], widths[c]);
      reached |= activations[c] > 0;
    }
    double[] shares = Arrays.copyOf(votes, Math.max(votes.length, floors.length));
    if (!reached) {
      return shares;
    }
    float[] offsets = Vectors.times(activations, coefficients);
    double undecided = undecided(shares);
    double floored = 1;
    double total = undecided;
    for (int c = 0; c < floors.length; c++) {
      shares[c] = (shares[c] + floors[c]) * Math.exp(Math.max(-50, Math.min(offsets[c], 50)));
      floored += floors[c];
      total += shares[c];
    }
    // Taking the floors off again leaves the votes as they were where the offsets are zero.
    undecided *= floored / total;
    double sum = undecided;
    for (int c = 0; c < floors.length; c++) {
      shares[c] = Math.max(shares[c] * floored / total - floors[c], 0);
      sum += shares[c];
    }
    int best = Votes.pick(shares);
    boolean abstains = best < 0 || (Votes.pick(votes) < 0 && shares[best] <= undecided);
    for (int c = 0; c < floors.length; c++) {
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
