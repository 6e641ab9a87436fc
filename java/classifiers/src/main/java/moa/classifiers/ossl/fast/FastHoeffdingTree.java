package moa.classifiers.ossl.fast;

import com.yahoo.labs.samoa.instances.Instance;
import moa.classifiers.Classifier;
import moa.classifiers.bayes.NaiveBayes;
import moa.classifiers.core.attributeclassobservers.AttributeClassObserver;
import moa.classifiers.core.attributeclassobservers.GaussianNumericAttributeClassObserver;
import moa.classifiers.trees.HoeffdingTree;
import moa.core.Utils;

/**
 * MOA's Hoeffding tree, with the same splits and votes.
 *
 * <p>While it trains, an adaptive leaf runs naive Bayes on every instance only to count whether
 * that would have been right. {@link Densities#likeliest} settles nearly all of those cheaply.
 */
public final class FastHoeffdingTree extends HoeffdingTree {
  private static final long serialVersionUID = 1L;
  private static final int NAIVE_BAYES_ADAPTIVE = 2;

  /** Creates an untrained tree with MOA's default options. */
  public FastHoeffdingTree() {}

  /** In place of {@code LearningNodeNBAdaptive}, whose counting cannot be skipped in a subclass. */
  private static final class Leaf extends ActiveLearningNode {
    private static final long serialVersionUID = 1L;

    private double majorityRight;
    private double bayesRight;
    private transient Densities densities;

    Leaf(double[] classWeights) {
      super(classWeights);
    }

    @Override
    public void learnFromInstance(Instance instance, HoeffdingTree tree) {
      int label = (int) instance.classValue();
      majorityRight += observedClassDistribution.maxIndex() == label ? instance.weight() : 0;
      int likeliest = isInitialized ? densities().likeliest(instance) : Densities.UNSETTLED;
      if (likeliest == Densities.UNSETTLED) {
        likeliest = Utils.maxIndex(bayesVotes(instance));
      }
      bayesRight += likeliest == label ? instance.weight() : 0;
      super.learnFromInstance(instance, tree);
      densities().invalidate(label);
    }

    @Override
    public double[] getClassVotes(Instance instance, HoeffdingTree tree) {
      return majorityRight > bayesRight
          ? observedClassDistribution.getArrayCopy()
          : bayesVotes(instance);
    }

    @Override
    public void disableAttribute(int attribute) {
      // As in MOA: naive Bayes needs them all.
    }

    private double[] bayesVotes(Instance instance) {
      double[] votes = isInitialized ? densities().votes(instance) : null;
      return votes != null
          ? votes
          : NaiveBayes.doNaiveBayesPrediction(
              instance, observedClassDistribution, attributeObservers);
    }

    private Densities densities() {
      if (densities == null) {
        densities = new Densities(observedClassDistribution, attributeObservers);
      }
      return densities;
    }

    Leaf twin() {
      Leaf twin = new Leaf(getObservedClassDistribution());
      twin.weightSeenAtLastSplitEvaluation = weightSeenAtLastSplitEvaluation;
      twin.attributeObservers = GaussianObserver.twins(attributeObservers);
      twin.isInitialized = isInitialized;
      twin.majorityRight = majorityRight;
      twin.bayesRight = bayesRight;
      return twin;
    }
  }

  @Override
  protected LearningNode newLearningNode(double[] classWeights) {
    return leafpredictionOption.getChosenIndex() == NAIVE_BAYES_ADAPTIVE
        ? new Leaf(classWeights)
        : super.newLearningNode(classWeights);
  }

  @Override
  protected AttributeClassObserver newNumericClassObserver() {
    Object chosen = getPreparedClassOption(numericEstimatorOption);
    if (chosen.getClass() != GaussianNumericAttributeClassObserver.class) {
      return super.newNumericClassObserver();
    }
    return new GaussianObserver(
        ((GaussianNumericAttributeClassObserver) chosen).numBinsOption.getValue());
  }

  @Override
  public synchronized double[] getVotesForInstance(Instance instance) {
    return super.getVotesForInstance(instance);
  }

  @Override
  public Classifier copy() {
    if (treeRoot == null) {
      return super.copy();
    }
    FastHoeffdingTree twin = new FastHoeffdingTree();
    twin.getOptions().setViaCLIString(getOptions().getAsCLIString());
    twin.prepareForUse();
    twin.modelContext = modelContext;
    twin.trainingWeightSeenByModel = trainingWeightSeenByModel;
    twin.treeRoot = twin(treeRoot);
    twin.decisionNodeCount = decisionNodeCount;
    twin.activeLeafNodeCount = activeLeafNodeCount;
    twin.inactiveLeafNodeCount = inactiveLeafNodeCount;
    twin.activeLeafByteSizeEstimate = activeLeafByteSizeEstimate;
    twin.inactiveLeafByteSizeEstimate = inactiveLeafByteSizeEstimate;
    twin.byteSizeEstimateOverheadFraction = byteSizeEstimateOverheadFraction;
    twin.growthAllowed = growthAllowed;
    return twin;
  }

  private Node twin(Node node) {
    if (node instanceof Leaf) {
      return ((Leaf) node).twin();
    }
    if (!(node instanceof SplitNode)) {
      return node == null ? null : (Node) node.copy();
    }
    SplitNode split = (SplitNode) node;
    SplitNode twin = newSplitNode(split.getSplitTest(), split.getObservedClassDistribution());
    for (int branch = 0; branch < split.numChildren(); branch++) {
      twin.setChild(branch, twin(split.getChild(branch)));
    }
    return twin;
  }

  @Override
  public String getPurposeString() {
    return "Hoeffding tree: the splits and votes of trees.HoeffdingTree, sooner.";
  }
}
