package moa.classifiers.ossl.members;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Random;

/**
 * An extremely randomised tree (Geurts, Ernst and Wehenkel, 2006). Each node takes the split with
 * the highest information gain among a few random ones. A missing value goes to the right.
 */
public final class RandomTree implements Serializable {
  private static final long serialVersionUID = 1L;

  private static final int MOST_DEPTH = 30;
  private static final int LEAST_ROWS_IN_LEAF = 2;
  private static final int MOST_CANDIDATES = 64;

  /** A random split may leave one side empty, so each candidate gets this many draws. */
  private static final int DRAWS_PER_CANDIDATE = 3;

  /** A smaller change in entropy is an error of rounding. */
  private static final double NEGLIGIBLE = 1e-9;

  private int dimension;
  private double threshold;
  private RandomTree left;
  private RandomTree right;

  /** The weight of each class in a leaf. It is null in any other node. */
  private double[] classWeights;

  private RandomTree() {}

  /** Grows a tree on one or more rows. Their weights count in the leaves, but not for splits. */
  public static RandomTree grow(LabelledRow[] rows, int classes, Random random) {
    return new Grower(rows.clone(), classes, random).grow(0, rows.length, 0);
  }

  /** Adds a row to its leaf, and leaves the splits as they are. */
  public void learn(LabelledRow row) {
    RandomTree leaf = leafOf(row.values);
    if (row.label >= leaf.classWeights.length) {
      leaf.classWeights = Arrays.copyOf(leaf.classWeights, row.label + 1);
    }
    leaf.classWeights[row.label] += row.weight;
  }

  /** Adds each class's share of a row's leaf to the votes. */
  public void addVote(double[] values, double[] votes) {
    double[] weights = leafOf(values).classWeights;
    double total = 0;
    for (double weight : weights) {
      total += weight;
    }
    for (int c = 0; c < weights.length; c++) {
      votes[c] += weights[c] / total;
    }
  }

  private RandomTree leafOf(double[] values) {
    RandomTree node = this;
    while (node.classWeights == null) {
      node = values[node.dimension] <= node.threshold ? node.left : node.right;
    }
    return node;
  }

  /** Grows one tree. It reorders its rows so that each node's rows are one range. */
  private static final class Grower {
    private final LabelledRow[] rows;
    private final int classes;
    private final Random random;
    private final int dimensions;
    private final int candidates;

    /** A table of n log n, since logarithms would take most of the time. */
    private final double[] nLogN;

    Grower(LabelledRow[] rows, int classes, Random random) {
      this.rows = rows;
      this.classes = classes;
      this.random = random;
      dimensions = rows[0].values.length;
      candidates = Math.min((dimensions + 1) / 2, MOST_CANDIDATES);
      nLogN = new double[rows.length + 1];
      Arrays.setAll(nLogN, n -> n == 0 ? 0 : n * Math.log(n));
    }

    RandomTree grow(int from, int to, int depth) {
      RandomTree node = new RandomTree();
      if (depth < MOST_DEPTH && chooseSplit(node, from, to)) {
        int middle = partition(node, from, to);
        node.left = grow(from, middle, depth + 1);
        node.right = grow(middle, to, depth + 1);
      } else {
        node.classWeights = new double[classes];
        for (int n = from; n < to; n++) {
          node.classWeights[rows[n].label] += rows[n].weight;
        }
      }
      return node;
    }

    /** Gives the node the best of the candidate splits, and returns whether any of them gains. */
    private boolean chooseSplit(RandomTree node, int from, int to) {
      int size = to - from;
      int[] all = new int[classes];
      for (int n = from; n < to; n++) {
        all[rows[n].label]++;
      }
      if (size < 2 * LEAST_ROWS_IN_LEAF || all[rows[from].label] == size) {
        return false;
      }
      double unsplit = entropyOfSplit(new int[classes], 0, all, size);
      double least = unsplit;
      int tried = 0;
      for (int draw = 0; draw < DRAWS_PER_CANDIDATE * candidates && tried < candidates; draw++) {
        int dimension = random.nextInt(dimensions);
        double one = rows[from + random.nextInt(size)].values[dimension];
        double other = rows[from + random.nextInt(size)].values[dimension];
        double threshold = one + (other - one) * random.nextDouble();
        int[] left = new int[classes];
        int leftSize = 0;
        for (int n = from; n < to; n++) {
          if (rows[n].values[dimension] <= threshold) {
            left[rows[n].label]++;
            leftSize++;
          }
        }
        if (Math.min(leftSize, size - leftSize) >= LEAST_ROWS_IN_LEAF) {
          tried++;
          double entropy = entropyOfSplit(left, leftSize, all, size);
          if (entropy < least - NEGLIGIBLE) {
            least = entropy;
            node.dimension = dimension;
            node.threshold = threshold;
          }
        }
      }
      return least < unsplit;
    }

    /** Returns the sum over both sides of the number of rows times the entropy of their classes. */
    private double entropyOfSplit(int[] left, int leftSize, int[] all, int size) {
      double entropy = nLogN[leftSize] + nLogN[size - leftSize];
      for (int c = 0; c < classes; c++) {
        entropy -= nLogN[left[c]] + nLogN[all[c] - left[c]];
      }
      return entropy;
    }

    /** Moves the rows that go left to the front, and returns where the other rows begin. */
    private int partition(RandomTree node, int from, int to) {
      int middle = from;
      for (int n = from; n < to; n++) {
        LabelledRow row = rows[n];
        if (row.values[node.dimension] <= node.threshold) {
          rows[n] = rows[middle];
          rows[middle++] = row;
        }
      }
      return middle;
    }
  }
}
