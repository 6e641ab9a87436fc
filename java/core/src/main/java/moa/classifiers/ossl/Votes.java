package moa.classifiers.ossl;

/** Puts the votes of different MOA classifiers on one scale. */
public final class Votes {
  /** Stands in for a class index where there is none to give. */
  public static final int NO_ANSWER = -1;

  private static final ThreadLocal<long[]> OVERFLOWS = ThreadLocal.withInitial(() -> new long[1]);

  private Votes() {}

  /**
   * Pads or cuts votes to the class count and divides them by their sum.
   *
   * <p>There is no absolute cut-off, because NaiveBayes votes with raw products of densities. NaN
   * and negative entries count as zero, and infinite entries share the whole vote.
   *
   * @param raw what a classifier returned; not changed
   * @param classes the number of classes
   * @return shares that sum to one, or all zeros for "no opinion"
   */
  public static double[] scale(double[] raw, int classes) {
    double[] shares = new double[classes];
    int given = raw == null ? 0 : Math.min(raw.length, classes);
    for (int c = 0; c < given; c++) {
      shares[c] = raw[c] > 0 ? raw[c] : 0;
    }
    double sum = sum(shares);
    if (Double.isInfinite(sum)) {
      double largest = shares[pick(shares)];
      for (int c = 0; c < given; c++) {
        shares[c] = shares[c] == largest ? 1 : shares[c] / largest;
      }
      sum = sum(shares);
    }
    if (sum > 0) {
      for (int c = 0; c < given; c++) {
        shares[c] /= sum;
      }
    }
    return shares;
  }

  /**
   * Does as {@link #scale} does, but has no opinion when several votes are infinite. Which of them
   * was the largest is lost, and a tie would always go to the first.
   */
  static double[] scaleOrAbstain(double[] raw, int classes) {
    int infinite = 0;
    for (int c = 0; raw != null && c < Math.min(raw.length, classes); c++) {
      infinite += raw[c] == Double.POSITIVE_INFINITY ? 1 : 0;
    }
    if (infinite > 1) {
      OVERFLOWS.get()[0]++;
      return new double[classes];
    }
    return scale(raw, classes);
  }

  /** Returns how often, on this thread, a learner's votes were set aside for overflowing. */
  public static long overflows() {
    return OVERFLOWS.get()[0];
  }

  /**
   * Finds the class with the most votes. Ties go to the lowest index.
   *
   * @param votes a vote per class
   * @return its index, or {@link #NO_ANSWER} when no vote is positive
   */
  public static int pick(double[] votes) {
    int best = NO_ANSWER;
    double most = 0;
    for (int c = 0; c < votes.length; c++) {
      if (votes[c] > most) {
        best = c;
        most = votes[c];
      }
    }
    return best;
  }

  private static double sum(double[] values) {
    double sum = 0;
    for (double value : values) {
      sum += value;
    }
    return sum;
  }
}
