package moa.classifiers.ossl.online;

/** A learner's probabilities for a {@link Timeline}, which may wait for later windows. */
public interface Evidence {
  /** Returns the probability of each activity at the next window, by present activity. */
  double[] transitions();

  /** Returns what the probabilities would be with no evidence. */
  double[] priors();

  /** Returns how many samples after a window's middle they describe. */
  double delay();

  /** Removes and returns, by window and activity, those that later windows will not change. */
  double[] takeSettled();

  /** Removes and returns all that are left. */
  double[] take();
}
