package moa.classifiers.ossl.samples;

import static moa.classifiers.ossl.samples.Sampling.CHANNELS;

import java.util.Arrays;

/** An unbroken part of a recording, of which some stretches may be labelled. */
public class Excerpt {
  public final double[] samples;
  public final String[] labels;
  public final int[] firsts;
  private final int[] stops;
  private final long start;

  /**
   * Takes the arrays as they are.
   *
   * @param samples rows of six values, end to end
   * @param start the number of the first in its recording, or -1 if that is not known
   * @param labels one for each labelled stretch, in time order
   * @param firsts each stretch's first row
   * @param stops one past its last
   */
  public Excerpt(double[] samples, long start, String[] labels, int[] firsts, int[] stops) {
    this.samples = samples;
    this.start = start;
    this.labels = labels;
    this.firsts = firsts;
    this.stops = stops;
  }

  /** Returns a labelled stretch, as a clip of no lesson yet. */
  public Clip stretch(int index) {
    double[] part = Arrays.copyOfRange(samples, firsts[index] * CHANNELS, stops[index] * CHANNELS);
    return new Clip(0, 0, 0, start < 0 ? Clip.NO_START : start + firsts[index], part, null);
  }

  public boolean isLabelled(int row) {
    int found = Arrays.binarySearch(firsts, row);
    int before = found >= 0 ? found : -found - 2;
    return before >= 0 && row < stops[before];
  }
}
