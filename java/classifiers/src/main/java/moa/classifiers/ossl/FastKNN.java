package moa.classifiers.ossl;

import com.github.javacliparser.IntOption;
import com.yahoo.labs.samoa.instances.DenseInstance;
import com.yahoo.labs.samoa.instances.Instance;
import java.util.Arrays;
import moa.classifiers.Classifier;
import moa.classifiers.lazy.kNN;
import moa.core.StringUtils;

/**
 * Gives the votes of MOA's {@code lazy.kNN}, many times sooner.
 *
 * <p>MOA rescales every stored value at every query. This class keeps each attribute as a {@link
 * ScaledColumn} that is rescaled only when its range changes, and sums distances a few columns at a
 * time in loops that the JIT vectorises. The arithmetic and its order are MOA's, so distances are
 * equal to the last bit and ties fall alike.
 */
public final class FastKNN extends CheckedClassifier {
  private static final long serialVersionUID = 1L;

  /** The number of neighbours. Ties for the last place all count. */
  public IntOption kOption =
      new IntOption("k", 'k', "The number of neighbours.", 10, 1, Integer.MAX_VALUE);

  /** How many of the latest instances are kept. */
  public IntOption limitOption =
      new IntOption("limit", 'w', "The most instances to store.", 1000, 1, Integer.MAX_VALUE);

  private ScaledColumn[] columns;
  private int[] labels;
  private int size;
  private int next;
  private int highestLabel;
  private transient double[] distances;

  /** The first {@link #neighbours} of these are the slots of the last query's neighbours. */
  private transient int[] slots;

  private transient int neighbours;

  /** Creates a classifier with MOA's kNN's default options. */
  public FastKNN() {}

  @Override
  boolean isPrepared() {
    return labels != null;
  }

  @Override
  void reset() {
    columns = null;
    labels = new int[0];
    size = 0;
    next = 0;
    highestLabel = 0;
    neighbours = 0;
  }

  @Override
  public void trainOnInstanceImpl(Instance instance) {
    if (columns == null) {
      columns = new ScaledColumn[instance.numAttributes() - 1];
      for (int j = 0; j < columns.length; j++) {
        int attribute = modelAttIndexToInstanceAttIndex(j, instance);
        columns[j] = new ScaledColumn(instance.attribute(attribute).isNominal());
      }
    }
    for (int j = 0; j < columns.length; j++) {
      columns[j].set(next, instance.value(modelAttIndexToInstanceAttIndex(j, instance)));
    }
    if (next == labels.length) {
      labels = Arrays.copyOf(labels, 2 * next + 16);
    }
    labels[next] = (int) instance.classValue();
    highestLabel = Math.max(highestLabel, labels[next]);
    size = Math.max(size, next + 1);
    next = (next + 1) % limitOption.getValue();
  }

  @Override
  double[] votes(Instance instance) {
    double[] votes = new double[highestLabel + 1];
    if (size == 0) {
      return countIfAbstaining(votes);
    }
    measureDistances(instance);
    int k = Math.min(kOption.getValue(), size);
    int count = shortlist(k);
    double furthest = kthSmallest(distances, count, k);
    if (Double.isNaN(furthest)) {
      return countIfAbstaining(askMoa(instance));
    }
    neighbours = 0;
    for (int i = 0; i < count; i++) {
      if (distances[i] <= furthest) {
        votes[labels[slots[i]]]++;
        slots[neighbours++] = slots[i];
      }
    }
    return votes;
  }

  /**
   * Moves the distances that may be among the k least to the front, notes their slots, and counts
   * them. Any k instances bound the k-th distance, and the last query's neighbours do so closely.
   */
  private int shortlist(int k) {
    double bound = neighbours < k ? Double.POSITIVE_INFINITY : 0;
    for (int i = 0; i < neighbours; i++) {
      bound = Math.max(bound, distances[slots[i]]);
    }
    neighbours = 0;
    int count = 0;
    for (int i = 0; i < size; i++) {
      if (!(distances[i] > bound)) {
        distances[count] = distances[i];
        slots[count++] = i;
      }
    }
    return count;
  }

  private void measureDistances(Instance instance) {
    if (distances == null || distances.length < size) {
      distances = new double[labels.length];
      slots = new int[labels.length];
      neighbours = 0;
    }
    Arrays.fill(distances, 0, size, 0);
    double[] query = new double[columns.length];
    boolean plain = true;
    for (int j = 0; j < columns.length; j++) {
      query[j] = instance.value(modelAttIndexToInstanceAttIndex(j, instance));
      columns[j].refresh();
      plain &= columns[j].isPlain() && !Double.isNaN(query[j]);
    }
    int j = 0;
    for (; plain && j + 1 < columns.length; j += 2) {
      ScaledColumn.addPlainPair(columns[j], query[j], columns[j + 1], query[j + 1], distances);
    }
    for (; j < columns.length; j++) {
      columns[j].addSquares(query[j], distances);
    }
  }

  /** Returns the k-th smallest of the first n values, or NaN if any of them is NaN. */
  private static double kthSmallest(double[] values, int n, int k) {
    double[] smallest = new double[k];
    Arrays.fill(smallest, Double.POSITIVE_INFINITY);
    double kth = Double.POSITIVE_INFINITY;
    // A stream drifts slowly, so values come in long falling runs. Hopping avoids that worst case.
    for (int offset = 0; offset < 16; offset++) {
      for (int i = offset; i < n; i += 16) {
        double value = values[i];
        if (value >= kth) {
          continue;
        }
        if (Double.isNaN(value)) {
          return Double.NaN;
        }
        int place = k - 1;
        for (; place > 0 && smallest[place - 1] > value; place--) {
          smallest[place] = smallest[place - 1];
        }
        smallest[place] = value;
        kth = smallest[k - 1];
      }
    }
    return kth;
  }

  /**
   * Infinite values, or an attribute missing from every stored instance, give NaN distances. MOA's
   * answer then depends on the workings of its heap, so let it answer.
   */
  private double[] askMoa(Instance instance) {
    kNN moa = new kNN();
    moa.kOption.setValue(kOption.getValue());
    moa.limitOption.setValue(size);
    for (int age = 0; age < size; age++) {
      int slot = (next + age) % size;
      Instance stored = new DenseInstance(instance.numAttributes());
      stored.setDataset(modelContext);
      for (int j = 0; j < columns.length; j++) {
        stored.setValue(modelAttIndexToInstanceAttIndex(j, instance), columns[j].get(slot));
      }
      stored.setClassValue(labels[slot]);
      moa.trainOnInstance(stored);
    }
    double[] votes = moa.getVotesForInstance(instance);
    return Arrays.copyOf(votes, Math.max(votes.length, highestLabel + 1));
  }

  @Override
  public Classifier copy() {
    if (columns == null) {
      return super.copy();
    }
    FastKNN twin = new FastKNN();
    twin.kOption.setValue(kOption.getValue());
    twin.limitOption.setValue(limitOption.getValue());
    twin.prepareForUse();
    twin.takeCountsOf(this);
    twin.columns = new ScaledColumn[columns.length];
    for (int j = 0; j < columns.length; j++) {
      twin.columns[j] = columns[j].twin();
    }
    twin.labels = labels.clone();
    twin.size = size;
    twin.next = next;
    twin.highestLabel = highestLabel;
    return twin;
  }

  @Override
  public String getPurposeString() {
    return "k nearest neighbours over a sliding window: the votes of lazy.kNN, many times sooner.";
  }

  @Override
  public void getModelDescription(StringBuilder out, int indent) {
    StringUtils.appendIndented(
        out, indent, "The " + kOption.getValue() + " nearest of " + size + " stored instances.");
    StringUtils.appendNewline(out);
  }
}
