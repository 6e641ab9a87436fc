package moa.classifiers.ossl.everyday;

import java.util.Map;
import moa.classifiers.ossl.arrays.StateArrays;

/**
 * Runs the bases of release 0.1.0, whose states and posture rules are a {@link Tracker}'s.
 *
 * @deprecated Only stored models of the first base need it.
 */
@Deprecated
final class TrackerLearner extends EverydayLearner {
  private static final long serialVersionUID = 1L;

  private final Standardiser standardiser;
  private final Networks networks;
  private final Tracker tracker;
  private Frame latest;

  TrackerLearner(Map<String, double[]> state) {
    int features = StateArrays.length(state, "feature_mean");
    standardiser = new Standardiser(state, features);
    networks = new Networks(state, features, Tracker.MOTIONS);
    tracker = new Tracker(networks, features);
  }

  TrackerLearner(Standardiser standardiser, Networks networks, Tracker tracker) {
    this.standardiser = standardiser;
    this.networks = networks;
    this.tracker = tracker;
  }

  @Override
  public double[] predict(double[] attributes) {
    latest = new Frame(attributes, standardiser);
    return tracker.step(latest);
  }

  @Override
  public int learn(int answer) {
    return tracker.learn(latest, answer);
  }

  @Override
  public int activities() {
    return Tracker.ACTIVITIES;
  }

  @Override
  public int features() {
    return MotionFeatures.GEOMETRY + standardiser.size();
  }

  @Override
  public int motionClass(int activity) {
    return Tracker.kindOf(activity);
  }

  @Override
  public void exportBase(Map<String, double[]> state) {
    standardiser.export(state);
    networks.export(state);
  }

  @Override
  Map<String, double[][]> person() {
    return tracker.tables();
  }
}
