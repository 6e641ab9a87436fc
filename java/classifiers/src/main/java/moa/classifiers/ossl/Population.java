package moa.classifiers.ossl;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Map;

/** Everything that {@link PersonalClassifier} learns from labels, as sums of constant size. */
final class Population implements Serializable {
  private static final long serialVersionUID = 1L;

  /** The share of a change of state that ignores the order seen in training. */
  private static final double ANY_ORDER = 0.6;

  private static final double LONGEST_STAY = 0.97;
  private static final double UNSEEN_CHANGE = 0.01;

  private final Layout layout;
  private final boolean borders;
  private final Moments features;
  private final Moments angles;
  private final Moments gravity;
  private final double[][] changes;

  /** Scatter about each person's own mean for each state, summed as it arrives. */
  private final Moments within;

  private final double[][] personSums;
  private final double[] personWeights;
  private final Bearings bearings;

  /** The latest window. Its state is in doubt until the next label shows whether it was a last. */
  private Entry latest;

  private static final class Entry implements Serializable {
    private static final long serialVersionUID = 1L;
    Window window;
    Bearings.Observation observation;
    double weight;
    int state;
    int stateBefore;
  }

  Population(Layout layout, boolean borders) {
    this.layout = layout;
    this.borders = borders;
    int states = layout.states();
    bearings = new Bearings(layout.activities);
    features = new Moments(states, layout.features);
    angles = new Moments(states * bearings.size(), Window.MOMENTS);
    gravity = new Moments(states, 3);
    changes = new double[states][states];
    within = new Moments(1, layout.features);
    personSums = new double[states][layout.features];
    personWeights = new double[states];
  }

  void add(Window window, int activity, double weight) {
    boolean continues = latest != null && window.continues(latest.window);
    boolean border = borders && continues && States.activity(latest.state) != activity;
    if (latest != null) {
      if (border) {
        // A window that is both first and last fits neither border state.
        boolean alone = latest.state % States.PER_ACTIVITY == States.BEGUN;
        count(latest, -1);
        latest.state =
            States.of(States.activity(latest.state), alone ? States.STEADY : States.ENDING);
        count(latest, 1);
      }
      countWithin(latest);
      if (window.person() != latest.window.person()) {
        bearings.clear();
        Arrays.fill(personWeights, 0);
        Arrays.stream(personSums).forEach(sum -> Arrays.fill(sum, 0));
      } else if (!continues) {
        bearings.startRecording();
      }
    }
    Entry entry = new Entry();
    entry.window = window;
    entry.observation = bearings.observe(window);
    entry.weight = weight;
    entry.state = States.of(activity, border ? States.BEGUN : States.STEADY);
    entry.stateBefore = continues ? latest.state : Votes.NO_ANSWER;
    count(entry, 1);
    bearings.learn(activity, window);
    latest = entry;
  }

  private void count(Entry entry, int sign) {
    double weight = sign * entry.weight;
    features.add(entry.state, entry.window.features(), weight);
    gravity.add(entry.state, entry.window.gravity(Window.MIDDLE), weight);
    for (int b = 0; b < bearings.size(); b++) {
      if (entry.observation.support[b] > 0) {
        angles.add(
            entry.state * bearings.size() + b,
            entry.observation.angles[b],
            weight * entry.observation.support[b]);
      }
    }
    if (entry.stateBefore != Votes.NO_ANSWER) {
      changes[entry.stateBefore][entry.state] += weight;
    }
  }

  /** Welford's update, about the person's running mean for the state. */
  private void countWithin(Entry entry) {
    double[] deviation = entry.window.features();
    double before = personWeights[entry.state];
    double[] sum = personSums[entry.state];
    if (before > 0) {
      Matrices.addScaled(deviation, sum, -1 / before);
      within.addAboutZero(0, deviation, entry.weight * before / (before + entry.weight));
    }
    Matrices.addScaled(sum, entry.window.features(), entry.weight);
    personWeights[entry.state] += entry.weight;
  }

  double weight() {
    double weight = 0;
    for (int s = 0; s < layout.states(); s++) {
      weight += features.weight(s);
    }
    return weight;
  }

  EmissionModel fitEmissions() {
    return new EmissionModel(features, within.scatter(0), layout.states(), weight());
  }

  OrientationModel fitOrientations() {
    return new OrientationModel(gravity, layout.states());
  }

  GravityReferenceModel fitGravityReferences() {
    return new GravityReferenceModel(angles, layout.states(), bearings.size());
  }

  /** Returns the probability of each next state, by state. */
  double[][] fitTransitions() {
    int states = layout.states();
    double[][] transitions = new double[states][];
    for (int s = 0; s < states; s++) {
      double[] seen = new double[states];
      double[] any = new double[states];
      for (int next = 0; next < states; next++) {
        if (next != s && features.weight(next) > 0) {
          seen[next] = Math.max(changes[s][next], 0) + UNSEEN_CHANGE;
          any[next] = 1;
        }
      }
      double stays = Math.max(changes[s][s], 0) + UNSEEN_CHANGE;
      double stay = Math.min(stays / (stays + Arrays.stream(seen).sum()), LONGEST_STAY);
      transitions[s] = new double[states];
      Matrices.addScaled(transitions[s], Votes.scale(seen, states), (1 - stay) * (1 - ANY_ORDER));
      Matrices.addScaled(transitions[s], Votes.scale(any, states), (1 - stay) * ANY_ORDER);
      transitions[s][s] = stay;
    }
    return transitions;
  }

  void expose(Map<String, double[][]> tables) {
    features.expose("features", tables);
    angles.expose("angles", tables);
    gravity.expose("gravity", tables);
    within.expose("within", tables);
    tables.put("changes", changes);
  }
}
