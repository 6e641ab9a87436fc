package moa.classifiers.ossl.recognizer;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/**
 * Turns one sensor's uneven readings into samples at 50 Hz, just as the Python reader does.
 *
 * <p>It interpolates by cubic Hermite splines. Above 55 Hz it does so onto a finer grid, and then
 * filters and decimates. A reading or a sample is its time or its number, then x, y and z.
 */
final class Resampler {
  static final int RATE = 50;

  // In seconds. A longer step is a gap, unless it is a short hole among dense readings.
  static final double GAP = 0.25;
  private static final double LONGEST_HOLE = 0.75;

  /** After so many steps in a row of over so many seconds, the rate is too low to show a stride. */
  private static final int FEW_SLOW_STEPS = 5;

  static final double SLOW_STEP = 0.12;
  private static final double ALIASING_RATE = 55;
  private static final double CUTOFF = 23;

  /** The output samples on each side that the filter reads. */
  private static final int REACH = 10;

  private static final int FINEST = 40;

  /** The samples that are ready, oldest first. */
  final Deque<double[]> samples = new ArrayDeque<>();

  private final double origin;
  private final int factor;
  private final double[] kernel;

  /** The latest readings, with their positions on the fine grid in place of their times. */
  private final List<double[]> readings = new ArrayList<>();

  private final double[][] fine;
  private long next;
  private long held;
  private double denseSince;
  private int slowSteps;

  /** Sample k lies k / 50 seconds after the origin. */
  Resampler(double origin, double rate) {
    this.origin = origin;
    factor = rate <= ALIASING_RATE ? 1 : (int) Math.min(Math.ceil(1.5 * rate / RATE), FINEST);
    kernel = factor == 1 ? new double[] {1} : lowPass(REACH * factor, CUTOFF / (RATE * factor));
    fine = new double[kernel.length][];
  }

  /** A sinc under a Kaiser window with beta 5. The cutoff is in cycles per point. */
  private static double[] lowPass(int reach, double cutoff) {
    double[] taps = new double[2 * reach + 1];
    double sum = 0;
    for (int k = -reach; k <= reach; k++) {
      double phase = 2 * Math.PI * cutoff * k;
      double quarterSquare = 25 * (1 - (double) k * k / (reach * reach)) / 4;
      double bessel = 1;
      double term = 1;
      for (int n = 1; n < 25; n++) {
        term *= quarterSquare / (n * n);
        bessel += term;
      }
      taps[k + reach] = (k == 0 ? 1 : Math.sin(phase) / phase) * bessel;
      sum += taps[k + reach];
    }
    for (int k = 0; k < taps.length; k++) {
      taps[k] /= sum;
    }
    return taps;
  }

  void push(double[] reading) {
    double[] point = reading.clone();
    // Rounding snaps times that are on the grid but for floating point.
    point[0] = Math.rint((reading[0] - origin) * RATE * 1000) / 1000 * factor;
    if (!readings.isEmpty()) {
      double step = (point[0] - readings.get(readings.size() - 1)[0]) / (RATE * factor);
      if (step <= 0) {
        return;
      }
      if (isGap(reading[0], step)) {
        finish();
      }
    } else {
      denseSince = reading[0];
    }
    next = readings.isEmpty() ? (long) Math.ceil(point[0]) : next;
    readings.add(point);
    if (readings.size() > 4) {
      readings.remove(0);
    }
    // The last interval waits for the next reading, which sets the slope at its end.
    if (readings.size() > 2) {
      interpolate(readings.size() - 3);
    }
  }

  private boolean isGap(double seconds, double step) {
    slowSteps = step > SLOW_STEP ? slowSteps + 1 : 0;
    boolean slow = slowSteps > FEW_SLOW_STEPS;
    if (step <= GAP && !slow) {
      return false;
    }
    double dense = seconds - step - denseSince;
    denseSince = seconds;
    return slow || step > Math.min(LONGEST_HOLE, dense / 2);
  }

  /** Ends an unbroken stretch, and makes its last samples. */
  void finish() {
    if (readings.size() > 1) {
      interpolate(readings.size() - 2);
    }
    if (held > 0) {
      double[] last = fine[(int) ((held - 1) % fine.length)];
      for (int k = 0; k < kernel.length / 2; k++) {
        filter(next + k, last);
      }
    }
    readings.clear();
    held = 0;
  }

  private void interpolate(int index) {
    double[] before = readings.get(Math.max(index - 1, 0));
    double[] left = readings.get(index);
    double[] right = readings.get(index + 1);
    double[] after = readings.get(Math.min(index + 2, readings.size() - 1));
    double width = right[0] - left[0];
    for (; next <= right[0]; next++) {
      double u = (next - left[0]) / width;
      double blend = u * u * (3 - 2 * u);
      double[] value = new double[4];
      for (int axis = 1; axis < 4; axis++) {
        double leaving = (right[axis] - before[axis]) * width / (right[0] - before[0]);
        double arriving = (after[axis] - left[axis]) * width / (after[0] - left[0]);
        double bend = u * (1 - u) * ((1 - u) * leaving - u * arriving);
        value[axis] = (1 - blend) * left[axis] + blend * right[axis] + bend;
      }
      // Before a stretch begins, the filter reads its first value.
      while (held < kernel.length / 2) {
        fine[(int) held++] = value;
      }
      filter(next, value);
    }
  }

  private void filter(long position, double[] value) {
    fine[(int) (held++ % fine.length)] = value;
    long middle = position - kernel.length / 2;
    if (held < fine.length || middle % factor != 0) {
      return;
    }
    double[] sample = {middle / factor, 0, 0, 0};
    for (int k = 0, slot = (int) (held % fine.length); k < kernel.length; k++) {
      for (int axis = 1; axis < 4; axis++) {
        sample[axis] += kernel[k] * fine[slot][axis];
      }
      slot = slot + 1 == fine.length ? 0 : slot + 1;
    }
    samples.add(sample);
  }
}
