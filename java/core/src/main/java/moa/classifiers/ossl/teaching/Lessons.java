package moa.classifiers.ossl.teaching;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.Map;
import moa.classifiers.ossl.adaptation.Correction;
import moa.classifiers.ossl.arrays.StateArrays;
import moa.classifiers.ossl.everyday.Exemplars;
import moa.classifiers.ossl.everyday.Frame;
import moa.classifiers.ossl.everyday.Standardiser;
import moa.classifiers.ossl.everyday.WindowMetric;
import moa.classifiers.ossl.online.TeachingLayer;
import moa.classifiers.ossl.samples.LabelledStretches;

/**
 * The teaching layer, running beside a model of any method: the adapter's correction, and then the
 * {@link Exemplars} of any new activities.
 */
public class Lessons implements TeachingLayer {
  private final Standardiser standardiser;
  private final Exemplars exemplars;
  private final int classes;
  private final int width;
  private Correction correction;
  private double[][] marks = {};
  private Deque<Reviewed> reviewed;
  private int ownClasses;

  /** What a review needs of a window. A day of them is held, so the scores are single bytes. */
  private static final class Reviewed {
    final double[] odds;
    final float[] head;
    final byte[] sixteenths;

    Reviewed(float[] features, double[] odds) {
      this.odds = odds;
      head = Arrays.copyOf(features, Math.min(features.length, WindowMetric.HEAD));
      sixteenths = new byte[features.length - head.length];
      for (int i = 0; i < sixteenths.length; i++) {
        sixteenths[i] = (byte) (16 * features[head.length + i]);
      }
    }

    float[] features() {
      float[] features = Arrays.copyOf(head, head.length + sixteenths.length);
      for (int i = 0; i < sixteenths.length; i++) {
        features[head.length + i] = sixteenths[i] / 16f;
      }
      return features;
    }
  }

  /**
   * Reads the standardiser, the background and any exemplars.
   *
   * @param classes the model's own, then the new ones
   * @param state named arrays
   * @param width how many values a {@link Frame} has
   */
  public Lessons(int classes, Map<String, double[]> state, int width) {
    this(
        new Standardiser(state, width - Frame.LEADING.size()),
        new Exemplars(classes, state, width - Frame.LEADING.size()));
    correction = correctionIn(state);
    marks = StateArrays.rows(state, "lesson_marks", LabelledStretches.WIDTH);
    for (double[] mark : marks) {
      if (mark[LabelledStretches.LABEL] < 0 || mark[LabelledStretches.LABEL] >= classes) {
        throw new IllegalArgumentException("The state's 'lesson_marks' are of unknown classes.");
      }
    }
  }

  /** Does the same for as many features as the standardiser has. */
  public Lessons(int classes, Map<String, double[]> state) {
    this(classes, state, Frame.LEADING.size() + StateArrays.length(state, "feature_mean"));
    if (!state.containsKey("background")) {
      throw new IllegalArgumentException("The state's 'background' is missing.");
    }
  }

  /** Uses exemplars whose scores are this standardiser's. */
  public Lessons(Standardiser standardiser, Exemplars exemplars) {
    this.standardiser = standardiser;
    this.exemplars = exemplars;
    classes = exemplars.classes();
    width = Frame.LEADING.size() + standardiser.size();
  }

  /** Returns the adapter's correction in a model's arrays, or null if there is none. */
  public static Correction correctionIn(Map<String, double[]> state) {
    if (StateArrays.length(state, "adapter_centres") == 0) {
      return null;
    }
    int classes = (int) StateArrays.read(state, "adapter_classes", 1)[0];
    if (classes < 1 || classes > LessonBook.MOST_ACTIVITIES) {
      throw new IllegalArgumentException("The state's adapter has '" + classes + "' classes.");
    }
    int width = 1 + 2 * classes + WindowMetric.FEATURES;
    double[][] rows = StateArrays.rows(state, "adapter_centres", width);
    return Correction.of(rows, classes, new WindowMetric(), WindowMetric.settings());
  }

  /** Applies a correction before the exemplars. It may be null. */
  public Lessons with(Correction first) {
    correction = first;
    return this;
  }

  @Override
  public LabelledStretches labelledStretches() {
    return new LabelledStretches(marks);
  }

  @Override
  public double[] apply(double[] probabilities, double[] attributes) {
    Frame frame = new Frame(attributes, standardiser);
    double[] unsmoothed = exemplars.isEmpty() ? null : new double[classes];
    double[] odds = exemplars.isEmpty() ? null : exemplars.step(frame, unsmoothed);
    float[] features = correction == null ? new float[0] : WindowMetric.features(frame);
    if (reviewed != null) {
      reviewed.add(new Reviewed(features, unsmoothed));
      ownClasses = probabilities.length;
    }
    return blended(
        correction == null ? probabilities : correction.apply(features, probabilities), odds);
  }

  private double[] blended(double[] all, double[] odds) {
    return odds == null
        ? Arrays.copyOf(all, classes)
        : Exemplars.blend(all, exemplars.sparing(all, odds));
  }

  @Override
  public void startReview() {
    reviewed = new ArrayDeque<>();
  }

  /** Stops keeping windows for a review. */
  public void endReview() {
    reviewed = null;
  }

  @Override
  public double[] review(double[] probabilities) {
    double[][] all = new double[probabilities.length / Math.max(ownClasses, 1)][];
    for (int w = 0; w < all.length; w++) {
      double[] votes = Arrays.copyOfRange(probabilities, w * ownClasses, (w + 1) * ownClasses);
      Reviewed window = reviewed.remove();
      votes = correction == null ? votes : correction.apply(window.features(), votes);
      all[w] = blended(votes, window.odds);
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
