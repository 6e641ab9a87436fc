package moa.classifiers.ossl.everyday;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import moa.classifiers.ossl.Votes;
import moa.classifiers.ossl.arrays.StateArrays;
import moa.classifiers.ossl.arrays.Vectors;
import moa.classifiers.ossl.everyday.ContextNetwork.Encoded;
import moa.classifiers.ossl.online.Evidence;

/**
 * Offline calibration: judges each window from the person's walks after it, as well as from those
 * before. Its probabilities are the evidence that a timeline smooths.
 *
 * <p>It holds a bounded number of windows. When that is reached, it settles only the oldest eighth,
 * so every window is judged with at least seven eighths of that number after it in view.
 */
public final class Review implements Evidence {
  /** How many windows are held unless a caller says otherwise: 22 hours, in about 60 MB. */
  public static final int HELD = 1 << 16;

  private static final int SETTLED_PART = 8;
  private static final double LEAST_NON_WEAR = 0.7;
  private static final double MOST_IF_WORN = 0.15;

  private final CalibratedBase base;
  private final GaitReference earlier;

  /** Null for the second base, whose timeline evaluates every window. */
  private final Thinning thinning;

  private final double[] belief;
  private final int held;
  private final Pass forward = new Pass();
  private final List<Kept> kept = new ArrayList<>();
  private final List<double[]> settled = new ArrayList<>();

  /** A window, and how it seemed from the walks before it. */
  private static final class Kept {
    Encoded encoded;
    double[] uncalibrated;
    double[] probabilities;
    double trust;
    boolean gait;
    boolean afterBreak;
    double down;
    int stillWindows;
    NonWear.Period period;
    int placeInPeriod;
  }

  Review(CalibratedBase base, GaitReference reference, NonWear nonWear, int held) {
    this.base = base;
    thinning = nonWear == null ? null : new Thinning(base, reference, nonWear, this);
    this.held = Math.max(held, SETTLED_PART);
    earlier = reference;
    belief = new double[base.activities()];
  }

  /** Returns whether {@link #addSamples} can be used. */
  public boolean takesSamples() {
    return thinning != null;
  }

  /**
   * Takes windows straight from their samples, in place of those that the learner predicts. This
   * gives the same evidence in less time, since it computes only the features that it needs.
   *
   * @param samples rows of acceleration and perhaps rotation, end to end
   * @param width the values in a row, 3 or 6
   * @param stops for each window, the number of the first sample after it
   * @param afterBreak whether the first of the windows follows a break
   */
  public void addSamples(double[] samples, int width, int[] stops, boolean afterBreak) {
    if (!takesSamples()) {
      throw new IllegalStateException("This base's review takes only predicted windows.");
    }
    for (int w = 0; w < stops.length; w++) {
      add(new LazyWindow(MotionFeatures.begin(samples, width, stops[w])), afterBreak && w == 0);
    }
  }

  void add(LazyWindow window, boolean afterBreak) {
    thinning.add(window, afterBreak);
  }

  /** Returns the window's probabilities, given the walks before it. */
  double[] add(
      Encoded encoded,
      double[] uncalibrated,
      boolean afterBreak,
      double down,
      int stillWindows,
      NonWear.Period period) {
    Kept window = new Kept();
    window.encoded = encoded;
    window.afterBreak = afterBreak;
    window.down = down;
    window.stillWindows = stillWindows;
    window.period = period;
    window.placeInPeriod = period == null ? 0 : period.latest();
    window.uncalibrated = uncalibrated;
    if (afterBreak || down > 0.5) {
      earlier.markUncertain();
    }
    window.trust = earlier.trust();
    window.probabilities = forward.judge(window, earlier);
    base.chain.filter(belief, window.probabilities, afterBreak ? 0 : 1);
    window.gait = base.isGait(Votes.pick(belief));
    learn(window, earlier);
    kept.add(window);
    if (kept.size() == held) {
      settle(held / SETTLED_PART);
    }
    return window.probabilities;
  }

  /** Calibrates windows in turn. Neighbours that share their evidence are calibrated once. */
  private final class Pass {
    private double[] uncalibrated;
    private double trust;
    private double[] probabilities;

    double[] judge(Kept window, GaitReference reference) {
      if (thinning == null || window.uncalibrated != uncalibrated || reference.trust() != trust) {
        uncalibrated = window.uncalibrated;
        trust = reference.trust();
        probabilities = base.calibrated(window.encoded, reference, uncalibrated);
      }
      return probabilities;
    }
  }

  private void learn(Kept window, GaitReference reference) {
    if (window.gait) {
      base.calibrate(reference, window.encoded.cues, window.uncalibrated);
    } else {
      reference.interrupt();
    }
  }

  @Override
  public double[] transitions() {
    return base.array("transitions");
  }

  @Override
  public double[] priors() {
    return base.array("priors");
  }

  @Override
  public double delay() {
    return MotionFeatures.MIDDLE - MotionFeatures.WINDOW / 2.0;
  }

  @Override
  public double[] takeSettled() {
    if (settled.isEmpty()) {
      return new double[0];
    }
    double[] all = StateArrays.flatten(settled.toArray(new double[0][]));
    settled.clear();
    return all;
  }

  @Override
  public double[] take() {
    if (thinning != null) {
      thinning.flush();
    }
    settle(kept.size());
    return takeSettled();
  }

  /** Goes backward through all the windows that are held, and judges the oldest of them. */
  private void settle(int count) {
    GaitReference later = earlier.copy();
    Pass pass = new Pass();
    double[][] judged = new double[count][];
    double down = 0;
    for (int w = kept.size() - 1; w >= 0; w--) {
      Kept window = kept.get(w);
      // A phone that stayed still was down from the first of those windows on.
      down = w + 1 < kept.size() && kept.get(w + 1).stillWindows > 1 ? down : window.down;
      if (window.period != null) {
        down = window.placeInPeriod < window.period.certain ? window.period.probability : 0;
      }
      if (w < count) {
        double backward = odds(later.trust());
        judged[w] = window.probabilities.clone();
        Vectors.approach(
            judged[w], pass.judge(window, later), backward / (odds(window.trust) + backward));
        markNonWear(judged[w], down, window.period != null);
      }
      learn(window, later);
      if (window.afterBreak || down > 0.5) {
        later.markUncertain();
      }
    }
    kept.subList(0, count).clear();
    settled.addAll(Arrays.asList(judged));
  }

  /** A period is non-wear or not as a whole, with any knocks in it, so its verdict is sharpened. */
  private void markNonWear(double[] probabilities, double down, boolean inPeriod) {
    if (inPeriod && down > 0.5) {
      double[] certain = new double[probabilities.length];
      certain[base.notCarried] = 1;
      Vectors.approach(probabilities, certain, Math.max(down, LEAST_NON_WEAR));
    } else {
      base.putDown(probabilities, inPeriod ? Math.min(down, MOST_IF_WORN) : down);
    }
  }

  private static double odds(double trust) {
    return 1e-9 + trust / (1 - trust);
  }
}
