package moa.classifiers.ossl.samples;

import static moa.classifiers.ossl.samples.Sampling.CHANNELS;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Finds the stretches that the person labelled, when their recording is streamed again.
 *
 * <p>A stretch is kept as a <em>mark</em>: its extent, and the acceleration of a short run of its
 * samples. A varied run identifies it anywhere. Any other does so only at its own time.
 */
public final class LabelledStretches {
  /** A model keeps this many marks, the latest. */
  public static final int MOST = 500;

  private static final int RUN = 64;

  /** A run is sought in this many samples, since a timeline is settled ten minutes behind. */
  private static final int LATEST_RUN = 12_000;

  // A mark's columns. After them comes its run.
  public static final int LESSON = 0;
  public static final int LABEL = 1;
  private static final int LENGTH = 2;
  private static final int RUN_STOP = 3;
  private static final int ONLY_AT = 4;
  private static final int HEAD = 5;
  public static final int WIDTH = HEAD + 3 * RUN;

  private final double[][] marks;

  /** The marks' indices, in the order of their runs' last values. */
  private final int[] order;

  private final double[] lastValues;
  private final double[] recent = new double[3 * RUN];

  /** Each stretch that was found: its first sample, its stop, and its mark's index. */
  private final List<long[]> found = new ArrayList<>();

  public LabelledStretches(double[][] marks) {
    this.marks = marks;
    order =
        IntStream.range(0, marks.length)
            .boxed()
            .sorted(Comparator.comparingDouble(m -> marks[m][WIDTH - 1]))
            .mapToInt(m -> m)
            .toArray();
    lastValues = Arrays.stream(order).mapToDouble(m -> marks[m][WIDTH - 1]).toArray();
  }

  /** Returns a stretch's mark, or null if nothing could identify it. */
  public static double[] markOf(Clip stretch) {
    int stop = RUN;
    int last = Math.min(stretch.length(), LATEST_RUN);
    while (stop <= last && !stretch.isVaried(stop - RUN, stop)) {
      stop += RUN / 2;
    }
    boolean varied = stop <= last;
    if (!varied && (stretch.start == Clip.NO_START || last < RUN)) {
      return null;
    }
    stop = varied ? stop : RUN;
    double[] head = {
      stretch.lesson, stretch.label, stretch.length(), stop, varied ? -1 : stretch.start
    };
    double[] mark = Arrays.copyOf(head, WIDTH);
    for (int i = 0; i < 3 * RUN; i++) {
      mark[HEAD + i] = (float) stretch.samples[(stop - RUN + i / 3) * CHANNELS + i % 3];
    }
    return mark;
  }

  /** Returns whether there is nothing to look for. */
  public boolean isEmpty() {
    return marks.length == 0;
  }

  /**
   * Looks through the stream's next samples.
   *
   * @param first the number of the first of them, counted from the recording's start
   * @param samples rows that begin with the acceleration, end to end
   * @param channels the length of a row
   */
  public void scan(long first, double[] samples, int channels) {
    for (int t = 0; t < samples.length / channels; t++) {
      long stop = first + t + 1;
      System.arraycopy(samples, t * channels, recent, 3 * (int) ((stop - 1) % RUN), 3);
      double value = samples[t * channels + 2];
      int at = Arrays.binarySearch(lastValues, value - Clip.SAME_READING);
      at = at < 0 ? -at - 1 : at;
      for (; at < order.length && lastValues[at] <= value + Clip.SAME_READING; at++) {
        double[] mark = marks[order[at]];
        long start = stop - (long) mark[RUN_STOP];
        if ((mark[ONLY_AT] < 0 || mark[ONLY_AT] == start) && endsWith(mark, stop)) {
          found.add(new long[] {start, start + (long) mark[LENGTH], order[at]});
        }
      }
    }
  }

  private boolean endsWith(double[] mark, long stop) {
    for (int i = 0; i < recent.length; i++) {
      double value = recent[(int) ((3 * (stop % RUN) + i) % recent.length)];
      if (Math.abs(value - mark[HEAD + i]) > Clip.SAME_READING) {
        return false;
      }
    }
    return true;
  }

  /** Returns the latest label of a sample, or -1. Later calls must not ask for earlier samples. */
  public int labelAt(double sample) {
    found.removeIf(stretch -> stretch[1] <= sample);
    long latest = -1;
    for (long[] stretch : found) {
      latest = stretch[0] <= sample ? Math.max(latest, stretch[2]) : latest;
    }
    return latest < 0 ? -1 : (int) marks[(int) latest][LABEL];
  }

  /** Returns the next sample after that one at which a stretch starts or stops, or infinity. */
  public double nextEdge(double sample) {
    double next = Double.POSITIVE_INFINITY;
    for (long[] stretch : found) {
      next = Math.min(next, stretch[0] > sample ? stretch[0] : stretch[1]);
    }
    return next;
  }
}
