package moa.classifiers.ossl;

import com.github.javacliparser.FlagOption;
import com.github.javacliparser.FloatOption;
import com.yahoo.labs.samoa.instances.Instance;
import java.util.LinkedHashMap;
import java.util.Map;
import moa.classifiers.ossl.arrays.StateArrays;
import moa.core.StringUtils;

/**
 * Recognises activities in a stream of windows, and adapts to a new person without labels.
 *
 * <p>It is a hidden Markov model. Each activity has three hidden states: steady, just begun, and
 * about to end. Each state has a Student's t density over the features ({@link EmissionModel}), and
 * a forward filter follows the states through time ({@link Track}). Unlabelled windows teach it two
 * things about the person: gravity references for each activity ({@link Bearings}), and MAP
 * adaptation of the means ({@link Shift}). What it learned from labels never changes without
 * labels.
 *
 * <p>Order matters: voting on an instance moves the filter on by one window, unless the instance
 * repeats the one before. Every attribute must be numeric and present, but for these optional ones:
 *
 * <ul>
 *   <li>{@code person}: a new value starts a new person.
 *   <li>{@code recording}: a new value marks a break in time.
 *   <li>{@code up_start_x} and the eight attributes after it: unit vectors along gravity at the
 *       window's start, middle and end.
 * </ul>
 */
public final class PersonalClassifier extends AdaptiveClassifier {
  private static final long serialVersionUID = 1L;

  /** A window is learned this many windows late, when what followed it is known. */
  public static final int LAG = 2;

  private static final double FEATURES_AT_UNIT_TEMPERATURE = 4;
  private static final double REFIT_GROWTH = 1.05;

  /** The probability, after fixed-lag smoothing, that makes a pseudo-label. */
  public FloatOption thresholdOption =
      new FloatOption("threshold", 't', "The probability needed to learn a window.", 0.9, 0, 1);

  /** Turns {@link OrientationModel} on, for a phone that is worn as it was in training. */
  public FlagOption orientationOption =
      new FlagOption("orientation", 'o', "Also use where gravity pointed in training.");

  /** Judges each window alone. */
  public FlagOption noFilterOption =
      new FlagOption("noFilter", 'f', "No forward filter: judge each window alone.");

  /** Gives each activity one state. */
  public FlagOption noBordersOption =
      new FlagOption("noBorders", 'e', "Give an activity's first and last windows no own states.");

  /** Turns the gravity references ({@link Bearings}) off. */
  public FlagOption noBearingsOption =
      new FlagOption("noBearings", 'g', "Learn no gravity references for the person.");

  /** Turns MAP adaptation of the means ({@link Shift}) off. */
  public FlagOption noShiftOption =
      new FlagOption("noShift", 's', "No MAP adaptation of the activities' means to the person.");

  private Layout layout;
  private Population population;
  private Track track;
  private Bearings bearings;
  private Shift shift;
  private transient EmissionModel emissions;
  private transient double[][] transitions;
  private transient GravityReferenceModel referenceModel;
  private transient OrientationModel orientations;
  private transient double fittedWeight;

  /** Creates a classifier with default options. */
  public PersonalClassifier() {}

  @Override
  void reset() {
    Gate.checkThreshold(thresholdOption.getValue());
    layout = null;
    emissions = null;
    last = Outcome.NOTHING;
  }

  private void allocate() {
    if (layout == null) {
      layout = new Layout(modelContext);
      population = new Population(layout, !noBordersOption.isSet());
      track = new Track(layout);
      bearings = new Bearings(layout.activities);
      shift = new Shift(layout);
    }
  }

  @Override
  public void trainOnInstanceImpl(Instance instance) {
    allocate();
    population.add(layout.read(instance), layout.label(instance), instance.weight());
  }

  @Override
  double[] votes(Instance instance) {
    // Fitting is slow, so between labels it waits until they have grown by a share.
    double[] votes = step(instance, REFIT_GROWTH, true);
    last = Outcome.of(votes, 1, Votes.NO_ANSWER);
    return countIfAbstaining(votes);
  }

  @Override
  double[] predict(Instance unlabelled) {
    return step(unlabelled, 1, false);
  }

  @Override
  double[] predictAfterVote(Instance unlabelled) {
    if (!trainingHasStarted()) {
      return votes(unlabelled);
    }
    double[] votes = step(unlabelled, 1, !track.wasOffered());
    track.markOffered();
    return votes;
  }

  @Override
  int learn(Instance unlabelled, int answer, boolean overruled) {
    if (!trainingHasStarted()) {
      return Votes.NO_ANSWER;
    }
    if (overruled) {
      track.markOverruled();
    }
    return learnSmoothed();
  }

  /** Moves the filter on to this window, and returns each activity's probability. */
  private double[] step(Instance instance, double refitGrowth, boolean mayRepeat) {
    if (!trainingHasStarted()) {
      return new double[0];
    }
    fitIfOlderThan(refitGrowth);
    Window window = layout.read(instance);
    if (!mayRepeat || !track.isAt(window)) {
      Window previous = track.window(0);
      if (track.length() > 0 && !window.continues(previous)) {
        track.restart();
        bearings.startRecording();
        if (window.person() != previous.person()) {
          bearings.clear();
          shift.clear();
        }
      }
      double[] prior = noFilterOption.isSet() ? null : track.predict(transitions);
      prior = prior == null ? emissions.shares() : prior;
      track.push(window, prior, evidence(window, prior));
    }
    return States.byActivity(track.belief());
  }

  /** Returns each state's log-likelihood. */
  private double[] evidence(Window window, double[] prior) {
    double[] features = window.features();
    double[] evidence = emissions.logLikelihoods(features);
    // Features repeat each other, so the more there are, the more the likelihood overstates.
    double temperature = Math.sqrt(Math.max(layout.features / FEATURES_AT_UNIT_TEMPERATURE, 1));
    for (int s = 0; s < evidence.length; s++) {
      evidence[s] /= temperature;
    }
    if (layout.hasGravity() && orientationOption.isSet()) {
      orientations.addEvidence(window.gravity(Window.MIDDLE), evidence);
    }
    if (layout.hasGravity() && !noBearingsOption.isSet()) {
      referenceModel.addEvidence(bearings.observe(window), evidence);
    }
    if (!noShiftOption.isSet()) {
      shift.addEvidence(emissions, features, prior, temperature, evidence);
    }
    return evidence;
  }

  private int learnSmoothed() {
    if (track.length() <= LAG || track.wasOverruled(LAG)) {
      return Votes.NO_ANSWER;
    }
    double[] belief = track.smooth(noFilterOption.isSet() ? null : transitions);
    double[] activities = States.byActivity(belief);
    int activity = Gate.UNANIMOUS.admit(new double[][] {activities}, thresholdOption.getValue());
    if (activity == Votes.NO_ANSWER) {
      return activity;
    }
    Window window = track.window(LAG);
    int state = States.likeliest(belief, activity);
    if (!emissions.explains(state, window.features())) { // the least unlikely of wrong answers
      return Votes.NO_ANSWER;
    }
    bearings.learn(activity, window);
    shift.learn(activity, window.features(), emissions.mean(state));
    return activity;
  }

  /**
   * Adapts to the present person from a window whose true activity is known, just as it would from
   * a pseudo-label. In contrast, {@link #trainOnInstance} takes it as one more of everybody's.
   *
   * @param labelled a window of the person who is being classified
   */
  public void adaptToLabelled(Instance labelled) {
    checked(labelled);
    if (!trainingHasStarted() || labelled.classIsMissing()) {
      throw new IllegalArgumentException("Train the classifier first, and pass a labelled window.");
    }
    fitIfOlderThan(1);
    Window window = layout.read(labelled);
    int activity = layout.label(labelled);
    double[] likelihoods = States.likelihoods(emissions.logLikelihoods(window.features()));
    int state = States.likeliest(likelihoods, activity);
    if (emissions.shares()[state] > 0) { // Otherwise nobody in training showed this activity.
      bearings.learn(activity, window);
      shift.learn(activity, window.features(), emissions.mean(state));
    }
  }

  private void fitIfOlderThan(double growth) {
    if (emissions == null || population.weight() > growth * fittedWeight) {
      emissions = population.fitEmissions();
      transitions = population.fitTransitions();
      referenceModel = population.fitGravityReferences();
      orientations = population.fitOrientations();
      fittedWeight = population.weight();
    }
  }

  /**
   * Copies out all that is needed to go on classifying and adapting, as plain numbers. Unlike a
   * serialised model, they do not depend on MOA's version and carry no code.
   *
   * @return arrays by name
   */
  public Map<String, double[]> exportState() {
    Map<String, double[]> state = new LinkedHashMap<>();
    tables().forEach((name, rows) -> state.put(name, StateArrays.flatten(rows)));
    return state;
  }

  /**
   * Takes on an exported state. Set the same options and model context first.
   *
   * @param state from {@link #exportState}
   */
  public void importState(Map<String, double[]> state) {
    Map<String, double[]> whole = new LinkedHashMap<>(state);
    whole.putIfAbsent("track_overruled", new double[LAG + 1]); // Release 0.1.0 has none.
    tables().forEach((name, rows) -> StateArrays.fill(rows, whole, name));
    trainingWeightSeenByModel = population.weight();
    shift.invalidate();
    emissions = null;
    fitIfOlderThan(1);
  }

  private Map<String, double[][]> tables() {
    Headers.requireNominalClass(modelContext);
    allocate();
    Map<String, double[][]> tables = new LinkedHashMap<>();
    population.expose(tables);
    track.expose(tables);
    bearings.expose(tables);
    shift.expose(tables);
    return tables;
  }

  @Override
  public String getPurposeString() {
    return "Recognises activities in a stream of windows with a hidden Markov model, and adapts"
        + " to a new person from unlabelled windows.";
  }

  @Override
  public void getModelDescription(StringBuilder out, int indent) {
    StringUtils.appendIndented(out, indent, "Hidden Markov model");
    if (layout != null) {
      out.append(" of ").append(layout.activities).append(" activities over ");
      out.append(layout.features).append(" features");
    }
    StringUtils.appendNewline(out);
  }
}
