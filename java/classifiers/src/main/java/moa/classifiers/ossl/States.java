package moa.classifiers.ossl;

/** The hidden states of {@link PersonalClassifier}: three to an activity. */
final class States {
  static final int PER_ACTIVITY = 3;
  static final int STEADY = 0;
  static final int BEGUN = 1;
  static final int ENDING = 2;

  private States() {}

  static int of(int activity, int phase) {
    return activity * PER_ACTIVITY + phase;
  }

  static int activity(int state) {
    return state / PER_ACTIVITY;
  }

  static double[] byActivity(double[] belief) {
    double[] sums = new double[belief.length / PER_ACTIVITY];
    for (int s = 0; s < belief.length; s++) {
      sums[activity(s)] += belief[s];
    }
    return sums;
  }

  static int likeliest(double[] belief, int activity) {
    int best = of(activity, 0);
    for (int s = best; s < of(activity + 1, 0); s++) {
      best = belief[s] > belief[best] ? s : best;
    }
    return best;
  }

  /** Turns log-likelihoods into likelihoods, scaled so that the largest is one. */
  static double[] likelihoods(double[] logs) {
    double largest = Double.NEGATIVE_INFINITY;
    for (double log : logs) {
      largest = Math.max(largest, log);
    }
    double[] likelihoods = new double[logs.length];
    for (int s = 0; s < logs.length; s++) {
      likelihoods[s] = Math.exp(logs[s] - largest);
    }
    return likelihoods;
  }

  /** Multiplies two vectors over states, and scales the product to sum to one. */
  static double[] product(double[] first, double[] second) {
    double[] product = new double[first.length];
    for (int s = 0; s < product.length; s++) {
      product[s] = first[s] * second[s];
    }
    return Votes.scale(product, product.length);
  }
}
