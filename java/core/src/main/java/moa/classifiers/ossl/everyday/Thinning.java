package moa.classifiers.ossl.everyday;

import java.util.ArrayList;
import java.util.List;
import moa.classifiers.ossl.Votes;
import moa.classifiers.ossl.arrays.Vectors;

/**
 * Spares a timeline the windows in which nothing changes: most of a long rest or a long bout.
 *
 * <p>It evaluates the last window of each block. If that window agrees with the one before the
 * block, and the sensor's direction and amount of motion stay alike in between, then each window
 * between them takes the evidence of the nearer one. Otherwise the block is halved, so every window
 * about a change of activity is evaluated.
 *
 * <p>The choice depends only on the signal. A timeline is therefore the same whether or not rows
 * are made beside it, and however the samples are cut into chunks.
 */
final class Thinning {
  /** The most steps between evaluated windows in a long rest, which is 19 s. */
  private static final int BLOCK = 16;

  /** The same in a long bout. Windows that are four steps apart leave under a second unseen. */
  private static final int STRIDE_IN_A_BOUT = 4;

  /** In windows. The gait reference is learned from every window of a bout until then. */
  private static final int LONG_BOUT = 40;

  /** In windows. Non-wear detection needs every window of a level sensor for this long. */
  private static final int LONG_REST = 100;

  // The cosines of the angles within which two directions are alike, and one is about level.
  private static final double ALIKE_AT_REST = cosine(2);
  private static final double ALIKE_IN_A_BOUT = cosine(10);
  private static final double ABOUT_LEVEL = cosine(15);

  /** Two deviations are alike within this ratio, once the sensor's noise is added to each. */
  private static final double ALIKE_RATIO = 1.5;

  /** The least probability of one activity at which two windows of a bout agree. */
  private static final double SURE = 0.95;

  /** The most by which that probability may differ between two windows of a long rest. */
  private static final double MOST_DIFFERENCE = 0.1;

  private final CalibratedBase base;
  private final NonWear nonWear;
  private final Review review;

  /** The last window that was handed to the review, and then those that wait. */
  private final List<LazyWindow> block = new ArrayList<>();

  /** The likeliest activity of the last window that was handed over, and its windows in a row. */
  private int activity;

  private int lasted;

  Thinning(CalibratedBase base, NonWear nonWear, Review review) {
    this.base = base;
    this.nonWear = nonWear;
    this.review = review;
  }

  void add(LazyWindow window, boolean afterBreak) {
    if (afterBreak || block.isEmpty()) {
      flush();
      block.clear();
      block.add(window);
      window.evaluate(base);
      handOver(window, window, afterBreak);
      return;
    }
    LazyWindow before = block.get(block.size() - 1);
    boolean rests = isQuiet(window) && Vectors.dot(window.up, before.up) > ALIKE_AT_REST;
    window.rested = rests ? Math.min(before.rested + 1, LONG_REST) : 0;
    block.add(window);
    if (block.size() > BLOCK) {
      flush();
    }
  }

  /** Hands over all the windows that wait. */
  void flush() {
    int last = block.size() - 1;
    if (last > 0) {
      resolve(0, last);
      block.subList(0, last).clear();
    }
  }

  /** Hands over the windows after {@code first}, up to and including {@code last}. */
  private void resolve(int first, int last) {
    block.get(last).evaluate(base);
    if (last - first > 1 && !isSteady(first, last)) {
      resolve(first, (first + last) / 2);
      resolve((first + last) / 2, last);
      return;
    }
    for (int w = first + 1; w <= last; w++) {
      handOver(block.get(w), block.get(w - first < last - w ? first : last), false);
    }
  }

  private boolean isSteady(int first, int last) {
    LazyWindow left = block.get(first);
    LazyWindow right = block.get(last);
    if (left.rested >= LONG_REST && right.rested >= LONG_REST) {
      return areAlike(first, last, ALIKE_AT_REST)
          && Math.abs(left.uncalibrated[activity] - right.uncalibrated[activity]) < MOST_DIFFERENCE;
    }
    return lasted >= LONG_BOUT
        && last - first <= STRIDE_IN_A_BOUT
        && !(isQuiet(left) && Math.abs(left.up[2]) > ABOUT_LEVEL)
        && Math.min(left.uncalibrated[activity], right.uncalibrated[activity]) > SURE
        && areAlike(first, last, ALIKE_IN_A_BOUT);
  }

  private boolean areAlike(int first, int last, double leastCosine) {
    double least = Double.POSITIVE_INFINITY;
    double most = 0;
    for (LazyWindow window : block.subList(first, last + 1)) {
      if (Vectors.dot(window.up, block.get(first).up) < leastCosine) {
        return false;
      }
      least = Math.min(least, window.deviation + MotionFeatures.NOISE[0]);
      most = Math.max(most, window.deviation + MotionFeatures.NOISE[0]);
    }
    return most < ALIKE_RATIO * least;
  }

  /** Non-wear detection gets the window's own geometry, whichever window gives the evidence. */
  private void handOver(LazyWindow window, LazyWindow evaluated, boolean afterBreak) {
    int likeliest = Math.max(Votes.pick(evaluated.uncalibrated), 0);
    lasted = likeliest == activity && !afterBreak ? Math.min(lasted + 1, LONG_BOUT) : 0;
    activity = likeliest;
    double down = nonWear.step(window.geometry, evaluated.features, afterBreak);
    review.add(evaluated.encoded, evaluated.uncalibrated, afterBreak, down, 0, nonWear.period());
  }

  private static boolean isQuiet(LazyWindow window) {
    return window.deviation <= NonWear.QUIET;
  }

  private static double cosine(double degrees) {
    return Math.cos(Math.toRadians(degrees));
  }
}
