package moa.classifiers.ossl;

import com.github.javacliparser.FloatOption;
import com.github.javacliparser.IntOption;
import com.github.javacliparser.MultiChoiceOption;
import com.yahoo.labs.samoa.instances.Instance;
import java.util.Arrays;
import moa.classifiers.Classifier;
import moa.options.ClassOption;

/**
 * Lets any classifier learn, under its own label, the unlabelled instances that pass a {@link
 * Gate}.
 *
 * <p>The gate judges the members of a {@link VotingEnsemble}. Any other classifier is its own only
 * member. Cardoso and Mendes-Moreira (2016), section 3.6.
 *
 * <p>For a gate of your own, extend this class and override {@link #pseudoLabel}. A public subclass
 * on the class path can be named on MOA's command line.
 *
 * <pre>{@code
 * public class FirstMemberTeaches extends SelfTraining {
 *   protected int pseudoLabel(double[][] memberVotes) {
 *     int pick = Votes.pick(memberVotes[0]);
 *     return pick >= 0 && memberVotes[0][pick] > 0.99 ? pick : -1;
 *   }
 * }
 * }</pre>
 */
public class SelfTraining extends AdaptiveClassifier {
  private static final long serialVersionUID = 1L;

  /** The classifier to wrap. One that is given trained, as by {@code file:}, stays trained. */
  public ClassOption learnerOption =
      new ClassOption(
          "learner", 'l', "The classifier to train.", Classifier.class, "ossl.ConfidenceEnsemble");

  /** The {@link Gate}. */
  public MultiChoiceOption gateOption =
      new MultiChoiceOption(
          "gate",
          'g',
          "How many members must be sure of an unlabelled instance.",
          new String[] {"Unanimous", "Majority"},
          new String[] {"Every member", "More than half of the members"},
          0);

  /** The share of its vote that makes a member sure. */
  public FloatOption thresholdOption =
      new FloatOption(
          "threshold", 't', "The share of its vote that makes a member sure.", 0.999, 0, 1);

  /** Lets MOA's supervised tasks evaluate self-training on a fully labelled stream. */
  public IntOption labelLimitOption =
      new IntOption(
          "labelLimit",
          'n',
          "Treat instances as unlabelled after this many labelled ones (-1 = no limit).",
          -1,
          -1,
          Integer.MAX_VALUE);

  private Classifier learner;
  private long labelled;
  private transient double[][] memberVotes;

  /** Creates a wrapper whose learner comes from its options. */
  public SelfTraining() {}

  /**
   * Creates a wrapper, ready for use, around a classifier that already exists.
   *
   * @param learner prepared and possibly trained; used as it is, not copied
   */
  public SelfTraining(Classifier learner) {
    this.learner = learner;
    learnerOption.setValueViaCLIString(Learners.name(learner));
    trainingWeightSeenByModel = learner.trainingWeightSeenByModel();
  }

  /**
   * Decides what an unlabelled instance is learned as. Unless a subclass overrides it, it applies
   * the gate and the threshold that the options name.
   *
   * @param memberVotes a row for each member and a column for each class. A row sums to one, or is
   *     all zeros if that member has no opinion.
   * @return the index of a class, or -1 to leave the instance out
   */
  protected int pseudoLabel(double[][] memberVotes) {
    return Gate.values()[gateOption.getChosenIndex()].admit(
        memberVotes, thresholdOption.getValue());
  }

  @Override
  boolean isPrepared() {
    return learner != null;
  }

  @Override
  void reset() {
    Gate.checkThreshold(thresholdOption.getValue());
    learner = Learners.build(learnerOption, randomSeed);
    labelled = 0;
    last = Outcome.NOTHING;
  }

  @Override
  public void trainOnInstanceImpl(Instance instance) {
    labelled++;
    learner.trainOnInstance(instance.copy());
  }

  @Override
  boolean ignoresLabels() {
    return labelLimitOption.getValue() >= 0 && labelled >= labelLimitOption.getValue();
  }

  @Override
  double[] votes(Instance instance) {
    double[] votes = countIfAbstaining(poll(Learners.withoutLabel(instance)));
    last = Outcome.of(votes, fullVote(votes), Votes.NO_ANSWER);
    return learner instanceof VotingEnsemble ? ((VotingEnsemble) learner).present(votes) : votes;
  }

  @Override
  double[] predict(Instance unlabelled) {
    double[] votes = countIfAbstaining(poll(unlabelled));
    double full = fullVote(votes);
    return Arrays.stream(votes).map(vote -> vote / full).toArray();
  }

  /** The paper's rules give each member one vote. Another rule may use any scale. */
  private double fullVote(double[] votes) {
    boolean ownRule = learner instanceof VotingEnsemble && ((VotingEnsemble) learner).hasOwnRule();
    return ownRule ? Math.max(Arrays.stream(votes).sum(), Double.MIN_VALUE) : memberVotes.length;
  }

  @Override
  int learn(Instance unlabelled, int answer, boolean overruled) {
    int label = overruled ? Votes.NO_ANSWER : pseudoLabel(memberVotes);
    if (label < Votes.NO_ANSWER || label >= unlabelled.numClasses()) {
      throw new IllegalStateException(
          "pseudoLabel returned '" + label + "'. Return the index of a class, or -1.");
    }
    if (label != Votes.NO_ANSWER) {
      unlabelled.setClassValue(label);
      trainingWeightSeenByModel += unlabelled.weight();
      learner.trainOnInstance(unlabelled);
    }
    return label;
  }

  /** Asks each member once, keeps their votes for the gate, and returns the combined votes. */
  private double[] poll(Instance instance) {
    if (learner instanceof VotingEnsemble) {
      VotingEnsemble ensemble = (VotingEnsemble) learner;
      memberVotes = ensemble.memberVotes(instance);
      return ensemble.combine(memberVotes);
    }
    double[] votes =
        Votes.scaleOrAbstain(learner.getVotesForInstance(instance), instance.numClasses());
    memberVotes = new double[][] {votes};
    return votes;
  }

  /** Returns the members' scaled votes on the last instance polled. */
  double[][] lastMemberVotes() {
    return memberVotes;
  }

  @Override
  public Classifier[] getSubClassifiers() {
    return learner == null ? new Classifier[0] : new Classifier[] {learner};
  }

  @Override
  public boolean isRandomizable() {
    return true;
  }

  @Override
  public String getPurposeString() {
    return "Self-training (Cardoso and Mendes-Moreira, 2016): learns unlabelled instances under"
        + " its own prediction when its members are sure enough.";
  }

  @Override
  public void getModelDescription(StringBuilder out, int indent) {
    String gate = gateOption.getChosenLabel() + " gate at " + thresholdOption.getValue();
    boolean subclass = getClass() != SelfTraining.class;
    describeAroundParts(out, indent, (subclass ? getClass().getName() : gate) + " around:");
  }
}
