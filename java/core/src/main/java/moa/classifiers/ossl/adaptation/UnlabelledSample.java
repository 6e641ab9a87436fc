package moa.classifiers.ossl.adaptation;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;
import moa.classifiers.ossl.Votes;
import moa.classifiers.ossl.arrays.StateArrays;

/**
 * A bounded sample of a stream, with equal room for each class that the classifier predicts.
 *
 * <p>It is weighted reservoir sampling (Efraimidis and Spirakis, 2006). Recent instances weigh
 * more, and so do the first of a run of equal predictions, so that many short bouts are not lost
 * beside one long one. An instance's random number is a hash of its values. So the sample is
 * deterministic, and holds no instance twice.
 */
public final class UnlabelledSample implements Serializable {
  private static final long serialVersionUID = 1L;

  /** An instance weighs 1/e of one that comes this many later. That is an hour of windows. */
  private static final double MEMORY = 3000;

  /** An instance this far into a run weighs half as much as the run's first. */
  private static final double HALF_RUN = 8;

  private final int perClass;

  /** By predicted class, and in each by rising key. Those with the least keys are kept. */
  @SuppressWarnings("serial") // It holds a serialisable collection.
  private final Map<Integer, List<Entry>> strata = new TreeMap<>();

  private double clock;
  private int previous = Votes.NO_ANSWER;
  private double run;

  private static final class Entry implements Serializable {
    private static final long serialVersionUID = 1L;

    final double key;
    final double hash;
    final Example example;

    Entry(double key, double hash, Example example) {
      this.key = key;
      this.hash = hash;
      this.example = example;
    }
  }

  /** Starts empty. */
  public UnlabelledSample(int perClass) {
    this.perClass = perClass;
  }

  /** Reads what {@link #export} wrote, if anything, for examples of these sizes. */
  public UnlabelledSample(int perClass, Map<String, double[]> state, int classes, int features) {
    this(perClass);
    for (double[] row : StateArrays.rows(state, "unlabelled", 2 + classes + features)) {
      Example example = Example.ofRow(row, 2, classes);
      keep(stratum(example.predicted()), new Entry(row[0], row[1], example));
    }
    if (state.containsKey("unlabelled_clock")) {
      double[] values = StateArrays.read(state, "unlabelled_clock", 3);
      clock = values[0];
      previous = (int) values[1];
      run = Math.max(values[2], 0);
    }
  }

  /** Adds its arrays to a state. */
  public void export(Map<String, double[]> state) {
    double[][] rows =
        strata.values().stream()
            .flatMap(List::stream)
            .map(entry -> entry.example.row(entry.key, entry.hash))
            .toArray(double[][]::new);
    state.put("unlabelled", StateArrays.flatten(rows));
    state.put("unlabelled_clock", new double[] {clock, previous, run});
  }

  /** Moves the clock on by so many instances, which makes those that it has older. */
  public void age(double instances) {
    clock += instances;
  }

  /**
   * Offers the stream's next instance.
   *
   * @param values that tell it from other instances
   * @param features asked for only if it is kept
   */
  public void offer(double[] values, double[] votes, Supplier<float[]> features) {
    int predicted = new Example(null, votes).predicted();
    run = predicted == previous ? run + 1 : 0;
    previous = predicted;
    double hash = uniform(Arrays.hashCode(values));
    double key = Math.log(-Math.log(hash) * (1 + run / HALF_RUN)) - clock / MEMORY;
    List<Entry> stratum = stratum(predicted);
    if (stratum.size() < perClass || (perClass > 0 && key < stratum.get(perClass - 1).key)) {
      stratum.removeIf(entry -> entry.hash == hash);
      keep(stratum, new Entry(key, hash, new Example(features.get(), votes)));
    }
  }

  private List<Entry> stratum(int predicted) {
    return strata.computeIfAbsent(predicted, key -> new ArrayList<>());
  }

  private void keep(List<Entry> stratum, Entry entry) {
    stratum.add(entry);
    stratum.sort(Comparator.comparingDouble(one -> one.key));
    stratum.subList(Math.min(perClass, stratum.size()), stratum.size()).clear();
  }

  /** Returns all that it holds. */
  public List<Example> examples() {
    List<Example> examples = new ArrayList<>();
    strata.values().forEach(stratum -> stratum.forEach(entry -> examples.add(entry.example)));
    return examples;
  }

  /** Scatters a hash over the numbers between 0 and 1, by multiplying and shifting. */
  private static double uniform(long hash) {
    for (int round = 0; round < 3; round++) {
      hash = (hash ^ hash >>> 31) * 0x9E3779B97F4A7C15L + 1;
    }
    return ((hash >>> 12) + 0.5) / (1L << 52);
  }
}
