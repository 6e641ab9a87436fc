package moa.classifiers.ossl;

/** Decides whether the members are sure enough of an unlabelled instance to learn it. */
public enum Gate {
  /** Every member gives the same class at least the threshold. */
  UNANIMOUS,
  /** More than half of the members do. */
  MAJORITY;

  /**
   * Judges one instance.
   *
   * @param members a row per member, each from {@link Votes#scale}
   * @param threshold the share of its vote, from 0 to 1, that a member must give its pick
   * @return the class to learn, or {@link Votes#NO_ANSWER} to leave the instance out
   */
  public int admit(double[][] members, double threshold) {
    double[] sure = VotingRule.countPicks(members, checkThreshold(threshold));
    int label = Votes.pick(sure);
    int needed = this == UNANIMOUS ? members.length : members.length / 2 + 1;
    return label != Votes.NO_ANSWER && sure[label] >= needed ? label : Votes.NO_ANSWER;
  }

  /** MOA's own range check on options lets NaN through. */
  static double checkThreshold(double threshold) {
    if (!(threshold >= 0 && threshold <= 1)) {
      throw new IllegalArgumentException(
          "The threshold must be from 0 to 1, but is '" + threshold + "'.");
    }
    return threshold;
  }
}
