package moa.classifiers.ossl.adaptation;

import java.io.Serializable;
import java.util.List;
import moa.classifiers.ossl.arrays.Vectors;

/** Embedded examples, laid out so that a point's distances to them all are one matrix product. */
final class Points implements Serializable {
  private static final long serialVersionUID = 1L;

  private final Metric metric;

  /** A row for each dimension, and a last one of squared lengths. */
  private final float[][] rows;

  Points(List<Example> examples, Metric metric) {
    this.metric = metric;
    float[][] points =
        examples.stream().map(e -> metric.embed(e.features, e.votes)).toArray(float[][]::new);
    rows = new float[points[0].length + 1][points.length];
    for (int p = 0; p < points.length; p++) {
      for (int i = 0; i < points[p].length; i++) {
        rows[i][p] = -2 * points[p][i];
      }
      rows[rows.length - 1][p] = squaredLength(points[p]);
    }
  }

  float[] squaredDistances(Example example) {
    float[] point = metric.embed(example.features, example.votes);
    float own = squaredLength(point);
    float[] distances = Vectors.times(point, rows);
    for (int p = 0; p < distances.length; p++) {
      distances[p] = Math.max(distances[p] + own, 0);
    }
    return distances;
  }

  private static float squaredLength(float[] point) {
    double sum = 0;
    for (float value : point) {
      sum += value * value;
    }
    return (float) sum;
  }
}
