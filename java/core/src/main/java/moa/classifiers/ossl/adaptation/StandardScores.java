package moa.classifiers.ossl.adaptation;

import java.io.Serializable;
import java.util.Arrays;

/** Measures attributes' means and variances, for a {@link Metric} that treats them all alike. */
public final class StandardScores implements Serializable {
  private static final long serialVersionUID = 1L;

  /**
   * A nominal attribute has a dimension for each value, up to this many. Later values share them.
   */
  private static final int MOST_CATEGORIES = 64;

  /** In standard deviations. A wild value is no further away than a rare one. */
  private static final double FURTHEST = 10;

  private final int[] categories;

  /** Each attribute's first value. Measuring from it keeps large ones exact in single precision. */
  private final double[] origins;

  private final double[] counts;
  private final double[] means;
  private final double[] squares;
  private long count;

  /** Takes each attribute's number of nominal values, or 0 if it is numeric. */
  public StandardScores(int[] categories) {
    this.categories = Arrays.stream(categories).map(n -> Math.min(n, MOST_CATEGORIES)).toArray();
    origins = Arrays.stream(categories).mapToDouble(n -> n > 0 ? 0 : Double.NaN).toArray();
    counts = new double[categories.length];
    means = new double[categories.length];
    squares = new double[categories.length];
  }

  /** Returns how many instances it has measured. */
  public long count() {
    return count;
  }

  /** Returns attributes as the metric takes them. NaN is a missing value. */
  public double[] fromOrigin(double[] values) {
    double[] offsets = new double[values.length];
    for (int i = 0; i < values.length; i++) {
      origins[i] = Double.isFinite(origins[i]) ? origins[i] : values[i];
      offsets[i] = Double.isFinite(values[i]) ? values[i] - origins[i] : Double.NaN;
    }
    return offsets;
  }

  /** Measures an instance, by Welford's method. */
  public void add(double[] values) {
    double[] offsets = fromOrigin(values);
    for (int i = 0; i < offsets.length; i++) {
      if (!Double.isNaN(offsets[i])) {
        double change = offsets[i] - means[i];
        means[i] += change / ++counts[i];
        squares[i] += change * (offsets[i] - means[i]);
      }
    }
    count++;
  }

  /**
   * Returns a metric with the scales as they now are.
   *
   * @param width the root mean square of the differences in standard scores that a label reaches
   */
  public Metric metric(double width, double anchorWeight) {
    double unit = 1 / (width * Math.sqrt(Math.max(categories.length, 1)));
    double[] scales = new double[categories.length];
    Arrays.setAll(scales, i -> squares[i] > 0 ? Math.sqrt(counts[i] / squares[i]) : 0);
    return new Scaled(categories, means.clone(), scales, unit, anchorWeight);
  }

  private static final class Scaled implements Metric {
    private static final long serialVersionUID = 1L;

    private final int[] categories;
    private final double[] means;
    private final double[] scales;
    private final double unit;
    private final double anchorWeight;
    private final int dimensions;

    Scaled(int[] categories, double[] means, double[] scales, double unit, double anchorWeight) {
      this.categories = categories;
      this.means = means;
      this.scales = scales;
      this.unit = unit;
      this.anchorWeight = anchorWeight;
      dimensions = Arrays.stream(categories).map(n -> Math.max(n, 1)).sum();
    }

    /** A missing value lies at the mean, or equally far from every category. */
    @Override
    public float[] embed(float[] features, float[] votes) {
      float[] point = new float[dimensions];
      for (int i = 0, at = 0; i < features.length; at += Math.max(categories[i++], 1)) {
        if (Float.isNaN(features[i])) {
          continue;
        }
        if (categories[i] > 0) {
          point[at + Math.floorMod((int) features[i], categories[i])] = (float) unit;
        } else if (scales[i] > 0) {
          double score = (features[i] - means[i]) * scales[i];
          point[at] = (float) (unit * Math.max(-FURTHEST, Math.min(score, FURTHEST)));
        }
      }
      return point;
    }

    @Override
    public double anchorWeight(float[] features) {
      return anchorWeight;
    }
  }
}
