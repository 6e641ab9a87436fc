package moa.classifiers.ossl;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Map;

/**
 * MAP adaptation of the means (Gauvain and Lee, 1994): how one person's features differ, in each
 * activity, from most people's.
 *
 * <p>Each activity's mean takes the Bayesian step that the variances within and between people
 * give. The step moves probability only among activities that the person has shown; otherwise the
 * first activity learned would swallow its neighbours.
 */
final class Shift implements Serializable {
  private static final long serialVersionUID = 1L;

  /** What one window counts for, since windows overlap and come in runs. */
  private static final double OBSERVATION = 0.1;

  private static final double WEIGHT = 0.75;
  private static final double MEMORY = 0.998;
  private static final double WINDOWS_TO_BE_SHOWN = 3;

  private final double[][] residuals;
  private final double[] counts;

  /** Each activity's step in the basis of {@link #stepsFor}, or null if out of date. */
  private transient double[][] steps;

  private transient EmissionModel stepsFor;

  Shift(Layout layout) {
    residuals = new double[layout.activities][layout.features];
    counts = new double[layout.activities];
  }

  void clear() {
    Arrays.fill(counts, 0);
    Arrays.stream(residuals).forEach(sum -> Arrays.fill(sum, 0));
    invalidate();
  }

  void invalidate() {
    stepsFor = null;
  }

  void learn(int activity, double[] features, double[] expected) {
    counts[activity] = MEMORY * counts[activity] + 1;
    for (int i = 0; i < features.length; i++) {
      residuals[activity][i] = MEMORY * residuals[activity][i] + features[i] - expected[i];
    }
    if (steps != null) {
      steps[activity] = null;
    }
  }

  void addEvidence(
      EmissionModel model,
      double[] features,
      double[] prior,
      double temperature,
      double[] evidence) {
    if (Arrays.stream(counts).filter(count -> count > WINDOWS_TO_BE_SHOWN).count() == 0) {
      return;
    }
    double[] position = Matrices.times(features, model.basis);
    double[] belief = States.product(prior, States.likelihoods(evidence));
    double[] gains = new double[evidence.length];
    double before = 0;
    double after = 0;
    for (int s = 0; s < evidence.length; s++) {
      if (isShown(s)) {
        gains[s] = WEIGHT * logGain(model, position, s) / temperature;
        before += belief[s];
        after += belief[s] * Math.exp(gains[s]);
      }
    }
    double excess = Math.log(after / before);
    for (int s = 0; s < evidence.length && Double.isFinite(excess); s++) {
      evidence[s] += isShown(s) ? gains[s] - excess : 0;
    }
  }

  private boolean isShown(int state) {
    return counts[States.activity(state)] > WINDOWS_TO_BE_SHOWN;
  }

  /** Returns how much likelier a window is once the state's mean has taken its step. */
  private double logGain(EmissionModel model, double[] position, int state) {
    double[] step = step(model, States.activity(state));
    double[] mean = model.meansInBasis[state];
    double generic = 0;
    double personal = 0;
    for (int i = 0; i < step.length; i++) {
      double offset = position[i] - mean[i];
      double precision = 1 / (1 + model.between[i]);
      generic += offset * offset * precision;
      personal += (offset - step[i]) * (offset - step[i]) * precision;
    }
    return StudentT.logTail(personal, EmissionModel.DEGREES_OF_FREEDOM, step.length)
        - StudentT.logTail(generic, EmissionModel.DEGREES_OF_FREEDOM, step.length);
  }

  private double[] step(EmissionModel model, int activity) {
    if (stepsFor != model) {
      steps = new double[counts.length][];
      stepsFor = model;
    }
    if (steps[activity] == null) {
      double[] step = Matrices.times(residuals[activity], model.basis);
      for (int i = 0; i < step.length; i++) {
        double trust = OBSERVATION * model.between[i];
        step[i] *= trust / (1 + trust * counts[activity]);
      }
      steps[activity] = step;
    }
    return steps[activity];
  }

  void expose(Map<String, double[][]> tables) {
    tables.put("shift_residuals", residuals);
    tables.put("shift_counts", new double[][] {counts});
  }
}
