package moa.classifiers.ossl.everyday;

import java.io.Serializable;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import moa.classifiers.ossl.arrays.StateArrays;
import moa.classifiers.ossl.arrays.Vectors;
import moa.classifiers.ossl.everyday.ContextNetwork.Encoded;
import moa.classifiers.ossl.online.HiddenMarkovModel;
import moa.classifiers.ossl.online.Smoothing;

/** What was fitted for a {@link CalibratedLearner}. Its states and activities are all data. */
final class CalibratedBase implements Serializable {
  private static final long serialVersionUID = 1L;

  /**
   * The arrays that are the base's, besides those whose names begin with "network_" or
   * "smoothing_".
   */
  private static final String[] ARRAYS = {
    "feature_mean",
    "feature_scale",
    "input_mean",
    "input_scale",
    "components",
    "transitions",
    "priors",
    "output_activities",
    "motion_classes",
    "not_carried",
    "non_wear_periods",
    "calibration_weight"
  };

  // Motion classes. The gaits run from level walking, by way of stairs, to running.
  private static final int WALKING = 1;
  private static final int RUNNING = 3;
  private static final int CYCLING = 4;

  private static final double SURE_GAIT = 0.8;

  final ContextNetwork network;
  final HiddenMarkovModel chain;

  /** The activity of a sensor that was put down, which takes its probability from those at rest. */
  final int notCarried;

  @SuppressWarnings("serial") // It holds a serialisable collection.
  private final Map<String, double[]> arrays = new LinkedHashMap<>();

  private final int[] outputActivities;
  private final double[] motionClasses;
  private transient Smoothing smoothing;

  CalibratedBase(Map<String, double[]> state) {
    network = new ContextNetwork(state);
    int activities = StateArrays.length(state, "priors");
    double[] priors = StateArrays.read(state, "priors", activities);
    double[] transitions = StateArrays.read(state, "transitions", (long) activities * activities);
    chain = new HiddenMarkovModel(transitions, priors, new Smoothing(state).filterPower);
    motionClasses = StateArrays.read(state, "motion_classes", activities);
    outputActivities = indices(state, "output_activities", network.outputs(), activities);
    if (state.containsKey("calibration_weight")) {
      double weight = StateArrays.read(state, "calibration_weight", 1)[0];
      if (!(weight >= 0 && weight <= 1)) {
        throw new IllegalArgumentException("The state's 'calibration_weight' is not from 0 to 1.");
      }
    }
    notCarried = indices(state, "not_carried", 1, activities)[0];
    state.forEach(
        (name, values) -> {
          if (name.startsWith("network_")
              || name.startsWith(Smoothing.PREFIX)
              || Arrays.asList(ARRAYS).contains(name)) {
            arrays.put(name, values.clone());
          }
        });
  }

  private static int[] indices(Map<String, double[]> state, String name, int count, int limit) {
    double[] values = StateArrays.read(state, name, count);
    if (!Arrays.stream(values).allMatch(value -> value >= 0 && value < limit)) {
      throw new IllegalArgumentException("The state's '" + name + "' names no activity.");
    }
    return Arrays.stream(values).mapToInt(value -> (int) value).toArray();
  }

  Smoothing smoothing() {
    smoothing = smoothing == null ? new Smoothing(arrays) : smoothing;
    return smoothing;
  }

  /** Returns whether it detects non-wear by {@link NonWear}. Older bases use {@link PutDown}. */
  boolean judgesPeriods() {
    return arrays.containsKey("non_wear_periods");
  }

  double[] array(String name) {
    return arrays.get(name).clone();
  }

  int activities() {
    return motionClasses.length;
  }

  int motionClass(int activity) {
    return activity < activities() ? (int) motionClasses[activity] : Exemplars.NEW_KIND;
  }

  boolean isGait(int activity) {
    return activity >= 0 && motionClass(activity) >= WALKING && motionClass(activity) <= RUNNING;
  }

  /** Returns each activity's probability, for a carried sensor of someone who is not known. */
  double[] uncalibrated(Encoded encoded) {
    return probabilities(encoded, GaitReference.uncalibrated(encoded.cues));
  }

  /**
   * Returns each activity's probability, given the person's reference.
   *
   * <p>A reference may have been learned from a ride that passed for a gait. So calibration can
   * only raise the probability of cycling, or that mistake would feed itself.
   */
  double[] calibrated(Encoded encoded, GaitReference reference, double[] uncalibrated) {
    if (reference.trust() <= 0) {
      return uncalibrated;
    }
    double[] shares = probabilities(encoded, reference.context(encoded.cues));
    if (arrays.containsKey("calibration_weight")) {
      pool(shares, uncalibrated, arrays.get("calibration_weight")[0]);
    }
    for (int a = 0; a < shares.length; a++) {
      if (motionClass(a) == CYCLING && uncalibrated[a] > shares[a]) {
        double[] certain = new double[shares.length];
        certain[a] = 1;
        Vectors.approach(shares, certain, (uncalibrated[a] - shares[a]) / (1 - shares[a]));
      }
    }
    return shares;
  }

  /** Takes their weighted geometric mean, in place, so that weak evidence overrules little. */
  private static void pool(double[] calibrated, double[] uncalibrated, double weight) {
    double total = 0;
    for (int a = 0; a < calibrated.length; a++) {
      calibrated[a] = Math.pow(calibrated[a], weight) * Math.pow(uncalibrated[a], 1 - weight);
      total += calibrated[a];
    }
    for (int a = 0; a < calibrated.length; a++) {
      calibrated[a] = total > 0 ? calibrated[a] / total : uncalibrated[a];
    }
  }

  private double[] probabilities(Encoded encoded, float[] context) {
    double[] outputs = network.probabilities(encoded, context);
    double[] activities = new double[activities()];
    for (int o = 0; o < outputs.length; o++) {
      activities[outputActivities[o]] += outputs[o];
    }
    return activities;
  }

  /**
   * Offers a window to a reference, which learns it if it is a sure and steady gait.
   *
   * @param uncalibrated its probabilities with no reference, so that an error cannot feed itself
   * @return whether it was learned
   */
  boolean calibrate(GaitReference reference, float[] cues, double[] uncalibrated) {
    double gait = 0;
    double walking = 0;
    for (int a = 0; a < uncalibrated.length; a++) {
      gait += isGait(a) ? uncalibrated[a] : 0;
      walking += motionClass(a) == WALKING ? uncalibrated[a] : 0;
    }
    if (gait < SURE_GAIT) {
      reference.interrupt();
      return false;
    }
    return reference.learn(cues, walking / gait);
  }

  /** Moves a share of each resting activity's probability to not being carried, in place. */
  void putDown(double[] probabilities, double share) {
    for (int a = 0; a < probabilities.length; a++) {
      double moved = motionClass(a) == Exemplars.AT_REST ? share * probabilities[a] : 0;
      probabilities[a] -= moved;
      probabilities[notCarried] += moved;
    }
  }

  void export(Map<String, double[]> state) {
    arrays.forEach((name, values) -> state.put(name, values.clone()));
  }
}
