package moa.classifiers.ossl;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Map;

/** The forward filter's last few steps, newest first. */
final class Track implements Serializable {
  private static final long serialVersionUID = 1L;

  private static final int KEPT = PersonalClassifier.LAG + 1;
  private static final int LENGTH = 0;
  private static final int OFFERED = 1;

  private final double[][] windows;
  private final double[][] likelihoods;
  private final double[][] beliefs;

  /** How many steps are kept, and whether the newest was offered for learning. */
  private final double[] status = new double[2];

  /** It holds 1 for each step that a lesson overruled. Files of release 0.1.0 leave it null. */
  private double[] overruled;

  Track(Layout layout) {
    windows = new double[KEPT][Window.FEATURES + layout.features];
    likelihoods = new double[KEPT][layout.states()];
    beliefs = new double[KEPT][layout.states()];
  }

  int length() {
    return (int) status[LENGTH];
  }

  void restart() {
    status[LENGTH] = 0;
  }

  Window window(int age) {
    return new Window(windows[age]);
  }

  boolean isAt(Window window) {
    return length() > 0 && Arrays.equals(windows[0], window.values);
  }

  boolean wasOffered() {
    return status[OFFERED] > 0;
  }

  void markOffered() {
    status[OFFERED] = 1;
  }

  void markOverruled() {
    overruled()[0] = 1;
  }

  boolean wasOverruled(int age) {
    return overruled()[age] > 0;
  }

  private double[] overruled() {
    overruled = overruled == null ? new double[KEPT] : overruled;
    return overruled;
  }

  double[] belief() {
    return beliefs[0];
  }

  /** Returns the belief about the next window before seeing it, or null at a recording's start. */
  double[] predict(double[][] transitions) {
    return length() == 0 ? null : Matrices.times(beliefs[0], transitions);
  }

  void push(Window window, double[] prior, double[] logLikelihoods) {
    double[] likelihood = States.likelihoods(logLikelihoods);
    push(windows, window.values);
    push(likelihoods, likelihood);
    push(beliefs, States.product(prior, likelihood));
    status[LENGTH] = Math.min(length() + 1, KEPT);
    status[OFFERED] = 0;
    System.arraycopy(overruled(), 0, overruled, 1, KEPT - 1);
    overruled[0] = 0;
  }

  private static void push(double[][] rows, double[] newest) {
    System.arraycopy(rows, 0, rows, 1, KEPT - 1);
    rows[0] = newest;
  }

  /** Fixed-lag smoothing: the belief about the oldest window, given the later ones if linked. */
  double[] smooth(double[][] transitions) {
    double[] later = new double[beliefs[0].length];
    Arrays.fill(later, 1);
    for (int age = 0; transitions != null && age < KEPT - 1; age++) {
      double[] next = States.product(later, likelihoods[age]);
      for (int s = 0; s < later.length; s++) {
        later[s] = 0;
        for (int to = 0; to < next.length; to++) {
          later[s] += transitions[s][to] * next[to];
        }
      }
    }
    return States.product(beliefs[KEPT - 1], later);
  }

  void expose(Map<String, double[][]> tables) {
    tables.put("track_windows", windows);
    tables.put("track_likelihoods", likelihoods);
    tables.put("track_beliefs", beliefs);
    tables.put("track_overruled", new double[][] {overruled()});
    tables.put("track_status", new double[][] {status});
  }
}
