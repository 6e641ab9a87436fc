package moa.classifiers.ossl.members;

import java.io.Serializable;

/** The exponential moving average of each dimension, and the variance of the rows around it. */
public final class Trend implements Serializable {
  private static final long serialVersionUID = 1L;

  /** The variance is measured over this many times the span of the average. */
  private static final double VARIANCE_SPANS = 3;

  private final double span;
  private final double[] counts;
  private final double[] averages;
  private final double[] variances;

  /** The moving average of a value that is 1 for a row that was missed, and 0 for one added. */
  private double missed;

  /** Takes the number of latest rows that the average roughly covers. */
  public Trend(int dimensions, double span) {
    this.span = span;
    counts = new double[dimensions];
    averages = new double[dimensions];
    variances = new double[dimensions];
  }

  /** Moves on past a row. A missing value changes nothing. */
  public void add(double[] row) {
    missed -= missed / span;
    for (int i = 0; i < row.length; i++) {
      if (!Double.isNaN(row[i])) {
        double change = row[i] - averages[i];
        averages[i] += change / Math.min(++counts[i], span);
        if (counts[i] > 1) {
          double rows = Math.min(counts[i], VARIANCE_SPANS * span);
          variances[i] += (change * change - variances[i]) / rows;
        }
      }
    }
  }

  /** Notes that a row went by and was not added. */
  public void miss() {
    missed += (1 - missed) / span;
  }

  /** Returns whether most of the latest rows were added. */
  public boolean isCurrent() {
    return missed < 0.5;
  }

  /** Returns a dimension's moving average. */
  public double average(int dimension) {
    return averages[dimension];
  }

  /** Returns the recent mean square of a dimension's differences from its moving average. */
  public double variance(int dimension) {
    return variances[dimension];
  }
}
