package moa.classifiers.ossl;

import com.github.javacliparser.FlagOption;
import com.github.javacliparser.IntOption;
import com.yahoo.labs.samoa.instances.Instance;
import java.util.ArrayDeque;
import java.util.ArrayList;
import moa.classifiers.ossl.members.Encoder;
import moa.classifiers.ossl.members.LabelledRow;
import moa.classifiers.ossl.members.RandomTree;
import moa.core.StringUtils;

/**
 * A forest of extremely randomised trees (Geurts, Ernst and Wehenkel, 2006) that is grown again and
 * again on a sliding window of labels.
 *
 * <p>A Hoeffding tree waits for hundreds of labels before each split, which is too long when labels
 * are scarce. Here the oldest tree is replaced by one that is fully grown on the window, and every
 * label that is kept is also added to its leaf in each tree. The work for a label hardly depends on
 * the window's size, since a larger window is regrown less often.
 */
public final class SlidingForest extends CheckedClassifier {
  private static final long serialVersionUID = 1L;

  /** Every tree is replaced this many times while the window's labels are replaced once. */
  private static final double RENEWALS = 5;

  /** How many of the latest labels are kept. */
  public IntOption windowOption =
      new IntOption("window", 'w', "The most labelled instances to keep.", 1000, 1, 1_000_000);

  /** The number of trees. */
  public IntOption treesOption = new IntOption("trees", 's', "The number of trees.", 10, 1, 10_000);

  /** Gives the forest a long memory at no more cost. */
  public FlagOption sampleAllOption =
      new FlagOption("sampleAll", 'a', "Keep a uniform sample of all labels, and not the latest.");

  private Encoder encoder;
  private ArrayList<LabelledRow> window;
  private long labels;
  private ArrayDeque<RandomTree> trees;

  /** How many trees are due to be grown. A fraction is carried over to the next label. */
  private double due;

  /** Creates a forest with the default options. */
  public SlidingForest() {}

  @Override
  boolean isPrepared() {
    return window != null;
  }

  @Override
  void reset() {
    encoder = null;
    window = new ArrayList<>();
    labels = 0;
    trees = new ArrayDeque<>();
    due = 0;
  }

  @Override
  public void trainOnInstanceImpl(Instance instance) {
    if (encoder == null) {
      encoder = new Encoder(instance);
    }
    LabelledRow row =
        new LabelledRow(encoder.encode(instance), (int) instance.classValue(), instance.weight());
    if (!keep(row)) {
      return;
    }
    trees.forEach(tree -> tree.learn(row));
    int size = treesOption.getValue();
    for (due = Math.min(due + RENEWALS * size / window.size(), size); due >= 1; due--) {
      LabelledRow[] rows = window.toArray(new LabelledRow[0]);
      trees.add(RandomTree.grow(rows, instance.numClasses(), classifierRandom));
      if (trees.size() > size) {
        trees.remove();
      }
    }
  }

  /** Puts a row in the window, unless reservoir sampling (Vitter, 1985) leaves it out. */
  private boolean keep(LabelledRow row) {
    long earlier = labels++;
    if (window.size() < windowOption.getValue()) {
      return window.add(row);
    }
    long place =
        sampleAllOption.isSet()
            ? (long) (classifierRandom.nextDouble() * labels)
            : earlier % window.size();
    if (place < window.size()) {
      window.set((int) place, row);
    }
    return place < window.size();
  }

  @Override
  double[] votes(Instance instance) {
    double[] votes = new double[instance.numClasses()];
    if (encoder != null) {
      double[] values = encoder.encode(instance);
      trees.forEach(tree -> tree.addVote(values, votes));
    }
    return countIfAbstaining(votes);
  }

  @Override
  public boolean isRandomizable() {
    return true;
  }

  @Override
  public String getPurposeString() {
    return "Extremely randomised trees that are regrown on a sliding window of labels.";
  }

  @Override
  public void getModelDescription(StringBuilder out, int indent) {
    int kept = window == null ? 0 : window.size();
    StringUtils.appendIndented(out, indent, "A forest on " + kept + " labels.");
    StringUtils.appendNewline(out);
  }
}
