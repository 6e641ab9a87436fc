package moa.classifiers.ossl.arrays;

import java.util.Arrays;

/** Arithmetic on directions and on probabilities. */
public class Vectors {
  /** Only the deprecated class of the same name extends this one. */
  protected Vectors() {}

  /** Returns the scalar product. */
  public static double dot(double[] a, double[] b) {
    double sum = 0;
    for (int i = 0; i < a.length; i++) {
      sum += a[i] * b[i];
    }
    return sum;
  }

  /** Returns the cosine between two vectors, or 0 if one has no length. */
  public static double cosine(double[] a, double[] b) {
    double lengths = Math.sqrt(dot(a, a) * dot(b, b));
    return lengths > 0 ? Math.max(-1, Math.min(dot(a, b) / lengths, 1)) : 0;
  }

  /** Returns the angle between two vectors. */
  public static double degrees(double[] a, double[] b) {
    // This is the arc cosine. Math.acos is slow before Java 21.
    double cosine = cosine(a, b);
    return Math.toDegrees(Math.atan2(Math.sqrt((1 - cosine) * (1 + cosine)), cosine));
  }

  /** Moves a running mean a share of the way to a new value. */
  public static void approach(double[] mean, double[] value, double share) {
    for (int i = 0; i < mean.length; i++) {
      mean[i] += share * (value[i] - mean[i]);
    }
  }

  /** Scales positive numbers, in place, to sum to one. */
  public static double[] normalise(double[] values) {
    double sum = 0;
    for (double value : values) {
      sum += value;
    }
    for (int i = 0; i < values.length; i++) {
      values[i] = sum > 0 ? values[i] / sum : 1.0 / values.length;
    }
    return values;
  }

  /** Turns logits into probabilities. */
  public static double[] softmax(double[] logits) {
    double most = Double.NEGATIVE_INFINITY;
    for (double logit : logits) {
      most = Math.max(most, logit);
    }
    double[] shares = new double[logits.length];
    for (int i = 0; i < shares.length; i++) {
      shares[i] = Math.exp(logits[i] - most);
    }
    return normalise(shares);
  }

  /**
   * Returns a row vector times a matrix. If the matrix has one row more than the vector has values,
   * that row is added as a bias. Zeros cost nothing, which suits rectified inputs.
   */
  public static float[] times(float[] x, float[][] rows) {
    int[] used = new int[x.length];
    int count = 0;
    for (int i = 0; i < x.length; i++) {
      used[count] = i;
      count += x[i] != 0 ? 1 : 0;
    }
    float[] sums = rows.length > x.length ? rows[x.length].clone() : new float[rows[0].length];
    int next = 0;
    for (; next + 4 <= count; next += 4) {
      addFour(sums, x, rows, used[next], used[next + 1], used[next + 2], used[next + 3]);
    }
    for (; next < count; next++) {
      float value = x[used[next]];
      float[] row = rows[used[next]];
      for (int o = 0; o < sums.length; o++) {
        sums[o] += value * row[o];
      }
    }
    return sums;
  }

  /** This loop is small enough for the JIT to vectorise. */
  private static void addFour(float[] sums, float[] x, float[][] rows, int a, int b, int c, int d) {
    float[] as = rows[a];
    float[] bs = rows[b];
    float[] cs = rows[c];
    float[] ds = rows[d];
    float xa = x[a];
    float xb = x[b];
    float xc = x[c];
    float xd = x[d];
    for (int o = 0; o < sums.length; o++) {
      sums[o] += xa * as[o] + xb * bs[o] + xc * cs[o] + xd * ds[o];
    }
  }

  /** Sets the negative values to zero, in place. */
  public static float[] rectify(float[] values) {
    for (int i = 0; i < values.length; i++) {
      values[i] = Math.max(values[i], 0);
    }
    return values;
  }

  /** Returns the cross product. */
  public static double[] cross(double[] a, double[] b) {
    return new double[] {
      a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]
    };
  }

  /** Returns a direction with length one, or zeros if it has no length. */
  public static double[] unit(double[] v) {
    double length = Math.sqrt(dot(v, v)) + 1e-300;
    return new double[] {v[0] / length, v[1] / length, v[2] / length};
  }

  /** Returns some of the values in single precision. */
  public static float[] singles(double[] values, int from, int count) {
    float[] singles = new float[count];
    for (int i = 0; i < count; i++) {
      singles[i] = (float) values[from + i];
    }
    return singles;
  }

  /** Returns the values in double precision. */
  public static double[] doubles(float[] values) {
    double[] doubles = new double[values.length];
    Arrays.setAll(doubles, i -> values[i]);
    return doubles;
  }

  /** Turns log-odds into a probability. */
  public static double logistic(double x) {
    return 1 / (1 + Math.exp(-x));
  }
}
