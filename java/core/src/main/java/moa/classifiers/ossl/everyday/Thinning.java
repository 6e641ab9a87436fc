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
  /** The most steps between evaluated windows at rest, which is 19 s. */
  private static final int BLOCK = 16;

  /** The same in a movement. Windows that are four steps apart leave under a second unseen. */
  private static final int STRIDE_IN_MOTION = 4;

  /** A movement must have lasted this many times the steps that are skipped. */
  private static final int LASTED_PER_STEP = 4;

  /** In windows. A gait reference that is not yet full is learned from a bout until then. */
  private static final int LONG_BOUT = 40;

  /** In windows. Non-wear detection needs every window of a level sensor for this long. */
  private static final int LONG_REST = 100;

  // The cosines of the angles within which two directions are the same, are alike, and are level.
  private static final double SAME = cosine(2);
  private static final double ALIKE = cosine(10);
  private static final double ABOUT_LEVEL = cosine(15);

  /** Two deviations are alike within this ratio, once an allowance is added to each. */
  private static final double ALIKE_RATIO = 1.5;

  // The allowances, in g. Someone at rest may fidget, which moves a sensor less than a step does.
  private static final double NOISE = MotionFeatures.NOISE[0];
  private static final double FIDGETING = 0.1;

  /** The least probability, with no gait reference, at which two windows agree. */
  private static final double SURE = 0.9;

  /** The least probability, with the reference, at which an activity counts as lasting. */
  private static final double LASTING = 0.9;

  /** The most by which a probability may differ between two windows of a long rest. */
  private static final double MOST_DIFFERENCE = 0.1;

  private final CalibratedBase base;
  private final GaitReference reference;
  private final NonWear nonWear;
  private final Review review;

  /** The last window that was handed to the review, and then those that wait. */
  private final List<LazyWindow> block = new ArrayList<>();

  /** The likeliest activity of the last window that was handed over, and how long it has lasted. */
  private int activity;

  private int lasted;

  /** The review keeps the gait reference up to date with the windows that it is handed. */
  Thinning(CalibratedBase base, GaitReference reference, NonWear nonWear, Review review) {
    this.base = base;
    this.reference = reference;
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
    boolean rests = isQuiet(window) && Vectors.dot(window.up, before.up) > SAME;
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
    int steps = last - first;
    boolean longRest = left.rested >= LONG_REST && right.rested >= LONG_REST;
    double difference = Math.abs(left.uncalibrated[activity] - right.uncalibrated[activity]);
    if (longRest && difference < MOST_DIFFERENCE && areAlike(first, last, SAME, NOISE)) {
      return true;
    }
    if (!longRest && isQuiet(left) && Math.abs(left.up[2]) > ABOUT_LEVEL) {
      return false;
    }
    if (isRest(activity)) {
      // The posture follows from the direction, but only once walks have shown which way is up.
      return (longRest || reference.isFull())
          && lasted >= steps
          && Math.min(probabilityOfRest(left), probabilityOfRest(right)) > SURE
          && areAlike(first, last, ALIKE, FIDGETING);
    }
    boolean teaches = base.isGait(activity) && !reference.isFull() && lasted < LONG_BOUT;
    return !teaches
        && steps <= STRIDE_IN_MOTION
        && lasted >= LASTED_PER_STEP * steps
        && Math.min(left.uncalibrated[activity], right.uncalibrated[activity]) > SURE
        && areAlike(first, last, ALIKE, NOISE);
  }

  private boolean isRest(int answer) {
    return base.motionClass(answer) == Exemplars.AT_REST;
  }

  private double probabilityOfRest(LazyWindow window) {
    double sum = 0;
    for (int a = 0; a < window.uncalibrated.length; a++) {
      sum += isRest(a) ? window.uncalibrated[a] : 0;
    }
    return sum;
  }

  private boolean areAlike(int first, int last, double leastCosine, double allowance) {
    double least = Double.POSITIVE_INFINITY;
    double most = 0;
    for (LazyWindow window : block.subList(first, last + 1)) {
      if (Vectors.dot(window.up, block.get(first).up) < leastCosine) {
        return false;
      }
      least = Math.min(least, window.deviation + allowance);
      most = Math.max(most, window.deviation + allowance);
    }
    return most < ALIKE_RATIO * least;
  }

  /** Non-wear detection gets the window's own geometry, whichever window gives the evidence. */
  private void handOver(LazyWindow window, LazyWindow evaluated, boolean afterBreak) {
    double down = nonWear.step(window.geometry, evaluated.features, afterBreak);
    double[] judged =
        review.add(
            evaluated.encoded, evaluated.uncalibrated, afterBreak, down, 0, nonWear.period());
    int likeliest = Math.max(Votes.pick(judged), 0);
    boolean lasts = likeliest == activity && judged[likeliest] > LASTING && !afterBreak;
    lasted = lasts ? Math.min(lasted + 1, LONG_BOUT) : 0;
    activity = likeliest;
  }

  private static boolean isQuiet(LazyWindow window) {
    return window.deviation <= NonWear.QUIET;
  }

  private static double cosine(double degrees) {
    return Math.cos(Math.toRadians(degrees));
  }
}
