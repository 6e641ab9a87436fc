package moa.classifiers.ossl.everyday;

import java.util.ArrayList;
import java.util.List;
import moa.classifiers.ossl.Votes;
import moa.classifiers.ossl.everyday.ContextNetwork.Encoded;

/**
 * Judges windows with hindsight: calibrated from the walks after each, as well as those before.
 *
 * <p>Its probabilities are the evidence that a timeline smooths.
 */
public final class Review {
  private final CalibratedBase base;
  private final GaitReference earlier;
  private final double[] belief;
  private final List<Kept> kept = new ArrayList<>();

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
  }

  Review(CalibratedBase base, GaitReference reference) {
    this.base = base;
    earlier = reference;
    belief = new double[base.activities()];
  }

  void add(
      Encoded encoded, double[] uncalibrated, boolean afterBreak, double down, int stillWindows) {
    Kept window = new Kept();
    window.encoded = encoded;
    window.afterBreak = afterBreak;
    window.down = down;
    window.stillWindows = stillWindows;
    window.uncalibrated = uncalibrated;
    if (afterBreak || down > 0.5) {
      earlier.markUncertain();
    }
    window.trust = earlier.trust();
    window.probabilities = judge(window, earlier);
    base.chain.filter(belief, window.probabilities, afterBreak ? 0 : 1);
    window.gait = base.isGait(Votes.pick(belief));
    learn(window, earlier);
    kept.add(window);
  }

  private double[] judge(Kept window, GaitReference reference) {
    return base.calibrated(window.encoded, reference, window.uncalibrated);
  }

  private void learn(Kept window, GaitReference reference) {
    if (window.gait) {
      base.calibrate(reference, window.encoded.cues, window.uncalibrated);
    } else {
      reference.interrupt();
    }
  }

  /** Returns the probabilities of the windows since the last call, by window and activity. */
  public double[] take() {
    // A phone that stayed still was down from the first of those windows on.
    for (int w = kept.size() - 1; w > 0; w--) {
      if (kept.get(w).stillWindows > 1) {
        kept.get(w - 1).down = kept.get(w).down;
      }
    }
    GaitReference later = earlier.copy();
    double[][] all = new double[kept.size()][];
    for (int w = all.length - 1; w >= 0; w--) {
      Kept window = kept.get(w);
      double forward = odds(window.trust);
      double backward = odds(later.trust());
      all[w] = window.probabilities.clone();
      Vectors.approach(all[w], judge(window, later), backward / (forward + backward));
      learn(window, later);
      base.putDown(all[w], window.down);
      if (window.afterBreak || window.down > 0.5) {
        later.markUncertain();
      }
    }
    kept.clear();
    return StateArrays.flatten(all);
  }

  private static double odds(double trust) {
    return 1e-9 + trust / (1 - trust);
  }
}
