package moa.classifiers.ossl.adaptation;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import moa.classifiers.ossl.arrays.Vectors;

/**
 * The weighted cross-entropy between each example's corrected probabilities and its target, plus
 * the ridge penalty. A point holds the coefficients by class and centre.
 */
final class Loss implements Lbfgs.Objective {
  private final Settings settings;
  private final int classes;
  private final List<Term> terms = new ArrayList<>();
  private float[][] byExample;
  private float[][] byCentre;

  /** One example. Its last class stands for the probability that was given to none. */
  private static final class Term {
    float[] activations;
    double[] before;
    double[] target;
    double weight;
  }

  Loss(Settings settings, int classes) {
    this.settings = settings;
    this.classes = classes;
  }

  /** Adds an example whose target is its own votes, or those with its label raised. */
  void add(Example example, float[] activations, double weight, boolean raised) {
    Term term = new Term();
    term.activations = activations;
    term.weight = weight;
    term.before = new double[classes + 1];
    Arrays.setAll(term.before, c -> example.vote(c) + settings.floor);
    term.before[classes] = Correction.undecided(Vectors.doubles(example.votes));
    term.target = Vectors.normalise(term.before).clone();
    if (raised && term.before[example.label] < settings.target) {
      double others = (1 - settings.target) / (1 - term.before[example.label]);
      Arrays.setAll(
          term.target, c -> c == example.label ? settings.target : others * term.before[c]);
    }
    terms.add(term);
  }

  @Override
  public double evaluate(double[] point, double[] gradient) {
    int centres = point.length / classes;
    if (byCentre == null) {
      byExample = terms.stream().map(term -> term.activations).toArray(float[][]::new);
      byCentre = new float[centres][terms.size()];
      for (int n = 0; n < terms.size(); n++) {
        for (int m = 0; m < centres; m++) {
          byCentre[m][n] = byExample[n][m];
        }
      }
    }
    float[][] offsets = new float[classes][];
    Arrays.setAll(
        offsets, c -> Vectors.times(Vectors.singles(point, c * centres, centres), byCentre));
    double value = settings.ridge / 2 * Vectors.dot(point, point);
    double[] shares = new double[classes];
    for (int n = 0; n < terms.size(); n++) {
      Term term = terms.get(n);
      double largest = 0;
      for (int c = 0; c < classes; c++) {
        largest = Math.max(largest, offsets[c][n]);
      }
      double total = term.before[classes] * Math.exp(-largest) + Double.MIN_NORMAL;
      for (int c = 0; c < classes; c++) {
        shares[c] = term.before[c] * Math.exp(offsets[c][n] - largest);
        total += shares[c];
        value -= term.weight * term.target[c] * offsets[c][n];
      }
      value += term.weight * (largest + Math.log(total));
      for (int c = 0; c < classes; c++) { // The offsets make way for their derivatives.
        offsets[c][n] = (float) (term.weight * (shares[c] / total - term.target[c]));
      }
    }
    for (int c = 0; c < classes; c++) {
      float[] sums = Vectors.times(offsets[c], byExample);
      for (int m = 0; m < centres; m++) {
        gradient[c * centres + m] = sums[m] + settings.ridge * point[c * centres + m];
      }
    }
    return value;
  }
}
