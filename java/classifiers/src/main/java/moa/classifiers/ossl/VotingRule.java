package moa.classifiers.ossl;

import java.util.Arrays;

/** How the members' votes become the ensemble's. */
public enum VotingRule {
  /** Adds the members' scaled votes, so one sure member can outweigh two doubtful ones. */
  CONFIDENCE {
    @Override
    public double[] combine(double[][] members) {
      double[] sum = new double[members[0].length];
      for (double[] votes : members) {
        for (int c = 0; c < sum.length; c++) {
          sum[c] += votes[c];
        }
      }
      return sum;
    }
  },

  /** Counts the members that pick each class. A tie for first place is no answer. */
  DEMOCRATIC {
    @Override
    public double[] combine(double[][] members) {
      double[] picks = countPicks(members, 0);
      int winner = Votes.pick(picks);
      for (int c = winner + 1; winner != Votes.NO_ANSWER && c < picks.length; c++) {
        if (picks[c] == picks[winner]) {
          Arrays.fill(picks, 0);
          break;
        }
      }
      return picks;
    }
  };

  /**
   * Combines one instance's votes.
   *
   * @param members a row per member, each from {@link Votes#scale}
   * @return a vote per class, at most the number of members; all zeros for no answer
   */
  public abstract double[] combine(double[][] members);

  /** Counts, per class, the members that pick it with at least the given share of their vote. */
  static double[] countPicks(double[][] members, double leastShare) {
    double[] picks = new double[members[0].length];
    for (double[] votes : members) {
      int pick = Votes.pick(votes);
      if (pick != Votes.NO_ANSWER && votes[pick] >= leastShare) {
        picks[pick]++;
      }
    }
    return picks;
  }
}
