package moa.classifiers.ossl;

import com.yahoo.labs.samoa.instances.Instance;
import java.util.Arrays;
import moa.classifiers.Classifier;
import moa.core.StringUtils;

/**
 * Members that all learn every instance, and a rule that combines their votes.
 *
 * <p>For a rule of your own, extend this class and override {@link #vote}. A public subclass on the
 * class path can be named on MOA's command line, and takes its members from the option {@code -l}.
 *
 * <pre>{@code
 * public class ProductEnsemble extends VotingEnsemble {
 *   protected double[] vote(double[][] memberVotes) {
 *     double[] product = new double[memberVotes[0].length];
 *     Arrays.fill(product, 1);
 *     for (double[] votes : memberVotes) {
 *       Arrays.setAll(product, c -> product[c] * (votes[c] + 0.01));
 *     }
 *     return product;
 *   }
 * }
 * }</pre>
 */
public abstract class VotingEnsemble extends CheckedClassifier {
  private static final long serialVersionUID = 1L;

  /** The members. The paper's three are the default. */
  public com.github.javacliparser.ListOption membersOption =
      new ListOption(
          "members",
          'l',
          "The classifiers that vote, separated by commas.",
          "bayes.NaiveBayes",
          "trees.HoeffdingTree",
          "lazy.kNN");

  /** The paper's rule, or null in a subclass that has its own. */
  private final VotingRule rule;

  private Classifier[] members;

  /** Creates an ensemble whose members come from its options. */
  protected VotingEnsemble() {
    rule = null;
  }

  VotingEnsemble(VotingRule rule) {
    this.rule = rule;
  }

  VotingEnsemble(VotingRule rule, Classifier[] given) {
    this(rule);
    Learners.requireMembers(given.length, "[]");
    members = given.clone();
    String[] names = new String[given.length];
    for (int m = 0; m < given.length; m++) {
      names[m] = "(" + Learners.name(given[m]) + ")";
      trainingWeightSeenByModel =
          Math.max(trainingWeightSeenByModel, given[m].trainingWeightSeenByModel());
    }
    membersOption.setValueViaCLIString(String.join(",", names));
  }

  /**
   * Combines the members' votes on one instance. Unless a subclass overrides it, it adds them.
   *
   * @param memberVotes a row for each member and a column for each class. A row sums to one, or is
   *     all zeros if that member has no opinion. Do not change it.
   * @return a vote of zero or more for each class, of which only the ratios matter; or all zeros
   *     for no answer
   */
  protected double[] vote(double[][] memberVotes) {
    return (hasOwnRule() ? VotingRule.CONFIDENCE : rule).combine(memberVotes);
  }

  final boolean hasOwnRule() {
    return rule == null;
  }

  @Override
  final boolean isPrepared() {
    return members != null;
  }

  @Override
  final void reset() {
    members = Learners.buildMembers(membersOption, randomSeed);
  }

  @Override
  public final void trainOnInstanceImpl(Instance instance) {
    for (Classifier member : members) {
      // A copy each, since some of MOA's learners change the instance that they are given.
      member.trainOnInstance(instance.copy());
    }
  }

  /** Returns a row of scaled votes per member. */
  final double[][] memberVotes(Instance instance) {
    return Learners.poll(members, instance);
  }

  final double[] combine(double[][] memberVotes) {
    double[] votes = vote(memberVotes);
    if (hasOwnRule() && !Arrays.stream(votes).allMatch(vote -> vote >= 0)) {
      throw new IllegalStateException(
          "vote returned '" + Arrays.toString(votes) + "'. Return numbers of zero or more.");
    }
    return countIfAbstaining(votes);
  }

  /** Returns combined votes as MOA's evaluators should see them. */
  double[] present(double[] combined) {
    return combined;
  }

  @Override
  final double[] votes(Instance instance) {
    return present(combine(memberVotes(Learners.withoutLabel(instance))));
  }

  @Override
  public final Classifier[] getSubClassifiers() {
    return members == null ? new Classifier[0] : members.clone();
  }

  @Override
  public final boolean isRandomizable() {
    return true;
  }

  @Override
  public final void getModelDescription(StringBuilder out, int indent) {
    String name = hasOwnRule() ? getClass().getName() : rule.name();
    StringUtils.appendIndented(out, indent, name + " vote of:");
    for (Classifier member : getSubClassifiers()) {
      StringUtils.appendNewlineIndented(out, indent + 2, Learners.name(member));
    }
    StringUtils.appendNewline(out);
  }
}
