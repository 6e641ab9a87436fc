package moa.classifiers.ossl.online;

import java.util.LinkedHashMap;
import java.util.Map;

/**
 * The constants with which a base's probabilities are filtered and smoothed over time.
 *
 * <p>A base stores each as an array of one value, named {@code smoothing_} and then as below. The
 * values here are those of the bases that store none, and so must never change. To retune one, have
 * the method's fit give its array.
 */
public final class Smoothing {
  /** What the names of its arrays begin with. */
  public static final String PREFIX = "smoothing_";

  /** The filter's power of the likelihoods. It is under 1, since a sample is in several windows. */
  public final double filterPower;

  /** The filter's probability that an activity goes on across a break of unknown length. */
  public final double continuityAtBreak;

  /** A filter grows sure of any error that lasts, so the window keeps this share of the answer. */
  public final double filterEvidenceShare;

  /** The same for a timeline's confidence. */
  final double evidenceShare;

  /** A timeline's power of the likelihoods is this times the new share of a window, up to 1. */
  final double evidencePerStep;

  /** An activity goes on across a gap with a probability that falls by 1/e in this time. */
  final double continuitySeconds;

  /** The odds of each change from one window to the next, where the base has fitted none. */
  final double unfittedChange;

  /** The same to or from a taught activity, or from having no answer. */
  final double rareChange;

  private final Map<String, double[]> arrays = new LinkedHashMap<>();

  /** Reads those that a base's arrays have. */
  public Smoothing(Map<String, double[]> base) {
    filterPower = read(base, "filter_power", 0.6, 1);
    continuityAtBreak = read(base, "continuity_at_break", 0.5, 1);
    filterEvidenceShare = read(base, "filter_evidence_share", 0.5, 1);
    evidenceShare = read(base, "evidence_share", 0.55, 1);
    evidencePerStep = read(base, "evidence_per_step", 1.5, 1e6);
    continuitySeconds = read(base, "continuity_seconds", 30, 1e6);
    unfittedChange = read(base, "unfitted_change", 0.02, 1);
    rareChange = read(base, "rare_change", 0.0015, 1);
  }

  private double read(Map<String, double[]> base, String name, double otherwise, double most) {
    double[] value = base.getOrDefault(PREFIX + name, new double[] {otherwise});
    if (value.length != 1 || !(value[0] >= 1e-9 && value[0] <= most)) {
      throw new IllegalArgumentException(
          "The state's '" + PREFIX + name + "' must be one number above 0 and up to " + most + ".");
    }
    arrays.put(PREFIX + name, value.clone());
    return value[0];
  }

  /** Returns them all, for a new base to store. */
  public Map<String, double[]> arrays() {
    return arrays;
  }
}
