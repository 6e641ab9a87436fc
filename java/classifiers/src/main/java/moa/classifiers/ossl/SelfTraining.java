package moa.classifiers.ossl;

import com.github.javacliparser.FloatOption;
import com.github.javacliparser.IntOption;
import com.github.javacliparser.MultiChoiceOption;
import com.yahoo.labs.samoa.instances.Instance;
import java.util.Arrays;
import moa.classifiers.Classifier;
import moa.core.StringUtils;
import moa.options.ClassOption;

/**
 * Lets any classifier learn, under its own label, the unlabelled instances that pass a {@link
 * Gate}.
 *
 * <p>The gate judges the members of a {@link VotingEnsemble}. Any other classifier is its own only
 * member. Cardoso and Mendes-Moreira (2016), section 3.6.
 */
public final class SelfTraining extends AdaptiveClassifier {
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
    double[] votes = countIfAbstaining(poll(instance.copy()));
    last = Outcome.of(votes, memberVotes.length, Votes.NO_ANSWER);
    return learner instanceof VotingEnsemble ? ((VotingEnsemble) learner).present(votes) : votes;
  }

  @Override
  double[] predict(Instance unlabelled) {
    double[] votes = countIfAbstaining(poll(unlabelled));
    return Arrays.stream(votes).map(vote -> vote / memberVotes.length).toArray();
  }

  @Override
  int learn(Instance unlabelled, int answer, boolean overruled) {
    Gate gate = Gate.values()[gateOption.getChosenIndex()];
    int label = overruled ? Votes.NO_ANSWER : gate.admit(memberVotes, thresholdOption.getValue());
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
    StringUtils.appendIndented(out, indent, gateOption.getChosenLabel());
    out.append(" gate at ").append(thresholdOption.getValue()).append(" around:");
    for (Classifier part : getSubClassifiers()) {
      StringUtils.appendNewline(out);
      part.getDescription(out, indent + 2);
    }
  }
}
