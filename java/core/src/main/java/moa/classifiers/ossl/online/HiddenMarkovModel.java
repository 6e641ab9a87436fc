package moa.classifiers.ossl.online;

import java.io.Serializable;
import java.util.Arrays;

/**
 * A hidden Markov model whose emissions are a classifier's probabilities, divided by the priors
 * that the classifier has in them: the scaled likelihoods of Bourlard and Morgan (1994).
 */
public final class HiddenMarkovModel implements Serializable {
  private static final long serialVersionUID = 1L;

  /** No window rules a state out by more than this, since a classifier can be sure and wrong. */
  private static final double LEAST_PROBABILITY = 1e-3;

  private final double[] transitions;
  private final double[] priors;
  private final double power;

  /**
   * Takes the parameters as they are.
   *
   * @param transitions the probability of each state at the next window, by present state
   * @param priors a positive number for each state
   * @param power of the likelihoods. It is under 1 where windows overlap, and so repeat evidence.
   */
  public HiddenMarkovModel(double[] transitions, double[] priors, double power) {
    if (transitions.length != priors.length * priors.length
        || !Arrays.stream(transitions).allMatch(p -> p > 0 && p <= 1)
        || !Arrays.stream(priors).allMatch(p -> p >= 1e-9 && p <= 1)) {
      throw new IllegalArgumentException(
          "The state's 'transitions' and 'priors' must be probabilities above zero.");
    }
    this.transitions = transitions.clone();
    this.priors = priors.clone();
    this.power = power;
  }

  /**
   * Takes one step of the forward filter.
   *
   * @param belief each state's probability at the window before. It is overwritten.
   * @param probabilities the classifier's, for this window
   * @param continuity the probability that this window goes on from that one. It is 1 unless there
   *     was a break, and 0 at the first window.
   */
  public void filter(double[] belief, double[] probabilities, double continuity) {
    double[] next = predict(belief, continuity);
    for (int s = 0; s < next.length; s++) {
      belief[s] = next[s] * Math.pow((probabilities[s] + LEAST_PROBABILITY) / priors[s], power);
    }
    normalise(belief);
  }

  /**
   * Returns each state's probability given all of the windows, by forward-backward smoothing.
   *
   * @param probabilities the classifier's, by window and state
   * @param continuities for each window, as in {@link #filter}
   */
  public double[] smooth(double[] probabilities, double[] continuities) {
    int states = priors.length;
    double[] posteriors = new double[probabilities.length];
    double[] belief = new double[states];
    for (int t = 0; t < continuities.length; t++) {
      filter(belief, row(probabilities, t), t == 0 ? 0 : continuities[t]);
      System.arraycopy(belief, 0, posteriors, t * states, states);
    }
    for (int t = continuities.length - 2; t >= 0; t--) {
      double continuity = continuities[t + 1];
      belief = row(posteriors, t);
      double[] ratios = predict(belief, continuity);
      double afresh = 0;
      for (int s = 0; s < states; s++) {
        ratios[s] = posteriors[(t + 1) * states + s] / ratios[s];
        afresh += (1 - continuity) / states * ratios[s];
      }
      for (int from = 0; from < states; from++) {
        double sum = 0;
        for (int to = 0; to < states; to++) {
          sum += transitions[from * states + to] * ratios[to];
        }
        belief[from] *= continuity * sum + afresh;
      }
      normalise(belief);
      System.arraycopy(belief, 0, posteriors, t * states, states);
    }
    return posteriors;
  }

  private double[] predict(double[] belief, double continuity) {
    double[] next = new double[belief.length];
    Arrays.fill(next, (1 - continuity) / next.length);
    for (int from = 0; from < next.length; from++) {
      double mass = continuity * belief[from];
      for (int to = 0; to < next.length; to++) {
        next[to] += mass * transitions[from * next.length + to];
      }
    }
    return next;
  }

  private double[] row(double[] table, int window) {
    return Arrays.copyOfRange(table, window * priors.length, (window + 1) * priors.length);
  }

  private static void normalise(double[] values) {
    double sum = 0;
    for (double value : values) {
      sum += value;
    }
    for (int s = 0; s < values.length; s++) {
      values[s] = sum > 0 ? values[s] / sum : 1.0 / values.length;
    }
  }
}
