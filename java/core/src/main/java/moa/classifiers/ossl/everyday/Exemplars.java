package moa.classifiers.ossl.everyday;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import moa.classifiers.ossl.Votes;
import moa.classifiers.ossl.arrays.StateArrays;
import moa.classifiers.ossl.arrays.Vectors;
import moa.classifiers.ossl.samples.Clip;
import moa.classifiers.ossl.samples.LessonSamples;

/**
 * A nearest-neighbour override: windows that the person labelled, which can overrule a model.
 *
 * <p>A class overrides the model when its nearest exemplar is nearer than every rival, by the ratio
 * test of Lowe (2004). The rivals are the other classes' exemplars, the person's other windows, and
 * a background of windows of the everyday activities. So a window unlike every lesson keeps the
 * model's answer, and there is no radius to choose.
 *
 * <p>It runs new activities, of which the base has no opinion for the adapter to correct. It also
 * runs all the lessons of files of formats 2 and 3, and the labels that {@code EverydayClassifier}
 * is trained on.
 */
public final class Exemplars implements Serializable {
  private static final long serialVersionUID = 1L;

  /** The motion class of an activity that is none of the everyday ones. */
  public static final int NEW_KIND = -1;

  /** The motion class of standing, sitting and lying. Others are only compared for equality. */
  public static final int AT_REST = 0;

  /** An override is a log-odds. These are its slope in the distance ratio, and its bounds. */
  private static final double STEEPNESS = 20;

  private static final double WEAKEST = -8;
  private static final double STRONGEST = 10;
  private static final double SMOOTHING = 0.2;
  private static final double UNSET = 2 * WEAKEST;

  /** An override counts for more where the model agrees with it. */
  private static final double OWN_VOTE_WEIGHT = 10;

  /** This is under 1, so that the model keeps a window that is as near a rival as an exemplar. */
  private static final double BASE_VOTE = 0.7;

  /** Background windows of an activity's own motion class are no true rivals, so seem further. */
  private static final double OWN_KIND_AT_REST = 0.15;

  private static final double OWN_KIND_MOVING = 0.4;

  @SuppressWarnings("serial") // It holds a serialisable collection.
  private final List<Point> taught = new ArrayList<>();

  @SuppressWarnings("serial") // It holds a serialisable collection.
  private final List<Point> background = new ArrayList<>();

  /** The person's own windows of other activities. Null in a {@code .moa} file of release 0.2.0. */
  @SuppressWarnings("serial") // It holds a serialisable collection.
  private final List<Point> rivals;

  /** Pairs of a new class, and a class of the model that it never overrules. It may be null too. */
  private final double[][] spared;

  /** Each class's override, smoothed over time. */
  private final double[] claims;

  /** The recording of the latest window. It is null until there has been one. */
  private Double recording;

  private transient ExemplarSearch search;

  /** A labelled window. */
  public static final class Point implements Serializable {
    private static final long serialVersionUID = 1L;

    public static final int HEAD = 6;

    /** Class, motion class, gravity's direction, and the acceleration's standard deviation. */
    final double[] head;

    final float[] scores;

    public Point(double[] head, float[] scores) {
      this.head = head;
      this.scores = scores;
    }

    /** Reads the head and then the scores. */
    Point(double[] row) {
      this(Arrays.copyOf(row, HEAD), Vectors.singles(row, HEAD, row.length - HEAD));
    }

    /** Returns the squared distance by which exemplars are compared. */
    public double distanceTo(Point other) {
      return ExemplarSearch.distance(this, other);
    }

    public double[] row() {
      return StateArrays.flatten(new double[][] {head, Vectors.doubles(scores)});
    }

    int label() {
      return (int) head[0];
    }

    int kind() {
      return (int) head[1];
    }
  }

  /**
   * Reads what {@link #export} wrote, and any {@link LessonSamples}. Arrays that are absent count
   * as empty.
   */
  public Exemplars(int classes, Map<String, double[]> state, int features) {
    claims = new double[classes];
    restart();
    // Model files of format 2 put "taught_" before these names.
    String prefix = state.containsKey("taught_exemplars") ? "taught_" : "";
    for (double[] row : StateArrays.rows(state, prefix + "exemplars", Point.HEAD + features)) {
      taught.add(new Point(row));
    }
    for (double[] row : StateArrays.rows(state, "background", Point.HEAD + features)) {
      background.add(new Point(row));
    }
    // Where there is an adapter, that has learned the lessons of the base's own classes.
    int corrected =
        state.containsKey("adapter_classes")
            ? (int) StateArrays.read(state, "adapter_classes", 1)[0]
            : 0;
    LessonSamples lessons = new LessonSamples(state);
    Standardiser standardiser = new Standardiser(state, features);
    for (Clip window : lessons.exemplarWindows(corrected)) {
      double[] motion = MotionFeatures.of(window.samples, MotionFeatures.WINDOW);
      keep(new Frame(Frame.inContext(motion, 0), standardiser), window.label, window.kind);
    }
    rivals = new ArrayList<>();
    for (double[] row : StateArrays.rows(state, "new_rivals", Point.HEAD + features)) {
      row[0] = 0;
      rivals.add(new Point(row));
    }
    spared = StateArrays.rows(state, "new_spared", 2);
    if (taught.stream().anyMatch(point -> point.label() < 0 || point.label() >= classes)) {
      throw new IllegalArgumentException("The state's lessons are of unknown classes.");
    }
    if (StateArrays.length(state, prefix + "claims") == classes) {
      StateArrays.fill(new double[][] {claims}, state, prefix + "claims");
    }
    if (StateArrays.length(state, "taught_recording") > 0) {
      recording = StateArrays.read(state, "taught_recording", 1)[0];
    }
  }

  /** Adds its arrays to a state. */
  public void export(Map<String, double[]> state) {
    state.put("exemplars", flatten(taught));
    state.put("background", flatten(background));
    if (rivals != null) {
      state.put("new_rivals", flatten(rivals));
      state.put("new_spared", StateArrays.flatten(spared));
    }
    exportSmoothing(state);
  }

  /** Adds only the arrays that change as windows pass. */
  public void exportSmoothing(Map<String, double[]> state) {
    state.put("claims", claims.clone());
    state.put("taught_recording", recording == null ? new double[0] : new double[] {recording});
  }

  private static double[] flatten(List<Point> points) {
    return StateArrays.flatten(points.stream().map(Point::row).toArray(double[][]::new));
  }

  public boolean isEmpty() {
    return taught.isEmpty();
  }

  public int classes() {
    return claims.length;
  }

  /** Forgets the windows before a break. */
  public void restart() {
    Arrays.fill(claims, UNSET);
  }

  /**
   * Keeps a labelled window. A full class then drops the exemplar that is most like the one taught
   * before it, which thins out all of its lessons alike.
   */
  public void add(Frame frame, int label, int kind) {
    keep(frame, label, kind);
    List<Point> own = taught.stream().filter(p -> p.label() == label).collect(Collectors.toList());
    if (own.size() > LessonSamples.WINDOWS_PER_ACTIVITY) {
      double[] closeness = new double[own.size()];
      for (int i = 1; i < closeness.length; i++) {
        closeness[i] = 1 / ExemplarSearch.distance(own.get(i - 1), own.get(i));
      }
      taught.remove(own.get(Votes.pick(closeness)));
    }
  }

  private void keep(Frame frame, int label, int kind) {
    double[] head = {label, kind, frame.up[0], frame.up[1], frame.up[2], frame.tremor};
    taught.add(new Point(head, frame.scores));
    search = null;
  }

  /** Moves on to a window, and returns the odds of each class's override: 0 if it has no lesson. */
  public double[] step(Frame frame) {
    return step(frame, new double[claims.length]);
  }

  /** Does the same, and fills {@code unsmoothed} with the odds that this window alone gives. */
  public double[] step(Frame frame, double[] unsmoothed) {
    if (recording != null && recording != frame.recording) {
      restart();
    }
    recording = frame.recording;
    double[] odds = new double[claims.length];
    if (taught.isEmpty()) {
      return odds;
    }
    search =
        search == null
            ? new ExemplarSearch(
                taught, rivals == null ? new ArrayList<>() : rivals, background, claims.length)
            : search;
    double[] nearest = search.nearestByClass(frame);
    for (int c : search.taughtClasses()) {
      double override = Math.min(STEEPNESS * (1 - distanceRatio(frame, c, nearest)), STRONGEST);
      override = Math.max(override, WEAKEST);
      claims[c] += (claims[c] == UNSET ? 1 : SMOOTHING) * (override - claims[c]);
      odds[c] = Math.exp(claims[c]);
      unsmoothed[c] = Math.exp(override);
    }
    return odds;
  }

  /** Returns a class's distance over its nearest rival's, or any ratio past the weakest one. */
  private double distanceRatio(Frame frame, int label, double[] nearest) {
    if (nearest[label] == Double.POSITIVE_INFINITY) {
      return nearest[label];
    }
    double rival = Double.POSITIVE_INFINITY;
    for (int c = 0; c < nearest.length; c++) {
      rival = c != label && nearest[c] < rival ? nearest[c] : rival;
    }
    double hopeless = nearest[label] / (1 - WEAKEST / STEEPNESS);
    if (rival > hopeless) {
      rival = Math.min(rival, search.nearestRival(frame));
    }
    if (rival > hopeless) {
      int kind = search.kindOf(label);
      double handicap = kind == AT_REST ? OWN_KIND_AT_REST : OWN_KIND_MOVING;
      rival = Math.min(rival, search.nearestBackground(frame, kind, handicap, hopeless));
    }
    return nearest[label] / (rival + 1e-12);
  }

  /** Returns overrides less those that must spare the class which the model gives. */
  public double[] sparing(double[] votes, double[] odds) {
    double[] left = odds.clone();
    int answer = Votes.pick(votes);
    for (int pair = 0; spared != null && pair < spared.length; pair++) {
      int label = Math.floorMod((int) spared[pair][0], left.length);
      left[label] = spared[pair][1] == answer ? 0 : left[label];
    }
    return left;
  }

  /**
   * Returns a model's probabilities once the overrides from {@link #step} are added. What the model
   * left to no class stays so, and if it has no answer then only a true override gives one.
   */
  public static double[] blend(double[] votes, double[] factors) {
    double[] blended = Arrays.copyOf(votes, factors.length);
    double total = 1;
    for (int c = 0; c < blended.length; c++) {
      double added = (BASE_VOTE + OWN_VOTE_WEIGHT * blended[c]) * factors[c];
      blended[c] += added;
      total += added;
    }
    int best = Votes.pick(blended);
    boolean abstains = Votes.pick(votes) < 0 && (best < 0 || blended[best] <= 1);
    for (int c = 0; c < blended.length; c++) {
      blended[c] = abstains ? 0 : blended[c] / total;
    }
    return blended;
  }
}
