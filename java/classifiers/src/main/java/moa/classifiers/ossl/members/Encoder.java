package moa.classifiers.ossl.members;

import com.yahoo.labs.samoa.instances.Attribute;
import com.yahoo.labs.samoa.instances.Instance;
import java.io.Serializable;
import java.util.Arrays;

/**
 * Turns instances into vectors of numbers, and measures the mean and variance of each dimension.
 *
 * <p>A nominal attribute with more than two values is one-hot encoded. A missing or infinite value
 * becomes NaN.
 */
public final class Encoder implements Serializable {
  private static final long serialVersionUID = 1L;

  /** A nominal attribute gets at most this many dimensions. Later values share them. */
  private static final int MOST_CATEGORIES = 64;

  /** Values are limited to this size, so that their squares cannot overflow. */
  private static final double LARGEST = 1e100;

  /** A value counts for the moments as if it were at most this many deviations from the mean. */
  private static final double WILDEST = 20;

  private static final int VALUES_BEFORE_LIMITING = 30;

  /** The number of dimensions of each attribute. The class has none. */
  private final int[] widths;

  private final double[] counts;
  private final double[] means;
  private final double[] variances;

  /** Lays out the vector for instances like this one. */
  public Encoder(Instance example) {
    widths = new int[example.numAttributes()];
    for (int a = 0; a < widths.length; a++) {
      Attribute attribute = example.attribute(a);
      int categories = attribute.isNominal() ? attribute.numValues() : 0;
      widths[a] = categories > 2 ? Math.min(categories, MOST_CATEGORIES) : 1;
    }
    widths[example.classIndex()] = 0;
    counts = new double[Arrays.stream(widths).sum()];
    means = new double[counts.length];
    variances = new double[counts.length];
  }

  /** Returns the length of a vector. */
  public int dimensions() {
    return means.length;
  }

  /** Returns an instance's vector, which never holds its class. */
  public double[] encode(Instance instance) {
    double[] vector = new double[dimensions()];
    for (int a = 0, at = 0; a < widths.length; at += widths[a++]) {
      double value = instance.value(a);
      if (!Double.isFinite(value)) {
        Arrays.fill(vector, at, at + widths[a], Double.NaN);
      } else if (widths[a] == 1) {
        vector[at] = Math.max(-LARGEST, Math.min(value, LARGEST));
      } else if (widths[a] > 1) {
        vector[at + Math.floorMod((int) value, widths[a])] = 1;
      }
    }
    return vector;
  }

  /**
   * Adds a vector to the moments, by Welford's method.
   *
   * @return a copy in which wild values are brought nearer to the mean, as they were for the
   *     moments
   */
  public double[] observe(double[] vector) {
    double[] limited = vector.clone();
    for (int i = 0; i < vector.length; i++) {
      if (Double.isNaN(vector[i])) {
        continue;
      }
      double change = vector[i] - means[i];
      double limit = WILDEST * WILDEST * variances[i];
      if (change * change > limit && limit > 0 && counts[i] >= VALUES_BEFORE_LIMITING) {
        change = Math.copySign(Math.sqrt(limit), change);
        limited[i] = means[i] + change;
      }
      double share = 1 / ++counts[i];
      means[i] += share * change;
      variances[i] = (1 - share) * (variances[i] + share * change * change);
    }
    return limited;
  }

  /** Returns a dimension's mean so far. */
  public double mean(int dimension) {
    return means[dimension];
  }

  /** Returns a dimension's variance so far. It is zero until two values have differed. */
  public double variance(int dimension) {
    return variances[dimension];
  }
}
