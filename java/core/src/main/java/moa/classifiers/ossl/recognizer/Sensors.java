package moa.classifiers.ossl.recognizer;

import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Locale;

/**
 * Puts an accelerometer's and a gyroscope's readings on one clock at 50 Hz.
 *
 * <p>Where the gyroscope is silent, the accelerometer goes on alone, after a break.
 */
public final class Sensors {
  /** The seconds of readings from which a sensor's rate is measured. */
  private static final double PROBE = 2.5;

  /** The seconds for which one sensor waits for the other, which may come in batches of 30 s. */
  private static final double PATIENCE = 35;

  /** A gyroscope that begins over so many seconds after the accelerometer does not move time 0. */
  private static final double LATEST_JOINT_START = 3.5;

  /** After so many slow steps in a row, which is 5 s at Android's default rate, it is said. */
  private static final int SLOW_STEPS_TO_SAY = 25;

  private static final long NANOS = 1_000_000_000L;
  private static final long LONGEST = 1L << 61;

  /** Takes the samples as they become known. */
  public interface Sink {
    /** Takes a row of six values, in g and rad/s. */
    void sample(double[] row);

    /** Takes a break, in which so many samples are missing. */
    void gap(long samples);
  }

  private final Sink sink;
  private final Sensor accelerometer = new Sensor();
  private final Sensor gyroscope = new Sensor();
  private Long firstNanos;
  private Double origin;
  private Long expected;
  private boolean paired;
  private boolean awaitingGyroscope;
  private boolean jointStart;
  private boolean expectingGyroscope = true;
  private boolean warned;

  private static final class Sensor {
    final List<double[]> head = new ArrayList<>();
    Resampler resampler;
    double latest = Double.NEGATIVE_INFINITY;
    int slowSteps;

    /** The seconds of readings that came fast enough. */
    double dense;

    double span() {
      return head.isEmpty() ? 0 : latest - head.get(0)[0];
    }

    void start(double origin) {
      double total = 0;
      int steps = 0;
      for (int i = 1; i < head.size() && head.get(i)[0] < head.get(0)[0] + PROBE; i++) {
        double step = head.get(i)[0] - head.get(i - 1)[0];
        total += step <= Resampler.GAP ? step : 0;
        steps += step <= Resampler.GAP ? 1 : 0;
      }
      resampler = new Resampler(origin, steps > 0 ? steps / total : Resampler.RATE);
      head.forEach(resampler::push);
      head.clear();
    }
  }

  /** Starts with no readings. */
  public Sensors(Sink sink) {
    this.sink = sink;
  }

  /** Says whether the first samples should wait for a gyroscope that has not been heard from. */
  public void expectGyroscope(boolean expecting) {
    expectingGyroscope = expecting;
  }

  /**
   * Takes a reading, in g or rad/s. One that repeats a time, or is under a second late, is dropped.
   *
   * @throws IllegalArgumentException if it is later than that. Nothing has changed then. Also if
   *     the accelerometer's readings have all come too slowly, which does not stop faster ones.
   */
  public void add(boolean rotation, long nanos, double x, double y, double z) {
    Sensor sensor = rotation ? gyroscope : accelerometer;
    double seconds = firstNanos == null ? 0 : (double) (nanos - firstNanos) / NANOS;
    if (nanos < -LONGEST || nanos > LONGEST || seconds < sensor.latest - 1) {
      throw new IllegalArgumentException(
          "The time '"
              + nanos
              + "' is out of range, or over a second before this sensor's last. Give nanoseconds"
              + " from one clock, and call finish() before a new clock begins.");
    }
    firstNanos = firstNanos == null ? Long.valueOf(nanos) : firstNanos;
    if (seconds <= sensor.latest) {
      return;
    }
    double step = seconds - sensor.latest;
    sensor.latest = seconds;
    sensor.slowSteps = step > Resampler.SLOW_STEP ? sensor.slowSteps + 1 : 0;
    sensor.dense += sensor.slowSteps == 0 ? step : 0;
    awaitingGyroscope = rotation ? sensor.slowSteps < SLOW_STEPS_TO_SAY : awaitingGyroscope;
    double[] reading = {seconds, x, y, z};
    if (sensor.resampler != null) {
      sensor.resampler.push(reading);
    } else {
      sensor.head.add(reading);
      start(false);
    }
    pair(false);
    if (sensor.slowSteps > 0 && sensor.slowSteps % SLOW_STEPS_TO_SAY == 0) {
      sayTooSlow(rotation, step);
    }
  }

  /** A phone may slow its sensors for a while, so only a rate that never sufficed is an error. */
  private void sayTooSlow(boolean rotation, double step) {
    String message =
        String.format(
            Locale.ROOT,
            "The %s's readings come at '%.1f' Hz, too slowly to be used. Register it for 50 Hz,"
                + " with a period of 20000 microseconds.",
            rotation ? "gyroscope" : "accelerometer",
            1 / step);
    if (!rotation && accelerometer.dense < PROBE) {
      throw new IllegalArgumentException(message);
    }
    if (!warned) {
      warned = true;
      System.err.println("warning: " + message);
    }
  }

  /** Makes the samples that were waiting for later readings. It takes no more readings then. */
  public void finish() {
    start(true);
    for (Sensor sensor : new Sensor[] {accelerometer, gyroscope}) {
      if (sensor.resampler != null) {
        sensor.resampler.finish();
      }
    }
    pair(true);
  }

  /** Sample 0 lies where both sensors have begun, if the gyroscope begins soon enough. */
  private void start(boolean ending) {
    if (origin == null && !accelerometer.head.isEmpty()) {
      boolean both = accelerometer.span() >= PROBE && gyroscope.span() >= PROBE;
      double wait = gyroscope.head.isEmpty() && !expectingGyroscope ? PROBE : PATIENCE;
      if (ending || both || accelerometer.span() >= wait) {
        double first = accelerometer.head.get(0)[0];
        jointStart =
            !gyroscope.head.isEmpty() && gyroscope.head.get(0)[0] < first + LATEST_JOINT_START;
        origin = jointStart ? Math.max(first, gyroscope.head.get(0)[0]) : first;
        accelerometer.start(origin);
      }
    }
    if (origin != null && gyroscope.resampler == null && (ending || gyroscope.span() >= PROBE)) {
      gyroscope.start(origin);
    }
    while (origin == null && gyroscope.span() > PATIENCE) {
      gyroscope.head.subList(0, (gyroscope.head.size() + 1) / 2).clear();
    }
  }

  private void pair(boolean ending) {
    if (origin == null) {
      return;
    }
    Deque<double[]> accelerations = accelerometer.resampler.samples;
    Deque<double[]> rotations = gyroscope.resampler == null ? null : gyroscope.resampler.samples;
    while (!accelerations.isEmpty()) {
      double[] acceleration = accelerations.peek();
      while (rotations != null && !rotations.isEmpty() && rotations.peek()[0] < acceleration[0]) {
        rotations.poll();
      }
      double[] rotation = rotations == null ? null : rotations.peek();
      if (rotation == null && awaitingGyroscope && !ending) {
        if (accelerations.size() <= PATIENCE * Resampler.RATE) {
          break;
        }
        awaitingGyroscope = false;
      }
      accelerations.poll();
      emit(acceleration, rotation != null && rotation[0] == acceleration[0] ? rotation : null);
    }
    while (rotations != null && rotations.size() > 2 * PATIENCE * Resampler.RATE) {
      rotations.poll();
    }
  }

  private void emit(double[] acceleration, double[] rotation) {
    long number = (long) acceleration[0];
    if (number < 0 || (expected == null && rotation == null && jointStart && number < 2)) {
      return; // The gyroscope is only about to begin.
    }
    if (expected != null && (number != expected || paired != (rotation != null))) {
      sink.gap(number - expected);
    }
    expected = number + 1;
    paired = rotation != null;
    double[] row = new double[6];
    System.arraycopy(acceleration, 1, row, 0, 3);
    if (paired) {
      System.arraycopy(rotation, 1, row, 3, 3);
    }
    sink.sample(row);
  }
}
