package moa.classifiers.ossl;

import moa.classifiers.Classifier;

/**
 * Scales each member's votes to sum to one, and adds them.
 *
 * <p>Cardoso and Mendes-Moreira (2016), section 3.4.
 */
public final class ConfidenceEnsemble extends VotingEnsemble {
  private static final long serialVersionUID = 1L;

  /** Creates an ensemble whose members come from its options. */
  public ConfidenceEnsemble() {
    super(VotingRule.CONFIDENCE);
  }

  /**
   * Creates an ensemble, ready for use, around classifiers that already exist.
   *
   * @param members prepared and possibly trained; used as they are, not copied
   */
  public ConfidenceEnsemble(Classifier... members) {
    super(VotingRule.CONFIDENCE, members);
  }

  @Override
  public String getPurposeString() {
    return "Confidence ensemble (Cardoso and Mendes-Moreira, 2016): adds its members' votes, each"
        + " scaled to sum to one.";
  }
}
