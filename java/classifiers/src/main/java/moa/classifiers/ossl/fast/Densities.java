package moa.classifiers.ossl.fast;

import com.yahoo.labs.samoa.instances.Instance;
import java.util.Arrays;
import moa.classifiers.core.attributeclassobservers.AttributeClassObserver;
import moa.core.AutoExpandVector;
import moa.core.DoubleVector;
import moa.core.GaussianEstimator;

/**
 * The constants of naive Bayes's Gaussians, kept from one instance to the next.
 *
 * <p>It serves only instances with every value, the class last, and numeric attributes. For any
 * other it says so, and the caller asks MOA.
 */
final class Densities {
  /** What {@link #likeliest} returns when only MOA's own arithmetic can tell. */
  static final int UNSETTLED = -1;

  /** In nats. Rounding moves a score by less than a thousandth of this. */
  private static final double CLEAR_MARGIN = 1e-6;

  /** Doubles lose precision below about e to the -708. */
  private static final double LOWEST_LOG = -680;

  /** With so little room to grow, no product overflows. */
  private static final double MOST_GAIN = 300;

  private final DoubleVector classWeights;
  private final AutoExpandVector<AttributeClassObserver> observers;
  private OneClass[] classes = new OneClass[0];

  private static final class OneClass {
    final double[] means;

    /** Twice the variance: 0 where the class has one value, and NaN where it has none. */
    final double[] spreads;

    /** Each density at its mean. */
    final double[] peaks;

    /** One over the spread, or 0. */
    final double[] sharpness;

    boolean fresh;
    boolean degenerate;

    /** The logarithm of the class's weight times its peaks; NaN if that is out of range. */
    double logPeak;

    /** The same of the peaks above 1: the most by which a partial product can still grow. */
    double gain;

    OneClass(int size) {
      means = new double[size];
      spreads = new double[size];
      peaks = new double[size];
      sharpness = new double[size];
    }
  }

  Densities(DoubleVector classWeights, AutoExpandVector<AttributeClassObserver> observers) {
    this.classWeights = classWeights;
    this.observers = observers;
  }

  /** Notes that a class has learned. */
  void invalidate(int label) {
    if (label < classes.length) {
      classes[label].fresh = false;
    }
  }

  /** Returns {@code NaiveBayes.doNaiveBayesPrediction}, by the same operations, or null. */
  double[] votes(Instance instance) {
    double[] values = prepare(instance);
    if (values == null) {
      return null;
    }
    double[] votes = new double[classes.length];
    double total = classWeights.sumOfValues();
    for (int c = 0; c < votes.length; c++) {
      votes[c] = product(classWeights.getValue(c) / total, classes[c], values);
    }
    return votes;
  }

  private static double product(double prior, OneClass of, double[] values) {
    double vote = prior;
    // Every factor is finite, so nought stays nought.
    for (int i = 0; i < of.means.length && vote != 0; i++) {
      double difference = values[i] - of.means[i];
      if (of.spreads[i] > 0) {
        vote *= of.peaks[i] * Math.exp(-(difference * difference / of.spreads[i]));
      } else if (of.spreads[i] != 0 || difference != 0) {
        // The class never had this value. Multiplying keeps a prior of NaN as it is, as MOA does.
        vote *= 0.0;
      }
    }
    return vote;
  }

  /**
   * Finds the class with the most votes from their logarithms, with no exponential.
   *
   * <p>MOA's products are the true ones but for rounding, unless a partial product leaves the range
   * of doubles. The gains rule that out for the winner, and bound what it can add to a loser.
   */
  int likeliest(Instance instance) {
    double[] values = prepare(instance);
    if (values == null) {
      return UNSETTLED;
    }
    int best = UNSETTLED;
    double first = Double.NEGATIVE_INFINITY;
    double second = Double.NEGATIVE_INFINITY;
    double gain = 0;
    for (int c = 0; c < classes.length; c++) {
      double score = score(classes[c], values);
      if (Double.isNaN(score)) {
        return UNSETTLED;
      }
      gain = classes[c].gain > gain ? classes[c].gain : gain;
      if (score > first) {
        second = first;
        first = score;
        best = c;
      } else if (score > second) {
        second = score;
      }
    }
    // Scores leave out the division by the total weight, which is under e to the 40.
    boolean inRange = gain < MOST_GAIN && first - 40 > LOWEST_LOG + gain;
    return inRange && classWeights.sumOfValues() < 1e17 && first - second > CLEAR_MARGIN
        ? best
        : UNSETTLED;
  }

  private static double score(OneClass of, double[] values) {
    double[] means = of.means;
    for (int i = 0; of.degenerate && i < means.length; i++) {
      if (!(of.spreads[i] > 0 || of.spreads[i] == 0 && values[i] == means[i])) {
        return Double.NEGATIVE_INFINITY;
      }
    }
    double[] sharpness = of.sharpness;
    double squares = 0;
    for (int i = 0; i < means.length; i++) {
      double difference = values[i] - means[i];
      squares += difference * difference * sharpness[i];
    }
    return of.logPeak - squares;
  }

  /** Brings the constants up to date. Returns the instance's values, or null if it is unfit. */
  private double[] prepare(Instance instance) {
    int size = observers.size();
    if (size == 0 || instance.classIndex() != size || instance.numAttributes() != size + 1) {
      return null;
    }
    double[] values = new double[size];
    for (int i = 0; i < size; i++) {
      values[i] = instance.value(i);
      if (!(Math.abs(values[i]) < 1e100)) {
        return null;
      }
    }
    int known = classes.length;
    if (known < classWeights.numValues()) {
      classes = Arrays.copyOf(classes, classWeights.numValues());
      for (int c = known; c < classes.length; c++) {
        classes[c] = new OneClass(size);
      }
    }
    for (int c = 0; c < classes.length; c++) {
      if (!classes[c].fresh && !refresh(classes[c], c)) {
        return null;
      }
    }
    return values;
  }

  private boolean refresh(OneClass of, int label) {
    double rise = 1;
    double fall = 1;
    of.degenerate = false;
    for (int i = 0; i < of.means.length; i++) {
      if (!(observers.get(i) instanceof GaussianObserver)) {
        return false;
      }
      GaussianEstimator estimator = ((GaussianObserver) observers.get(i)).estimator(label);
      boolean seen = estimator != null && estimator.getTotalWeightObserved() > 0;
      double deviation = seen ? estimator.getStdDev() : 0;
      if (!(deviation == 0 || deviation > 1e-100 && deviation < 1e100)) {
        return false;
      }
      of.means[i] = seen ? estimator.getMean() : 0;
      of.spreads[i] = seen ? 2.0 * deviation * deviation : Double.NaN;
      of.peaks[i] = deviation > 0 ? 1.0 / (GaussianEstimator.NORMAL_CONSTANT * deviation) : 1;
      of.sharpness[i] = deviation > 0 ? of.peaks[i] * of.peaks[i] * Math.PI : 0;
      of.degenerate |= deviation == 0;
      rise *= of.peaks[i] > 1 ? of.peaks[i] : 1;
      fall *= of.peaks[i] < 1 ? of.peaks[i] : 1;
    }
    of.gain = Math.getExponent(rise) * 0.7 + 0.7;
    double peak = classWeights.getValue(label) * rise * fall;
    of.logPeak = fall > 1e-250 && (peak > 1e-280 || peak == 0) ? Math.log(peak) : Double.NaN;
    of.fresh = true;
    return true;
  }
}
