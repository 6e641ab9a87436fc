package moa.classifiers.ossl.teaching;

import static moa.classifiers.ossl.everyday.MotionFeatures.MIDDLE;
import static moa.classifiers.ossl.samples.Sampling.WINDOW;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntFunction;
import moa.classifiers.ossl.adaptation.Adapter;
import moa.classifiers.ossl.adaptation.Correction;
import moa.classifiers.ossl.adaptation.Example;
import moa.classifiers.ossl.arrays.StateArrays;
import moa.classifiers.ossl.arrays.Vectors;
import moa.classifiers.ossl.everyday.ActivityNames;
import moa.classifiers.ossl.everyday.Exemplars;
import moa.classifiers.ossl.everyday.Frame;
import moa.classifiers.ossl.everyday.MotionFeatures;
import moa.classifiers.ossl.everyday.OwnWindows;
import moa.classifiers.ossl.everyday.Standardiser;
import moa.classifiers.ossl.everyday.WindowMetric;
import moa.classifiers.ossl.samples.Clip;
import moa.classifiers.ossl.samples.Excerpt;

/** Fits the {@link Adapter} to a person's lessons, with their unlabelled windows as its anchors. */
final class LessonFit {
  /** The corrected windows that a fit takes. It keeps a fit under a second. */
  private static final int MOST_LABELS = 1200;

  /** The anchors that a taught model keeps, so that later fits still have them. */
  private static final int MOST_ANCHORS = 810;

  private static final int BACKGROUND = 300;
  private static final double BACKGROUND_CONFIDENCE = 0.92;

  /** The recording that is taught from counts as this many windows later than all before it. */
  private static final double HEAD_START = 9000;

  private final FrozenBase base;
  private final List<String> activities;
  private final Map<String, double[]> reference;
  private final OwnWindows windows;

  /** Takes the base's own activities. */
  LessonFit(FrozenBase base, List<String> activities) {
    this.base = base;
    this.activities = activities;
    reference = base.reference();
    windows = new OwnWindows(reference, activities.size());
    windows.sample.age(HEAD_START);
  }

  /** Samples an excerpt's unlabelled windows, and returns the base's votes at each of its rows. */
  IntFunction<double[]> study(Excerpt excerpt) {
    double[] judged = base.judge(excerpt.samples);
    int size = activities.size();
    for (int w = 0; w < judged.length / size; w++) {
      int stop = w * base.step() + base.window();
      if (!excerpt.isLabelled(stop - WINDOW + MIDDLE)) {
        double[] votes = Arrays.copyOfRange(judged, w * size, (w + 1) * size);
        windows.offer(attributes(excerpt.samples, stop), votes);
      }
    }
    return byRow(judged);
  }

  /** Returns a clip with the base's votes, if it has none yet. */
  Clip judged(Clip clip) {
    return clip.votes == null ? clip.withVotes(byRow(base.judge(clip.samples)), 0) : clip;
  }

  private IntFunction<double[]> byRow(double[] judged) {
    int size = activities.size();
    int last = judged.length / size - 1;
    double middle = base.window() - WINDOW + MIDDLE;
    int step = base.step();
    return row -> {
      int nearest = (int) Math.max(0, Math.min(Math.round((row - middle) / step), last));
      return last < 0 ? even() : Arrays.copyOfRange(judged, nearest * size, (nearest + 1) * size);
    };
  }

  /**
   * Returns the arrays of the adapter, and of the {@link NewActivities}.
   *
   * @param lessons windows with votes, as {@link LessonSamples#windows} gives them
   * @param names of the base's activities, and then of the new ones
   * @param anchors the rows of an earlier fit
   */
  Map<String, double[]> fit(List<Clip> lessons, List<String> names, double[][] anchors) {
    int classes = activities.size();
    Adapter adapter = new Adapter(WindowMetric.settings(), MOST_LABELS);
    NewActivities added = new NewActivities(activities);
    List<Example> all = new ArrayList<>();
    List<Example> corrections = new ArrayList<>();
    for (Clip window : lessons) {
      float[] features = windows.features(attributes(window.samples, WINDOW));
      Example example = new Example(features, window.votesAt(MIDDLE), window.label, window.start);
      all.add(example);
      if (window.label < classes) {
        corrections.add(example);
        adapter.add(example);
      } else {
        // A partial label, such as "stairs", also corrects towards the likelier of its meanings.
        List<String> meant = Arrays.asList(base.matches(names.get(window.label)));
        added.add(example, meant);
        meant.stream()
            .map(activities::indexOf)
            .max(Comparator.comparing(activity -> example.votes()[activity]))
            .ifPresent(
                best -> adapter.add(new Example(features, example.votes(), best, window.start)));
      }
    }
    List<Example> candidates = windows.examples();
    Arrays.stream(anchors).forEach(row -> candidates.add(Example.ofRow(row, 0, classes)));
    Set<Integer> seen = new HashSet<>();
    candidates.removeIf(one -> !seen.add(Arrays.hashCode(one.features())));
    int perActivity = MOST_ANCHORS / Math.max(classes, ActivityNames.EVERYDAY.size());
    List<Example> own = Adapter.nearest(all, candidates, perActivity, new WindowMetric());
    Correction correction =
        adapter.correction(
            classes, WindowMetric::new, () -> own, background(reference, activities));
    Map<String, double[]> arrays = new LinkedHashMap<>();
    arrays.put("adapter_classes", new double[] {classes});
    arrays.put("adapter_centres", correction == null ? new double[0] : correction.export());
    arrays.put(
        "adapter_anchors",
        StateArrays.flatten(own.stream().map(Example::row).toArray(double[][]::new)));
    arrays.put("new_rivals", added.rivals(corrections, own));
    arrays.put("new_spared", added.spared());
    return arrays;
  }

  /**
   * Returns other people's windows of the everyday activities. They keep a lesson from taking an
   * activity that the person has not shown yet.
   */
  static List<Example> background(Map<String, double[]> reference, List<String> activities) {
    Standardiser standardiser = new Standardiser(reference, WindowMetric.SCORES);
    int head = Exemplars.Point.HEAD;
    double[][] rows = StateArrays.rows(reference, "background", head + WindowMetric.SCORES);
    List<List<String>> meanings = new ArrayList<>();
    activities.forEach(name -> meanings.add(Arrays.asList(ActivityNames.meaning(name))));
    List<Example> examples = new ArrayList<>();
    for (int n = 0, count = Math.min(BACKGROUND, rows.length); n < count; n++) {
      double[] row = rows[(2 * n + 1) * rows.length / (2 * count)];
      // They have no direction of gravity, and only their scores tell how much they move.
      float[] features = Vectors.singles(row, head - WindowMetric.HEAD, WindowMetric.FEATURES);
      features[WindowMetric.DEVIATION] =
          (float) MotionFeatures.deviation(standardiser.features(row));
      String activity =
          ActivityNames.EVERYDAY.get(Math.floorMod((int) row[0], ActivityNames.EVERYDAY.size()));
      double[] votes = meanings.stream().mapToDouble(m -> m.contains(activity) ? 1 : 0).toArray();
      Vectors.normalise(votes);
      double spread = (1 - BACKGROUND_CONFIDENCE) / votes.length;
      Arrays.setAll(votes, c -> BACKGROUND_CONFIDENCE * votes[c] + spread);
      examples.add(new Example(features, votes));
    }
    return examples;
  }

  private double[] even() {
    return Vectors.normalise(new double[activities.size()]);
  }

  private static double[] attributes(double[] samples, int stop) {
    return Frame.inContext(MotionFeatures.of(samples, stop), 0);
  }
}
