package moa.classifiers.ossl;

import com.github.javacliparser.FloatOption;
import java.util.ArrayList;
import java.util.Arrays;
import moa.classifiers.ossl.members.DriftingMeans;
import moa.classifiers.ossl.members.LabelledRow;
import moa.classifiers.ossl.members.Scatter;
import moa.classifiers.ossl.members.Softmax;
import moa.core.StringUtils;

/**
 * Follows classes that drift gradually, and needs no labels after the first few.
 *
 * <p>Each class has a Student's t density. A Kalman filter moves the classes' means, partly
 * together, toward the instances that are predicted to be theirs. Only labels change the
 * covariances and the classes' prior probabilities.
 *
 * <p><b>It helps</b> when each class is one cloud of points, the clouds are mostly apart, and they
 * move by a small part of their width between one instance and the next. Typists who grow quicker
 * and sensors that age are like that.
 *
 * <p><b>It harms</b> when the classes overlap, when a class has several clouds, or when the
 * attributes change for reasons that have nothing to do with the class. The means then follow the
 * wrong points, and can swap classes for good. It also cannot see a drift that changes only the
 * labels. It cannot tell by itself which case it is in. So if you have any later labels, use {@link
 * AdaptiveEnsemble}, which has this class as a member and lets the labels decide how far to trust
 * it.
 *
 * <p>Memory is bounded, and nothing is random.
 */
public final class MeanTracker extends Tracking {
  private static final long serialVersionUID = 1L;

  /** Few degrees of freedom give heavy tails, so that an outlier hardly moves a mean. */
  private static final double DEGREES_OF_FREEDOM = 3;

  /** A row at the very centre of its class counts as at most this many rows. */
  private static final double MOST_ROBUST_WEIGHT = 2;

  /** An unlabelled row moves only the classes that have at least this probability. */
  private static final double LEAST_PROBABILITY = 0.05;

  /** Each label discounts the earlier counts of the classes by this factor. */
  private static final double PRIOR_DISCOUNT = 0.99;

  /** Changed covariances are factorised again after this many rows, and sooner at first. */
  private static final int ROWS_BETWEEN_ESTIMATES = 50;

  /** How fast the means are expected to move. */
  public FloatOption driftOption =
      new FloatOption(
          "drift",
          'q',
          "The variance of a mean's step at each instance, as a share of its class's variance.",
          0.001,
          0,
          1);

  /** How far the classes move together. */
  public FloatOption correlationOption =
      new FloatOption("correlation", 'c', "The correlation of two classes' steps.", 0.5, 0, 1);

  /** The weight of an unlabelled instance. At 0, only labels move the means. */
  public FloatOption unlabelledWeightOption =
      new FloatOption(
          "unlabelledWeight",
          'u',
          "An unlabelled instance's weight, where a label's is 1.",
          1,
          0,
          1);

  /** How far a label that was predicted wrongly pulls its class back. */
  public FloatOption surpriseOption =
      new FloatOption(
          "surprise",
          'e',
          "The variance that is added to a mean when its label was given no probability.",
          0.1,
          0,
          100);

  /** How alike the classes' covariances are held to be. */
  public FloatOption shrinkageOption =
      new FloatOption(
          "shrinkage",
          's',
          "The pooled covariance counts as this many of a class's labels for each attribute.",
          30,
          0.01,
          1e6);

  /** The classes that have had a label, in that order. The other fields have this order too. */
  private ArrayList<Integer> labels;

  private DriftingMeans means;
  private ArrayList<Scatter> scatters;
  private double[] labelCounts;

  /** The squared distance from each mean of the row whose probabilities were last computed. */
  private double[] distances;

  private long rows;
  private long rowsAtEstimate;
  private boolean scattersChanged;

  /** Creates a tracker with the default options. */
  public MeanTracker() {}

  @Override
  void forget() {
    Learners.requireNumbers(
        driftOption, correlationOption, unlabelledWeightOption, surpriseOption, shrinkageOption);
    labels = new ArrayList<>();
    means = new DriftingMeans();
    scatters = new ArrayList<>();
    labelCounts = new double[0];
    rows = 0;
  }

  @Override
  double[] probabilities(double[] row, int classes) {
    double[] scores = new double[classes];
    Arrays.fill(scores, Double.NEGATIVE_INFINITY);
    distances = new double[labels.size()];
    for (int k = 0; k < distances.length; k++) {
      distances[k] = scatters.get(k).squaredDistance(row, means.mean(k));
      double logDensity =
          -scatters.get(k).halfLogDeterminant()
              - (DEGREES_OF_FREEDOM + row.length)
                  / 2
                  * Math.log(1 + distances[k] / DEGREES_OF_FREEDOM);
      scores[labels.get(k)] = Math.log(labelCounts[k] + 1) + logDensity;
    }
    return Softmax.of(scores);
  }

  @Override
  void learnLabelled(LabelledRow row, int classes) {
    int k = labels.indexOf(row.label);
    passTime(row.values);
    if (k < 0) {
      addClass(row);
    } else {
      double missed = 1 - probabilities(row.values, classes)[row.label];
      means.doubt(k, surpriseOption.getValue() * missed * Math.min(row.weight, 1));
      double robust = robustWeight(k);
      // A residual also holds the error of the mean, which is no part of the class's spread.
      double scale = robust / (1 + means.uncertainty(k));
      double[] residual =
          means.update(k, row.values, row.weight * Math.min(robust, MOST_ROBUST_WEIGHT));
      scatters.get(k).add(residual, row.weight, scale);
      scattersChanged = true;
    }
    Arrays.setAll(labelCounts, c -> PRIOR_DISCOUNT * labelCounts[c]);
    labelCounts[labels.indexOf(row.label)] += row.weight;
  }

  @Override
  int learnUnlabelled(double[] row, double[] probabilities, double weight) {
    passTime(row);
    if (unlabelledWeightOption.getValue() == 0) {
      return Votes.NO_ANSWER;
    }
    for (int k = 0; k < labels.size(); k++) {
      double probability = probabilities[labels.get(k)];
      if (probability > LEAST_PROBABILITY) {
        double share = probability * Math.min(robustWeight(k), MOST_ROBUST_WEIGHT);
        means.update(k, row, weight * unlabelledWeightOption.getValue() * share);
      }
    }
    return Votes.pick(probabilities);
  }

  /** Returns the weight that the EM algorithm for a t distribution gives the latest row. */
  private double robustWeight(int k) {
    return (DEGREES_OF_FREEDOM + encoder.dimensions()) / (DEGREES_OF_FREEDOM + distances[k]);
  }

  private void addClass(LabelledRow row) {
    labels.add(row.label);
    means.add(row.values);
    scatters.add(new Scatter(row.values.length));
    labelCounts = Arrays.copyOf(labelCounts, labels.size());
    estimateCovariances();
  }

  private void passTime(double[] row) {
    encoder.observe(row);
    means.drift(driftOption.getValue(), correlationOption.getValue());
    rows++;
    if (scattersChanged && rows - rowsAtEstimate > Math.min(ROWS_BETWEEN_ESTIMATES, rows / 10)) {
      estimateCovariances();
    }
  }

  private void estimateCovariances() {
    Scatter.estimateAll(scatters, encoder, shrinkageOption.getValue());
    rowsAtEstimate = rows;
    scattersChanged = false;
  }

  @Override
  public String getPurposeString() {
    return "Follows the means of gradually drifting classes with a Kalman filter, with or without"
        + " labels.";
  }

  @Override
  public void getModelDescription(StringBuilder out, int indent) {
    for (int k = 0; labels != null && k < labels.size(); k++) {
      String name = modelContext.classAttribute().value(labels.get(k));
      StringUtils.appendIndented(out, indent, "The mean of " + name + " is ");
      out.append(Arrays.toString(means.mean(k)));
      StringUtils.appendNewline(out);
    }
  }
}
