package moa.classifiers.ossl.everyday;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.Map;

/** The teaching layer: a person's {@link Exemplars}, beside a model of any method. */
public final class Lessons {
  private final Standardiser standardiser;
  private final Exemplars exemplars;
  private final int classes;
  private final int width;
  private Deque<double[]> reviewed;
  private int ownClasses;

  /**
   * Reads the standardiser, the background and any exemplars.
   *
   * @param classes the model's own, then the new ones
   * @param state named arrays
   * @param width how many values a {@link Frame} has
   */
  public Lessons(int classes, Map<String, double[]> state, int width) {
    this(
        new Standardiser(state, width - Frame.LEADING.length),
        new Exemplars(classes, state, width - Frame.LEADING.length));
  }

  /** Does the same for as many features as the standardiser has. */
  public Lessons(int classes, Map<String, double[]> state) {
    this(classes, state, Frame.LEADING.length + StateArrays.length(state, "feature_mean"));
    if (!state.containsKey("background")) {
      throw new IllegalArgumentException("The state's 'background' is missing.");
    }
  }

  /** Uses exemplars whose scores are this standardiser's. */
  public Lessons(Standardiser standardiser, Exemplars exemplars) {
    this.standardiser = standardiser;
    this.exemplars = exemplars;
    classes = exemplars.classes();
    width = Frame.LEADING.length + standardiser.size();
  }

  /**
   * Moves on to a window, and lets the lessons correct a model's answer for it.
   *
   * @param probabilities of the model's own classes
   * @param attributes the window's person, recording and {@link MotionFeatures}
   * @return the probabilities of those classes and of the new ones
   */
  public double[] apply(double[] probabilities, double[] attributes) {
    double[] unsmoothed = new double[classes];
    double[] odds = exemplars.step(new Frame(attributes, standardiser), unsmoothed);
    if (reviewed != null) {
      reviewed.add(unsmoothed);
      ownClasses = probabilities.length;
    }
    return Exemplars.blend(probabilities, odds);
  }

  /** Keeps, from now on, what the lessons make of each window that {@link #apply} is given. */
  public void startReview() {
    reviewed = new ArrayDeque<>();
  }

  /** Stops keeping that. */
  public void endReview() {
    reviewed = null;
  }

  /**
   * Lets the lessons correct a {@link Review}. They are not smoothed here, so that they do not lag.
   *
   * @param probabilities of the model's own classes, for the oldest windows that it has kept
   * @return those of all classes, by window
   */
  public double[] review(double[] probabilities) {
    double[][] all = new double[probabilities.length / Math.max(ownClasses, 1)][];
    for (int w = 0; w < all.length; w++) {
      double[] votes = Arrays.copyOfRange(probabilities, w * ownClasses, (w + 1) * ownClasses);
      all[w] = Exemplars.blend(votes, reviewed.remove());
    }
    return StateArrays.flatten(all);
  }

  /** Returns the arrays that change as windows pass, which a resumed stream needs. */
  public Map<String, double[]> exportSmoothing() {
    Map<String, double[]> state = new LinkedHashMap<>();
    exemplars.exportSmoothing(state);
    return state;
  }

  /** Keeps rows of a frame's values, then its class, then its kind. */
  public void add(double[] rows) {
    for (int at = 0; at < rows.length; at += width + 2) {
      exemplars.add(frame(rows, at), (int) rows[at + width], (int) rows[at + width + 1]);
    }
  }

  /** Marks a break in time. */
  public void restart() {
    exemplars.restart();
  }

  /** Steps through rows of frames, and returns the claims by row and class. */
  public double[] claims(double[] rows) {
    double[][] all = new double[rows.length / width][];
    Arrays.setAll(all, row -> exemplars.step(frame(rows, row * width)));
    return StateArrays.flatten(all);
  }

  /** Blends votes with claims, both by row and class. */
  public double[] blend(double[] votes, double[] claims) {
    double[][] all = new double[votes.length / classes][];
    Arrays.setAll(all, row -> Exemplars.blend(row(votes, row), row(claims, row)));
    return StateArrays.flatten(all);
  }

  /** Returns the arrays that the constructor takes. */
  public Map<String, double[]> exportState() {
    Map<String, double[]> state = new LinkedHashMap<>();
    standardiser.export(state);
    exemplars.export(state);
    return state;
  }

  private double[] row(double[] values, int row) {
    return Arrays.copyOfRange(values, row * classes, (row + 1) * classes);
  }

  private Frame frame(double[] rows, int at) {
    return new Frame(Arrays.copyOfRange(rows, at, at + width), standardiser);
  }
}
