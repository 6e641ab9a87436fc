package moa.classifiers.ossl;

import com.github.javacliparser.FlagOption;
import com.github.javacliparser.FloatOption;
import com.github.javacliparser.IntOption;
import com.yahoo.labs.samoa.instances.Instance;
import java.util.Arrays;
import java.util.Collections;
import moa.classifiers.Classifier;
import moa.classifiers.ossl.adaptation.Adapter;
import moa.classifiers.ossl.adaptation.Correction;
import moa.classifiers.ossl.adaptation.Example;
import moa.classifiers.ossl.adaptation.Persistence;
import moa.classifiers.ossl.adaptation.Settings;
import moa.classifiers.ossl.adaptation.StandardScores;
import moa.classifiers.ossl.adaptation.UnlabelledSample;
import moa.classifiers.ossl.arrays.Vectors;
import moa.options.ClassOption;

/**
 * Adapts any classifier to a new user from a few of their labels and their unlabelled instances.
 *
 * <p>Labelled instances first train the wrapped classifier. That is frozen by {@link #freeze},
 * after {@code -n} labels, or at the first unlabelled instance that follows 100 or more labels.
 * From then on, labels fit a correction that is added to its log-probabilities. So a few of them
 * count, where the classifier itself would lose them among all that it was trained on.
 *
 * <pre>{@code
 * EvaluatePrequential -l (ossl.ResidualAdapter -n 5000 -l bayes.NaiveBayes) -i 20000
 * }</pre>
 *
 * <p>The correction is a radial basis function network (Broomhead and Lowe, 1988) on the labelled
 * instances, fitted by logistic regression. A bounded sample of the unlabelled instances is held to
 * the frozen classifier's own probabilities, as in learning without forgetting (Li and Hoiem,
 * 2016). Unlabelled instances also show how long a class persists, and a forward filter (Rabiner,
 * 1989) uses that. The filter moves on only when the instance last voted on is offered for
 * training, with or without its label. Memory is bounded, and nothing is random.
 *
 * <p>Each label first tests the correction. While the recent labels show that the correction makes
 * more errors than it mends, as it does when labels are noisy, the frozen classifier answers alone.
 */
public final class ResidualAdapter extends AdaptiveClassifier implements AdaptsToUser {
  private static final long serialVersionUID = 1L;

  private static final int LABELS_BEFORE_FREEZING = 100;

  /**
   * The attributes' scales are measured in training, or else on this many of the first instances.
   */
  private static final int INSTANCES_FOR_SCALES = 1000;

  // These were chosen on two thirds of the people of HAPT and HARTH, as were the options' defaults.
  private static final double FLOOR = 0.03;
  private static final double CONFIRMING = 0.99;
  private static final double TARGET = 0.995;

  /** Each label discounts the earlier evidence for the correction by this factor. */
  private static final double EVIDENCE_DISCOUNT = 0.998;

  /** The correction is set aside once it has made this many more errors than it has mended. */
  private static final double TOLERATED_ERRORS = 5;

  /** The classifier to correct. One that is given trained, as by {@code file:}, stays trained. */
  public ClassOption learnerOption =
      new ClassOption(
          "learner",
          'l',
          "The classifier to correct.",
          Classifier.class,
          "ossl.ConfidenceEnsemble");

  /** Lets MOA's supervised tasks evaluate the adapter on a fully labelled stream. */
  public IntOption freezeAfterOption =
      new IntOption(
          "freezeAfter",
          'n',
          "Freeze the classifier after this many labels (-1 = at the first unlabelled instance).",
          -1,
          -1,
          Integer.MAX_VALUE);

  /** How far a label reaches. */
  public FloatOption widthOption =
      new FloatOption(
          "width", 'w', "How far a label reaches, in standard deviations.", 0.7, 0.01, 100);

  /** The ridge penalty. */
  public FloatOption ridgeOption =
      new FloatOption("ridge", 'p', "The penalty on the squared coefficients.", 0.03, 1e-6, 1e6);

  /** The weight of an unlabelled instance. */
  public FloatOption anchorWeightOption =
      new FloatOption(
          "anchorWeight",
          'a',
          "An unlabelled instance's weight, where a label's is 1.",
          0.01,
          0,
          100);

  /** The most labels that are kept. */
  public IntOption labelsOption =
      new IntOption("labels", 'm', "The most labelled instances to keep.", 300, 1, 5000);

  /** The most unlabelled instances that are kept of each class. */
  public IntOption anchorsOption =
      new IntOption(
          "anchors",
          'u',
          "The most unlabelled instances to keep of each predicted class.",
          20,
          0,
          1000);

  /** Judges each instance alone. */
  public FlagOption noFilterOption =
      new FlagOption("noFilter", 'f', "No forward filter: judge each instance alone.");

  private Classifier learner;
  private StandardScores scores;
  private Adapter adapter;
  private UnlabelledSample unlabelled;
  private Persistence persistence;
  private long trained;
  private boolean frozen;

  /** The errors that the correction has mended, less those that it has made, both discounted. */
  private double errorsMended;

  /** The attributes that were last voted on and not yet offered for training, and their votes. */
  private double[] votedOn;

  private double[] frozenVotes;
  private double[] correctedVotes;

  /** Creates an adapter whose classifier comes from its options. */
  public ResidualAdapter() {}

  /**
   * Creates an adapter, ready for use and with the default options, around a classifier that
   * already exists.
   *
   * @param learner prepared and possibly trained; used as it is, not copied
   */
  public ResidualAdapter(Classifier learner) {
    learnerOption.setValueViaCLIString(Learners.name(learner));
    trainingWeightSeenByModel = learner.trainingWeightSeenByModel();
    startAround(learner);
  }

  @Override
  boolean isPrepared() {
    return learner != null;
  }

  @Override
  void reset() {
    Learners.requireNumbers(widthOption, ridgeOption, anchorWeightOption);
    startAround(Learners.build(learnerOption, randomSeed));
  }

  private void startAround(Classifier wrapped) {
    Settings settings = new Settings();
    settings.floor = FLOOR;
    settings.ridge = ridgeOption.getValue();
    settings.confirming = CONFIRMING;
    settings.target = TARGET;
    learner = wrapped;
    adapter = new Adapter(settings, labelsOption.getValue());
    unlabelled = new UnlabelledSample(anchorsOption.getValue());
    persistence = new Persistence(FLOOR);
    scores = null;
    trained = 0;
    errorsMended = 0;
    frozen = freezeAfterOption.getValue() == 0;
    votedOn = null;
    last = Outcome.NOTHING;
  }

  /** Ends the wrapped classifier's training. Later labels are the new user's. */
  public void freeze() {
    frozen = true;
  }

  /** Does the same as {@link #freeze}. */
  @Override
  public void beginUser() {
    freeze();
  }

  @Override
  public void trainOnInstanceImpl(Instance instance) {
    double[] values = attributes(instance);
    if (!frozen) {
      scores.add(values);
      learner.trainOnInstance(instance.copy());
      frozen = ++trained == freezeAfterOption.getValue();
      votedOn = null;
      return;
    }
    int label = (int) instance.classValue();
    // A label may come late, and then says nothing of the present.
    boolean present = Arrays.equals(values, votedOn);
    double[] votes = present ? frozenVotes : poll(instance);
    double[] corrected = present ? correctedVotes : correct(values, votes);
    int mended = (Votes.pick(corrected) == label ? 1 : 0) - (Votes.pick(votes) == label ? 1 : 0);
    adapter.add(new Example(features(values), votes, label, 0, instance.weight()));
    measureScales(values);
    if (present) {
      persistence.step(trustedVotes(), label);
      votedOn = null;
    }
    errorsMended = EVIDENCE_DISCOUNT * errorsMended + instance.weight() * mended;
  }

  @Override
  double[] predict(Instance instance) {
    double[] values = attributes(instance);
    if (votedOn != null && !Arrays.equals(values, votedOn)) {
      persistence.interrupt();
    }
    votedOn = values;
    frozenVotes = poll(instance);
    correctedVotes = correct(values, frozenVotes);
    return (noFilterOption.isSet() ? trustedVotes() : persistence.filter(trustedVotes())).clone();
  }

  private double[] trustedVotes() {
    return errorsMended < -TOLERATED_ERRORS ? frozenVotes : correctedVotes;
  }

  private double[] correct(double[] values, double[] votes) {
    Correction correction =
        adapter.correction(
            votes.length,
            () -> scores.metric(widthOption.getValue(), anchorWeightOption.getValue()),
            unlabelled::examples,
            Collections.emptyList());
    return correction == null ? votes : correction.apply(features(values), votes);
  }

  @Override
  int learn(Instance instance, int answer, boolean overruled) {
    boolean ready = trained == 0 ? learner.trainingHasStarted() : trained >= LABELS_BEFORE_FREEZING;
    frozen |= ready && freezeAfterOption.getValue() < 0;
    double[] values = votedOn;
    votedOn = null;
    if (frozen) {
      measureScales(values);
      unlabelled.age(1);
      unlabelled.offer(values, frozenVotes, () -> features(values));
      persistence.step(trustedVotes(), Votes.NO_ANSWER);
    }
    return Votes.NO_ANSWER;
  }

  private void measureScales(double[] values) {
    if (scores.count() < INSTANCES_FOR_SCALES) {
      scores.add(values);
    }
  }

  private double[] poll(Instance instance) {
    double[] votes = learner.getVotesForInstance(Learners.withoutLabel(instance));
    return Votes.scaleOrAbstain(votes, instance.numClasses());
  }

  private float[] features(double[] values) {
    double[] offsets = scores.fromOrigin(values);
    return Vectors.singles(offsets, 0, offsets.length);
  }

  /** Returns every attribute but the class. */
  private double[] attributes(Instance instance) {
    double[] values = new double[instance.numAttributes() - 1];
    int target = instance.classIndex();
    Arrays.setAll(values, i -> instance.value(i < target ? i : i + 1));
    if (scores == null) {
      int[] categories = new int[values.length];
      Arrays.setAll(
          categories,
          i -> {
            int index = i < target ? i : i + 1;
            return instance.attribute(index).isNominal()
                ? instance.attribute(index).numValues()
                : 0;
          });
      scores = new StandardScores(categories);
    }
    return values;
  }

  @Override
  public Classifier[] getSubClassifiers() {
    return learner == null ? new Classifier[0] : new Classifier[] {learner};
  }

  @Override
  public boolean isRandomizable() {
    return true;
  }

  @Override
  public String getPurposeString() {
    return "Corrects a frozen classifier for a new user, from a few of their labels and their"
        + " unlabelled instances.";
  }

  @Override
  public void getModelDescription(StringBuilder out, int indent) {
    int labels = adapter == null ? 0 : adapter.size();
    describeAroundParts(out, indent, "A correction from " + labels + " labels, around:");
  }
}
