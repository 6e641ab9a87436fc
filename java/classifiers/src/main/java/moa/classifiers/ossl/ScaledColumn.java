package moa.classifiers.ossl;

import java.io.Serializable;
import java.util.Arrays;

/** One attribute of {@link FastKNN}'s stored instances, rescaled by its range as MOA does it. */
final class ScaledColumn implements Serializable {
  private static final long serialVersionUID = 1L;

  private final boolean nominal;
  private double[] values = new double[0];
  private int size;
  private int missing;
  private double min;
  private double max;

  private transient double[] scaled;

  /** Whether min, max and scaled match values. False in a new copy, as scaled is not copied. */
  private transient boolean fresh;

  ScaledColumn(boolean nominal) {
    this.nominal = nominal;
  }

  ScaledColumn twin() {
    ScaledColumn twin = new ScaledColumn(nominal);
    twin.values = values.clone();
    twin.size = size;
    twin.missing = missing;
    return twin;
  }

  double get(int slot) {
    return values[slot];
  }

  /** Replaces a stored value, or appends one when the slot is the next free. */
  void set(int slot, double value) {
    if (slot < size) {
      missing -= Double.isNaN(values[slot]) ? 1 : 0;
      fresh &= values[slot] != min && values[slot] != max;
    } else if (size++ == values.length) {
      values = Arrays.copyOf(values, 2 * slot + 16);
      fresh = false;
    }
    values[slot] = value;
    missing += Double.isNaN(value) ? 1 : 0;
    fresh &= !(value < min || value > max);
    if (fresh) {
      scaled[slot] = scale(value);
    }
  }

  void refresh() {
    if (fresh) {
      return;
    }
    double low = Double.POSITIVE_INFINITY;
    double high = Double.NEGATIVE_INFINITY;
    for (int i = 0; i < size; i++) {
      low = values[i] < low ? values[i] : low;
      high = values[i] > high ? values[i] : high;
    }
    min = low;
    max = high;
    if (scaled == null || scaled.length < values.length) {
      scaled = new double[values.length];
    }
    for (int i = 0; i < size; i++) {
      scaled[i] = scale(values[i]);
    }
    fresh = true;
  }

  private double scale(double value) {
    return max == min ? 0 : (value - min) / (max - min);
  }

  boolean isPlain() {
    return !nominal && missing == 0;
  }

  /** Adds the squared differences of two plain columns, with one pass over the distances. */
  static void addPlainPair(
      ScaledColumn first, double x, ScaledColumn second, double y, double[] distances) {
    double[] xs = first.scaled;
    double[] ys = second.scaled;
    double scaledX = first.scale(x);
    double scaledY = second.scale(y);
    int n = first.size;
    for (int i = 0; i < n; i++) {
      double dx = scaledX - xs[i];
      double dy = scaledY - ys[i];
      distances[i] = distances[i] + dx * dx + dy * dy;
    }
  }

  /** Adds this column's squared differences from a query value, of whatever kind. */
  void addSquares(double query, double[] distances) {
    double scaledQuery = scale(query);
    boolean queryMissing = Double.isNaN(query);
    for (int i = 0; i < size; i++) {
      boolean storedMissing = Double.isNaN(values[i]);
      double difference;
      if (nominal) {
        difference = queryMissing || storedMissing || (int) query != (int) values[i] ? 1 : 0;
      } else if (queryMissing && storedMissing) {
        difference = 1;
      } else if (queryMissing || storedMissing) {
        // MOA puts a missing value at the further end of the range.
        double known = storedMissing ? scaledQuery : scaled[i];
        difference = known < 0.5 ? 1 - known : known;
      } else {
        difference = scaledQuery - scaled[i];
      }
      distances[i] += difference * difference;
    }
  }
}
