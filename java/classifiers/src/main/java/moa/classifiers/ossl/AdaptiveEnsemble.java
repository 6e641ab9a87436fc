package moa.classifiers.ossl;

import com.yahoo.labs.samoa.instances.Instance;
import java.io.Serializable;
import java.util.Arrays;
import moa.classifiers.Classifier;
import moa.classifiers.ossl.adaptation.Persistence;
import moa.classifiers.ossl.members.MemberWeights;
import moa.classifiers.ossl.members.RecentRows;
import moa.core.Measurement;
import moa.core.StringUtils;

/**
 * An ensemble for drifting streams in which few instances have a label.
 *
 * <pre>{@code
 * EvaluatePrequential -l (ossl.LabelBudget -l ossl.AdaptiveEnsemble -n 1000 -p 0.05) -i 20000
 * }</pre>
 *
 * <p>Offer it every instance after voting on it, with a missing class if there is no label. A label
 * may also come later, as the same instance with its class. It then scores the votes that its
 * instance had, if that is one of the latest 2,000 without a label.
 *
 * <p>It is the rule of {@link ConfidenceEnsemble} with a weight for each member. The members differ
 * in their kind of model, in the length of their memory, and in how they use unlabelled instances.
 * No one of them suits every stream, so each label first scores the members' votes on its instance,
 * and the weights follow those scores. The measurements report the weights.
 *
 * <p>There are two sets of weights. One is for an instance that directly follows a labelled one,
 * where a short memory is often best. The other is for an instance after a gap in the labels. So a
 * fully labelled start does not mislead the ensemble, and nobody has to say when it has ended.
 *
 * <p>Where a class tends to persist from one instance to the next, a forward filter (Rabiner, 1989)
 * smooths the vote. The labels decide how far to trust that filter too.
 *
 * <p>It is deterministic for a seed, and its memory is bounded if its members' memory is.
 */
public final class AdaptiveEnsemble extends AdaptiveClassifier implements AdaptsToUser {
  private static final long serialVersionUID = 1L;

  /**
   * In a run of labels, an instance at which the class changes is the most like one after a gap. It
   * counts as this share of a label for the weights after a gap.
   */
  private static final double SHARE_OF_CLASS_CHANGE = 0.1;

  /** A member that suited other people may not suit a new user, so that evidence counts less. */
  private static final double SHARE_OF_OTHER_USERS = 0.1;

  /** The filter adds this to each probability, so that no single instance rules a class out. */
  private static final double FILTER_FLOOR = 0.03;

  /** The members. Those that are semi-supervised are also offered the unlabelled instances. */
  public com.github.javacliparser.ListOption membersOption =
      new ListOption(
          "members",
          'l',
          "The classifiers that vote, separated by commas.",
          "ossl.LogisticTracker",
          "ossl.LogisticTracker -q 0.0003 -t 33",
          "ossl.MeanTracker",
          "ossl.MeanTracker -u 0 -e 0.3 -s 5",
          "ossl.PrototypeTracker",
          "ossl.SlidingForest -w 3000 -a",
          "ossl.SlidingForest -w 800",
          "ossl.SlidingForest -w 200",
          "ossl.SlidingForest -w 50",
          "ossl.fast.FastHoeffdingTree");

  private Classifier[] members;
  private Weights afterLabel;
  private Weights afterGap;
  private Persistence filter;

  /** The votes on the present instance, or null if it has been offered for training since. */
  private Poll present;

  /** The votes on earlier instances, whose labels may still come. */
  private RecentRows<Poll> unanswered;

  /** The label of the instance before the present one, or {@link Votes#NO_ANSWER}. */
  private int previousLabel;

  private boolean lastOfferHadLabel;

  /** One set of weights: among the members, and between their vote without and with the filter. */
  private static final class Weights implements Serializable {
    private static final long serialVersionUID = 1L;

    final MemberWeights members;
    final MemberWeights filtering = new MemberWeights(2);

    Weights(int count) {
      members = new MemberWeights(count);
    }
  }

  /** All the votes on one instance, as they were before its label was known. */
  private static final class Poll implements Serializable {
    private static final long serialVersionUID = 1L;

    long key;
    int previousLabel;
    double[][] memberVotes;
    double[] pooled;
    double[] filtered;
  }

  /** Creates an ensemble whose members come from its options. */
  public AdaptiveEnsemble() {}

  @Override
  boolean isPrepared() {
    return members != null;
  }

  @Override
  void reset() {
    members = Learners.buildMembers(membersOption, randomSeed);
    afterLabel = new Weights(members.length);
    afterGap = new Weights(members.length);
    last = Outcome.NOTHING;
    beginUser();
  }

  /** Keeps the members, but forgets which instances came last and evens out the weights. */
  @Override
  public void beginUser() {
    afterGap.members.discount(SHARE_OF_OTHER_USERS);
    filter = new Persistence(FILTER_FLOOR);
    present = null;
    unanswered = new RecentRows<>();
    previousLabel = Votes.NO_ANSWER;
    lastOfferHadLabel = false;
  }

  @Override
  double[] predict(Instance instance) {
    if (present != null && !isPresent(instance)) { // The present instance was never offered.
      filter.interrupt();
      passWithoutLabel();
    }
    present = poll(instance);
    return answer(present);
  }

  @Override
  double[] predictAfterVote(Instance instance) {
    return isPresent(instance) ? answer(present) : predict(instance);
  }

  @Override
  int learn(Instance unlabelled, int answer, boolean overruled) {
    predictAfterVote(unlabelled);
    MemberWeights weights = weightsAfter(previousLabel).members;
    int pseudoLabel = Votes.NO_ANSWER; // It will be that of the most trusted member that has one.
    double trust = -1;
    for (int m = 0; m < members.length; m++) {
      int own = Learners.offerUnlabelled(members[m], unlabelled);
      if (own != Votes.NO_ANSWER && weights.weight(m) > trust) {
        pseudoLabel = own;
        trust = weights.weight(m);
      }
    }
    filter.step(present.pooled, Votes.NO_ANSWER);
    passWithoutLabel();
    return pseudoLabel;
  }

  @Override
  public void trainOnInstanceImpl(Instance instance) {
    int label = (int) instance.classValue();
    boolean inTime = isPresent(instance);
    Poll poll = inTime ? present : unanswered.take(key(instance));
    if (poll == null) {
      // Nobody asked for a vote. The instance continues a run of labels, or its label is very late.
      poll = poll(instance);
      inTime = lastOfferHadLabel;
    }
    score(poll, label, instance.weight());
    for (Classifier member : members) {
      // A copy each, since some of MOA's learners change the instance that they are given.
      member.trainOnInstance(instance.copy());
    }
    if (inTime) {
      filter.step(poll.pooled, label);
      previousLabel = label;
      present = null;
    }
    lastOfferHadLabel = true;
  }

  private void score(Poll poll, int label, double count) {
    Weights weights = weightsAfter(poll.previousLabel);
    weights.members.score(poll.memberVotes, label, count);
    weights.filtering.score(new double[][] {poll.pooled, poll.filtered}, label, count);
    if (weights == afterLabel && label != poll.previousLabel) {
      afterGap.members.score(poll.memberVotes, label, SHARE_OF_CLASS_CHANGE * count);
    }
  }

  private void passWithoutLabel() {
    unanswered.put(present.key, present);
    present = null;
    previousLabel = Votes.NO_ANSWER;
    lastOfferHadLabel = false;
  }

  private Poll poll(Instance instance) {
    Poll poll = new Poll();
    poll.key = key(instance);
    poll.previousLabel = previousLabel;
    poll.memberVotes = Learners.poll(members, Learners.withoutLabel(instance));
    poll.pooled = weightsAfter(previousLabel).members.pool(poll.memberVotes);
    poll.filtered = filter.filter(poll.pooled);
    return poll;
  }

  private double[] answer(Poll poll) {
    return weightsAfter(poll.previousLabel)
        .filtering
        .pool(new double[][] {poll.pooled, poll.filtered});
  }

  private Weights weightsAfter(int label) {
    return label == Votes.NO_ANSWER ? afterGap : afterLabel;
  }

  private boolean isPresent(Instance instance) {
    return present != null && present.key == key(instance);
  }

  private static long key(Instance instance) {
    double[] values = new double[instance.numAttributes()];
    int target = instance.classIndex();
    Arrays.setAll(values, a -> a == target ? 0 : instance.value(a));
    return RecentRows.key(values);
  }

  /** Returns the weights that the next vote will use. */
  @Override
  Measurement[] ownMeasurements() {
    Measurement[] weights = new Measurement[getSubClassifiers().length];
    for (int m = 0; m < weights.length; m++) {
      String name =
          "weight of member " + (m + 1) + " (" + members[m].getClass().getSimpleName() + ")";
      weights[m] = new Measurement(name, weightsAfter(previousLabel).members.weight(m));
    }
    return weights;
  }

  @Override
  public Classifier[] getSubClassifiers() {
    return members == null ? new Classifier[0] : members.clone();
  }

  @Override
  public boolean isRandomizable() {
    return true;
  }

  @Override
  public String getPurposeString() {
    return "An ensemble for drifting streams with few labels. The labels weigh members of many"
        + " kinds, some of which also learn from unlabelled instances.";
  }

  @Override
  public void getModelDescription(StringBuilder out, int indent) {
    StringUtils.appendIndented(out, indent, "A weighted vote of:");
    for (Classifier member : getSubClassifiers()) {
      StringUtils.appendNewlineIndented(out, indent + 2, Learners.name(member));
    }
    StringUtils.appendNewline(out);
  }
}
