package moa.classifiers.ossl;

import com.github.javacliparser.MultiChoiceOption;
import moa.classifiers.Classifier;

/**
 * Answers with the class that most members pick. A tie for first place is no answer.
 *
 * <p>Cardoso and Mendes-Moreira (2016), section 3.3.
 */
public final class DemocraticEnsemble extends VotingEnsemble {
  private static final long serialVersionUID = 1L;

  /**
   * How no answer looks. All zeros is MOA's own convention and is safe inside other learners, but
   * MOA's evaluators read it as the first class. A vote for one class past the last makes them
   * score it as wrong, as the paper does.
   */
  public MultiChoiceOption noAnswerOption =
      new MultiChoiceOption(
          "noAnswer",
          'a',
          "The votes to return when the members tie.",
          new String[] {"Zeros", "ExtraClass"},
          new String[] {
            "All zeros, which MOA's evaluators read as the first class",
            "A vote for a class past the last, which MOA's evaluators score as wrong"
          },
          0);

  /** Creates an ensemble whose members come from its options. */
  public DemocraticEnsemble() {
    super(VotingRule.DEMOCRATIC);
  }

  /**
   * Creates an ensemble, ready for use, around classifiers that already exist.
   *
   * @param members prepared and possibly trained; used as they are, not copied
   */
  public DemocraticEnsemble(Classifier... members) {
    super(VotingRule.DEMOCRATIC, members);
  }

  @Override
  double[] present(double[] combined) {
    if (noAnswerOption.getChosenIndex() == 0 || Votes.pick(combined) != Votes.NO_ANSWER) {
      return combined;
    }
    double[] extended = new double[combined.length + 1];
    extended[combined.length] = 1;
    return extended;
  }

  @Override
  public String getPurposeString() {
    return "Democratic ensemble (Cardoso and Mendes-Moreira, 2016): the class that most members"
        + " pick, or no answer when they tie.";
  }
}
