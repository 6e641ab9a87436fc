package moa.classifiers.ossl.arrays;

import java.util.Arrays;
import java.util.Map;

/** Checks on a classifier's state as named arrays, which may come from a damaged file. */
public class StateArrays {
  /** Only the deprecated class of the same name extends this one. */
  protected StateArrays() {}

  /** Returns an array's length, or 0 if there is none. */
  public static int length(Map<String, double[]> state, String name) {
    return state.containsKey(name) ? state.get(name).length : 0;
  }

  /** Returns a copy of an array that must hold so many finite numbers. */
  public static double[] read(Map<String, double[]> state, String name, long length) {
    double[] values = state.get(name);
    if (values == null || values.length != length || !areFinite(values)) {
      throw new IllegalArgumentException(
          "The state's '" + name + "' must be " + length + " finite numbers.");
    }
    return values.clone();
  }

  /** Returns whether none of the values is infinite or NaN. */
  public static boolean areFinite(double[] values) {
    double zero = 0;
    for (double value : values) {
      zero += 0 * value;
    }
    return zero == 0;
  }

  /** Returns an array as rows of some width. An array that is absent has none. */
  public static double[][] rows(Map<String, double[]> state, String name, int width) {
    double[][] rows = new double[length(state, name) / width][width];
    if (state.containsKey(name)) {
      fill(rows, state, name);
    }
    return rows;
  }

  /** Overwrites rows with an array that holds them end to end. */
  public static void fill(double[][] rows, Map<String, double[]> state, String name) {
    double[] flat = read(state, name, Arrays.stream(rows).mapToInt(row -> row.length).sum());
    int at = 0;
    for (double[] row : rows) {
      System.arraycopy(flat, at, row, 0, row.length);
      at += row.length;
    }
  }

  /** Returns rows end to end. */
  public static double[] flatten(double[][] rows) {
    double[] flat = new double[Arrays.stream(rows).mapToInt(row -> row.length).sum()];
    int at = 0;
    for (double[] row : rows) {
      System.arraycopy(row, 0, flat, at, row.length);
      at += row.length;
    }
    return flat;
  }
}
