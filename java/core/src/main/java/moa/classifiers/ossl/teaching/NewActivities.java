package moa.classifiers.ossl.teaching;

import static moa.classifiers.ossl.samples.Sampling.WINDOW;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import moa.classifiers.ossl.Votes;
import moa.classifiers.ossl.adaptation.Example;
import moa.classifiers.ossl.arrays.StateArrays;
import moa.classifiers.ossl.everyday.ActivityNames;
import moa.classifiers.ossl.everyday.Exemplars;
import moa.classifiers.ossl.everyday.Exemplars.Point;
import moa.classifiers.ossl.everyday.WindowMetric;

/** Works out what keeps the {@link Exemplars} of new activities from taking the person's others. */
final class NewActivities {
  private static final int MOST_RIVALS = 200;

  /** With many new activities, so many windows of each stand for it here. */
  private static final int WINDOWS_OF_EACH = 24;

  /** An unlabelled window is a rival only if the base is this sure of it. */
  private static final double SURE = 0.95;

  /** It must also lie beyond this times the usual distance between a new activity's own windows. */
  private static final double RELEASE = 4;

  /** In mean squared standard scores. A short lesson has no usual distance. */
  private static final double LEAST_SPACING = 0.15;

  /** A new activity is a kind of level walking if the base gives its windows this much of that. */
  private static final double KIND_OF_WALKING = 0.9;

  private final List<String> baseActivities;
  private final Map<Integer, List<Example>> taught = new TreeMap<>();
  private final Map<Integer, List<String>> meanings = new TreeMap<>();

  NewActivities(List<String> baseActivities) {
    this.baseActivities = baseActivities;
  }

  /** Takes a window, and any of the base's activities that its label may mean. */
  void add(Example window, List<String> meant) {
    meanings.put(window.label(), meant);
    taught.computeIfAbsent(window.label(), label -> new ArrayList<>()).add(window);
  }

  /**
   * Returns rows for {@link Exemplars}: the nearest of the person's windows that are of no new
   * activity. Their unlabelled ones may be, so those among a new activity's own are left out.
   */
  double[] rivals(List<Example> labelled, List<Example> unlabelled) {
    List<Example> candidates = new ArrayList<>(labelled);
    unlabelled.stream()
        .filter(e -> Arrays.stream(e.votes()).anyMatch(vote -> vote >= SURE))
        .forEach(candidates::add);
    Map<Example, Double> distances = new IdentityHashMap<>();
    for (List<Example> windows : taught.values()) {
      double radius = RELEASE * Math.max(spacing(windows), LEAST_SPACING);
      List<Point> own = new ArrayList<>();
      int stride = taught.size() > 3 ? (windows.size() - 1) / WINDOWS_OF_EACH + 1 : 1;
      for (int w = 0; w < windows.size(); w += stride) {
        own.add(point(windows.get(w)));
      }
      candidates.removeIf(
          candidate -> {
            Point point = point(candidate);
            double nearest = own.stream().mapToDouble(p -> p.distanceTo(point)).min().orElse(0);
            distances.merge(candidate, nearest, Math::min);
            return candidate.label() == Votes.NO_ANSWER && nearest < radius;
          });
    }
    return candidates.stream()
        .filter(distances::containsKey)
        .sorted(Comparator.comparing(distances::get))
        .limit(MOST_RIVALS)
        .flatMapToDouble(rival -> Arrays.stream(point(rival).row()))
        .toArray();
  }

  /** Returns the median distance from a window to the nearest that shares no sample with it. */
  private static double spacing(List<Example> windows) {
    Point[] points = windows.stream().map(NewActivities::point).toArray(Point[]::new);
    double[] nearest = new double[points.length];
    Arrays.fill(nearest, Double.POSITIVE_INFINITY);
    for (int a = 0; a < points.length; a++) {
      for (int b = 0; b < a; b++) {
        if (Math.abs(windows.get(a).time() - windows.get(b).time()) >= WINDOW) {
          double distance = points[a].distanceTo(points[b]);
          nearest[a] = Math.min(nearest[a], distance);
          nearest[b] = Math.min(nearest[b], distance);
        }
      }
    }
    Arrays.sort(nearest);
    return Double.isFinite(nearest[nearest.length / 2]) ? nearest[nearest.length / 2] : 0;
  }

  /**
   * Returns pairs of a new activity, and one of the base's that it never overrules. A kind of level
   * walking spares the stairs, since a person's stairs are nearer to their own walk than to anybody
   * else's stairs. A partial label spares all that it cannot mean.
   */
  double[] spared() {
    List<double[]> pairs = new ArrayList<>();
    taught.forEach(
        (label, windows) -> {
          double walking = 0;
          for (int a = 0; a < baseActivities.size(); a++) {
            int activity = a;
            double share =
                windows.stream().mapToDouble(w -> w.votes()[activity]).average().orElse(0);
            walking += isOfKind(a, "walking") ? share : 0;
          }
          List<String> meant = meanings.get(label);
          for (int a = 0; a < baseActivities.size(); a++) {
            if (meant.isEmpty()
                ? walking >= KIND_OF_WALKING && isOfKind(a, "stairs")
                : !meant.contains(baseActivities.get(a))) {
              pairs.add(new double[] {label, a});
            }
          }
        });
    return StateArrays.flatten(pairs.toArray(new double[0][]));
  }

  private boolean isOfKind(int activity, String name) {
    return ActivityNames.motionClass(baseActivities.get(activity))
        == ActivityNames.motionClass(name);
  }

  private static Point point(Example window) {
    float[] features = window.features();
    double[] head = {0, Exemplars.NEW_KIND, features[0], features[1], features[2], features[3]};
    return new Point(head, Arrays.copyOfRange(features, WindowMetric.HEAD, features.length));
  }
}
