package moa.classifiers.ossl;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Map;

/**
 * Gravity references: where gravity points, in the phone's axes, in each of one person's
 * activities. Saved models call one a bearing.
 *
 * <p>Only angles between a window and these bearings are ever used, so it makes no difference how
 * the phone is turned. The phone may be put back differently after a break, so bearings from
 * earlier recordings are kept apart, and serve only until this one has shown two activities.
 */
final class Bearings implements Serializable {
  private static final long serialVersionUID = 1L;

  private static final double MEMORY = 0.9;
  private static final double WINDOWS_FOR_HALF_SUPPORT = 2;

  /** Angles much smaller than this, in radians, are all alike. */
  private static final double SMALL_ANGLE = 0.1;

  private final int activities;

  /** This recording's activities, then those of earlier recordings. */
  private final double[][] sums;

  private final double[] counts;

  /** How one window lies against each bearing. */
  static final class Observation implements Serializable {
    private static final long serialVersionUID = 1L;

    /** Log angles by bearing, then by moment in the window. */
    final double[][] angles;

    /** From 0 for a bearing not in use, toward 1 for a well-founded one. */
    final double[] support;

    Observation(int bearings) {
      angles = new double[bearings][Window.MOMENTS];
      support = new double[bearings];
    }
  }

  Bearings(int activities) {
    this.activities = activities;
    sums = new double[2 * activities][3];
    counts = new double[2 * activities];
  }

  int size() {
    return counts.length;
  }

  void clear() {
    Arrays.fill(counts, 0);
    Arrays.stream(sums).forEach(sum -> Arrays.fill(sum, 0));
  }

  void startRecording() {
    for (int a = 0; a < activities; a++) {
      if (counts[a] > 0) {
        counts[activities + a] = counts[a];
        sums[activities + a] = sums[a];
        counts[a] = 0;
        sums[a] = new double[3];
      }
    }
  }

  void learn(int activity, Window window) {
    counts[activity] = MEMORY * counts[activity] + 1;
    for (int axis = 0; axis < 3; axis++) {
      sums[activity][axis] = MEMORY * sums[activity][axis] + window.gravity(Window.MIDDLE)[axis];
    }
  }

  Observation observe(Window window) {
    Observation observation = new Observation(size());
    long shown = Arrays.stream(counts, 0, activities).filter(count -> count > 0).count();
    for (int b = 0; b < (shown < 2 ? size() : activities); b++) {
      double[] sum = sums[b];
      double length = Math.sqrt(sum[0] * sum[0] + sum[1] * sum[1] + sum[2] * sum[2]);
      if (length == 0) {
        continue;
      }
      observation.support[b] = counts[b] / (counts[b] + WINDOWS_FOR_HALF_SUPPORT);
      for (int moment = 0; moment < Window.MOMENTS; moment++) {
        double[] gravity = window.gravity(moment);
        double chord = 0;
        for (int axis = 0; axis < 3; axis++) {
          double difference = gravity[axis] - sum[axis] / length;
          chord += difference * difference;
        }
        observation.angles[b][moment] = Math.log(Math.sqrt(chord) + SMALL_ANGLE);
      }
    }
    return observation;
  }

  void expose(Map<String, double[][]> tables) {
    tables.put("bearing_sums", sums);
    tables.put("bearing_counts", new double[][] {counts});
  }
}
