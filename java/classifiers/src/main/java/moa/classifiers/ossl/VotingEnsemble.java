package moa.classifiers.ossl;

import com.github.javacliparser.Option;
import com.yahoo.labs.samoa.instances.Instance;
import java.util.HashMap;
import java.util.Map;
import moa.classifiers.Classifier;
import moa.core.StringUtils;
import moa.options.ClassOption;

/** Members that all learn every instance, and a {@link VotingRule} that combines their votes. */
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

  private final VotingRule rule;
  private Classifier[] members;

  VotingEnsemble(VotingRule rule) {
    this.rule = rule;
  }

  VotingEnsemble(VotingRule rule, Classifier[] given) {
    this(rule);
    requireMembers(given.length, "[]");
    members = given.clone();
    String[] names = new String[given.length];
    for (int m = 0; m < given.length; m++) {
      names[m] = "(" + Learners.name(given[m]) + ")";
      trainingWeightSeenByModel =
          Math.max(trainingWeightSeenByModel, given[m].trainingWeightSeenByModel());
    }
    membersOption.setValueViaCLIString(String.join(",", names));
  }

  private static void requireMembers(int count, String value) {
    if (count == 0) {
      throw new IllegalArgumentException(
          "An ensemble needs at least one member, but its members are '" + value + "'.");
    }
  }

  @Override
  final boolean isPrepared() {
    return members != null;
  }

  @Override
  final void reset() {
    Option[] options = membersOption.getList();
    requireMembers(options.length, membersOption.getValueAsCLIString());
    members = new Classifier[options.length];
    // Twins get different seeds, or they would always vote alike.
    Map<String, Integer> twins = new HashMap<>();
    for (int m = 0; m < members.length; m++) {
      int earlier = twins.merge(options[m].getValueAsCLIString(), 1, Integer::sum) - 1;
      members[m] = Learners.build((ClassOption) options[m], randomSeed + earlier);
    }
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
    double[][] votes = new double[members.length][];
    for (int m = 0; m < members.length; m++) {
      votes[m] =
          Votes.scaleOrAbstain(members[m].getVotesForInstance(instance), instance.numClasses());
    }
    return votes;
  }

  final double[] combine(double[][] memberVotes) {
    return countIfAbstaining(rule.combine(memberVotes));
  }

  /** Returns combined votes as MOA's evaluators should see them. */
  double[] present(double[] combined) {
    return combined;
  }

  @Override
  final double[] votes(Instance instance) {
    return present(combine(memberVotes(instance)));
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
    StringUtils.appendIndented(out, indent, rule + " vote of:");
    for (Classifier member : getSubClassifiers()) {
      StringUtils.appendNewlineIndented(out, indent + 2, Learners.name(member));
    }
    StringUtils.appendNewline(out);
  }
}
