package moa.classifiers.ossl.adaptation;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Corrects a frozen classifier from a few of one user's labels, and a sample of their unlabelled
 * instances. It learns online, in bounded memory, and is deterministic.
 *
 * <p>It fits a {@link Correction} by logistic regression, with a basis function on each labelled
 * example and the classifier's log-probabilities as an offset. A label that the classifier doubted
 * or got wrong is raised. A label that it had right only holds it in place, so confirming an answer
 * changes nothing. The unlabelled examples are <em>anchors</em>: they are held to the classifier's
 * own probabilities, which keeps a label from swallowing the classes beside it.
 */
public final class Adapter implements Serializable {
  private static final long serialVersionUID = 1L;

  /** This bounds the time for a prediction. With more labels, an even selection are centres. */
  private static final int MOST_CENTRES = 384;

  private static final double CONFIRMING_WEIGHT = 0.5;

  /** A basis function's squared width is this times the squared distance to the next like label. */
  private static final double WIDTH = 2;

  /** A short label has no spacing, and nor has a sensor that repeats one value. */
  private static final double LEAST_SPACING = 0.5;

  private static final int ITERATIONS = 30;
  private static final int ITERATIONS_FROM_EARLIER_FIT = 12;

  /** It is fitted again once the new labels are this share of all, so at first after each one. */
  private static final double GROWTH = 1.0 / 32;

  private final Settings settings;
  private final int capacity;

  @SuppressWarnings("serial") // It holds a serialisable collection.
  private final List<Example> labelled = new ArrayList<>();

  private Correction correction;
  private int unfitted;

  /** Starts with no labels, and will keep up to {@code capacity} of them. */
  public Adapter(Settings settings, int capacity) {
    this.settings = settings;
    this.capacity = capacity;
  }

  /** Takes a label. When it is full, the class with the most gives up its oldest. */
  public void add(Example example) {
    labelled.add(example);
    unfitted++;
    if (labelled.size() > capacity) {
      Map<Integer, Integer> counts = new HashMap<>();
      labelled.forEach(one -> counts.merge(one.label, 1, Integer::sum));
      labelled.remove(Collections.max(labelled, Comparator.comparing(e -> counts.get(e.label))));
    }
  }

  /** Returns how many labels it holds. */
  public int size() {
    return labelled.size();
  }

  /**
   * Returns the correction, after fitting it again if enough labels have come since the last time.
   *
   * @param metric asked for only then, as are the two kinds of unlabelled example
   * @param own the user's
   * @param background other people's, each of which weighs as much as a label
   * @return null if every label confirms the classifier
   */
  public Correction correction(
      int classes, Supplier<Metric> metric, Supplier<List<Example>> own, List<Example> background) {
    if (unfitted > 0 && unfitted >= GROWTH * labelled.size()) {
      unfitted = 0;
      boolean needed = labelled.stream().anyMatch(this::isRaised);
      correction = needed ? new Fit(classes, metric.get()).to(own.get(), background) : null;
    }
    return correction;
  }

  /**
   * Returns those of some unlabelled examples that are nearest to a label, so many of each class.
   */
  public static List<Example> nearest(
      List<Example> labelled, List<Example> unlabelled, int perClass, Metric metric) {
    if (labelled.isEmpty()) {
      return new ArrayList<>();
    }
    Points points = new Points(labelled, metric);
    Map<Example, Float> distances = new IdentityHashMap<>();
    for (Example example : unlabelled) {
      float[] all = points.squaredDistances(example);
      distances.put(example, all[least(all)]);
    }
    Map<Integer, Integer> taken = new HashMap<>();
    return unlabelled.stream()
        .sorted(Comparator.comparing(distances::get))
        .filter(example -> taken.merge(example.predicted(), 1, Integer::sum) <= perClass)
        .collect(Collectors.toList());
  }

  private boolean isRaised(Example example) {
    return example.vote(example.label) < settings.confirming;
  }

  private static int least(float[] values) {
    int least = 0;
    for (int i = 1; i < values.length; i++) {
      least = values[i] < values[least] ? i : least;
    }
    return least;
  }

  /** One fit to the labels as they now are. */
  private final class Fit {
    private final int classes;
    private final Metric metric;
    private final Points points;
    private final Loss loss;

    /** Which of the labelled examples are centres. */
    private final int[] centres;

    private final float[] widths;

    /**
     * For each label, the squared distance to the nearest of its class that does not overlap it.
     */
    private final float[] spacings = new float[labelled.size()];

    Fit(int classes, Metric metric) {
      this.classes = classes;
      this.metric = metric;
      points = new Points(labelled, metric);
      loss = new Loss(settings, classes);
      int count = Math.min(labelled.size(), MOST_CENTRES);
      centres = IntStream.range(0, count).map(m -> m * labelled.size() / count).toArray();
      widths = new float[count];
    }

    Correction to(List<Example> own, List<Example> background) {
      addLabels();
      Map<Integer, Double> radii = new HashMap<>();
      for (Example anchor : own) {
        float[] distances = points.squaredDistances(anchor);
        int nearest = least(distances);
        Example label = labelled.get(nearest);
        boolean overruled = label.vote(label.label) < 0.5;
        if (!overruled || distances[nearest] >= radii.computeIfAbsent(label.label, this::radius)) {
          addAnchor(anchor, distances, metric.anchorWeight(anchor.features));
        }
      }
      background.forEach(anchor -> addAnchor(anchor, points.squaredDistances(anchor), 1));
      int iterations = correction == null ? ITERATIONS : ITERATIONS_FROM_EARLIER_FIT;
      double[] best = Lbfgs.minimise(loss, earlierCoefficients(), iterations);
      float[][] coefficients = new float[centres.length][classes];
      for (int i = 0; i < best.length; i++) {
        coefficients[i % centres.length][i / centres.length] = (float) best[i];
      }
      List<Example> examples =
          Arrays.stream(centres).mapToObj(labelled::get).collect(Collectors.toList());
      return new Correction(examples, widths, coefficients, metric, settings.floor);
    }

    private void addLabels() {
      float[][] distances = labelled.stream().map(points::squaredDistances).toArray(float[][]::new);
      for (int n = 0; n < spacings.length; n++) {
        float spacing = Float.POSITIVE_INFINITY;
        for (int other = 0; other < spacings.length; other++) {
          boolean alike = labelled.get(other).label == labelled.get(n).label;
          if (alike && other != n && !overlap(n, other)) {
            spacing = Math.min(spacing, distances[n][other]);
          }
        }
        spacings[n] = Float.isInfinite(spacing) ? 0 : spacing;
      }
      for (int m = 0; m < centres.length; m++) {
        widths[m] = (float) Math.max(1, Math.min(WIDTH * spacings[centres[m]], settings.widest));
      }
      for (int n = 0; n < spacings.length; n++) {
        // A label is fitted as if it came later, so that the correction is strong enough for those
        // that do: the centres that share its samples seem as far as their next neighbour.
        for (int centre : centres) {
          distances[n][centre] = overlap(n, centre) ? spacings[centre] : distances[n][centre];
        }
        Example example = labelled.get(n);
        boolean raised = isRaised(example);
        double weight = example.weight() * (raised ? 1 : CONFIRMING_WEIGHT);
        loss.add(example, activations(distances[n]), weight, raised);
      }
    }

    private boolean overlap(int first, int second) {
      return Math.abs(labelled.get(first).time - labelled.get(second).time) < settings.overlap;
    }

    /** Returns the squared distance within which an anchor is probably of this class too. */
    private double radius(int label) {
      double[] own =
          IntStream.range(0, spacings.length)
              .filter(n -> labelled.get(n).label == label)
              .mapToDouble(n -> spacings[n])
              .sorted()
              .toArray();
      return Math.max(own[own.length / 2], LEAST_SPACING) * settings.release;
    }

    private void addAnchor(Example anchor, float[] distances, double weight) {
      float[] activations = activations(distances);
      if (weight > 0 && IntStream.range(0, centres.length).anyMatch(m -> activations[m] > 0)) {
        loss.add(anchor, activations, weight, false);
      }
    }

    private float[] activations(float[] distances) {
      float[] activations = new float[centres.length];
      for (int m = 0; m < centres.length; m++) {
        activations[m] = Correction.basis(distances[centres[m]], widths[m]);
      }
      return activations;
    }

    private double[] earlierCoefficients() {
      Map<Example, float[]> earlier = new IdentityHashMap<>();
      for (int m = 0; correction != null && m < correction.centres.size(); m++) {
        earlier.put(correction.centres.get(m), correction.coefficients[m]);
      }
      double[] start = new double[classes * centres.length];
      for (int m = 0; m < centres.length; m++) {
        float[] own = earlier.getOrDefault(labelled.get(centres[m]), new float[0]);
        for (int c = 0; c < own.length; c++) {
          start[c * centres.length + m] = own[c];
        }
      }
      return start;
    }
  }
}
