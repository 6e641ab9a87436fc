package moa.classifiers.ossl.everyday;

import java.io.Serializable;
import java.util.LinkedHashMap;
import java.util.Map;
import moa.classifiers.ossl.arrays.StateArrays;
import moa.classifiers.ossl.online.KeepsUnlabelled;
import moa.classifiers.ossl.online.OnlineLearner;

/** A base of the everyday method, running, with what it has learned of one person. */
public abstract class EverydayLearner implements OnlineLearner, KeepsUnlabelled, Serializable {
  private static final long serialVersionUID = 1L;

  /** Null if the base cannot be taught, and in a {@code .moa} file of an earlier release. */
  private OwnWindows unlabelled;

  EverydayLearner() {}

  /** Reads a base's arrays, and the person's if they are there. */
  @SuppressWarnings("deprecation") // The arrays may be those of the first base.
  public static EverydayLearner of(Map<String, double[]> state) {
    EverydayLearner learner =
        state.containsKey("network_shape")
            ? new CalibratedLearner(state)
            : new TrackerLearner(state);
    Map<String, double[][]> tables = learner.person();
    if (!state.containsKey(NonWear.NOISE_TABLE)) {
      tables.remove(NonWear.NOISE_TABLE);
    }
    if (tables.keySet().stream().anyMatch(state::containsKey)) {
      tables.forEach((name, rows) -> StateArrays.fill(rows, state, name));
    }
    if (StateArrays.length(state, "feature_mean") == WindowMetric.SCORES) {
      learner.unlabelled = new OwnWindows(state, learner.activities());
    }
    return learner;
  }

  /** Takes over the parts that a {@code .moa} file of release 0.1.0 holds. */
  @SuppressWarnings("deprecation") // Those parts are of the first base.
  public static EverydayLearner of(Standardiser standardiser, Networks networks, Tracker tracker) {
    return new TrackerLearner(standardiser, networks, tracker);
  }

  /** Returns how many activities the base has. */
  public abstract int activities();

  /** Returns how many features it reads, after the person and the recording. */
  public abstract int features();

  /** Returns an activity's motion class, as {@link Exemplars} takes it. */
  public abstract int motionClass(int activity);

  /** Adds the base's arrays to a state. */
  public abstract void exportBase(Map<String, double[]> state);

  /**
   * Keeps every window from now on for a review, which learns apart from this learner.
   *
   * @return null if the base cannot judge a window again
   */
  public Review startReview() {
    return startReview(Review.HELD);
  }

  /** Does the same with a review that holds so many windows. */
  public Review startReview(int held) {
    return null;
  }

  /** Stops keeping windows for a review. */
  public void endReview() {}

  /** Returns what it knows of the person, as tables by name that may be overwritten. */
  abstract Map<String, double[][]> person();

  /** Returns a copy of what it knows of the person. */
  public final Map<String, double[]> exportPerson() {
    Map<String, double[]> state = new LinkedHashMap<>();
    person().forEach((name, rows) -> state.put(name, StateArrays.flatten(rows)));
    if (unlabelled != null && !unlabelled.examples().isEmpty()) {
      unlabelled.sample.export(state);
    }
    return state;
  }

  @Override
  public final void keepUnlabelled(double[] attributes, double[] probabilities) {
    if (unlabelled != null) {
      unlabelled.sample.age(1);
      unlabelled.offer(attributes, probabilities);
    }
  }
}
