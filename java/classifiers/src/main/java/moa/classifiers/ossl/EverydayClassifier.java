package moa.classifiers.ossl;

import com.yahoo.labs.samoa.instances.Instance;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import moa.classifiers.ossl.adaptation.Correction;
import moa.classifiers.ossl.arrays.StateArrays;
import moa.classifiers.ossl.everyday.ActivityNames;
import moa.classifiers.ossl.everyday.EverydayLearner;
import moa.classifiers.ossl.everyday.Exemplars;
import moa.classifiers.ossl.everyday.Frame;
import moa.classifiers.ossl.everyday.Standardiser;
import moa.classifiers.ossl.online.Pipeline;
import moa.classifiers.ossl.teaching.Lessons;
import moa.core.StringUtils;

/**
 * Recognises everyday activities on anybody's phone, and adapts to them without labels.
 *
 * <p>It starts from a fitted base, from {@link #importBuiltIn} or {@link #importState}: networks,
 * and a forward filter that follows their evidence through time. Unlabelled windows of a sure gait
 * teach it how this person walks and how their phone sits (a gait reference). Labelled windows are
 * kept as exemplars, which correct it or add classes. Until it has networks, a {@link FastKNN}
 * stands in for them, so that it runs with default options on any stream.
 *
 * <p>With networks, the attributes are those of {@code moa-ossl features --method everyday}. The
 * classes begin: walking, upstairs, downstairs, running, cycling, standing, sitting or lying, not
 * carried, unknown. Order matters: voting on an instance moves the filter on by one window, unless
 * it is the very instance that was voted on last. Adapting to a window just voted on does not move
 * it again.
 */
public final class EverydayClassifier extends AdaptiveClassifier {
  private static final long serialVersionUID = 1L;

  /** A window is learned at its own step. */
  public static final int LAG = 0;

  private static final String PERSON_FOLDER = "person/";

  /** What each of the base's classes may be called, in lower case and with no marks. */
  private static final String[] CLASS_NAMES = {
    "(level)?walk(ing)?",
    ".*(up|ascend).*",
    ".*(down|descend).*",
    "(run|jog).*",
    "(bi)?cycl.*|bik.*",
    "stand(ing)?",
    "sit(ting)?(or|/)?(l(y|ay)ing|lie)?|l(y|ay)ing|sedentary",
    "notcarried|notworn|nonwear",
    "unknown|other"
  };

  private FastKNN standIn;
  private transient boolean warned;
  private EverydayLearner learner;
  private Standardiser standardiser;
  private Exemplars exemplars;

  /** The adapter of a taught model file, as its arrays and running. */
  private LinkedHashMap<String, double[]> adapterArrays;

  private Correction correction;

  // Only a file of release 0.1.0 sets these two, which then become the learner. Their classes are
  // named in full, since Java 8 warns of a deprecated import and that cannot be suppressed.
  @SuppressWarnings("deprecation")
  private moa.classifiers.ossl.everyday.Networks networks;

  @SuppressWarnings("deprecation")
  private moa.classifiers.ossl.everyday.Tracker tracker;

  /** The window that was last voted on and not yet offered for learning, and its votes. */
  private double[] votedOn;

  private double[] latestVotes;
  private transient Instance votedInstance;

  /** Creates a classifier that knows nothing. */
  public EverydayClassifier() {}

  @Override
  boolean isPrepared() {
    return standIn != null || learner != null;
  }

  @Override
  void reset() {
    standIn = new FastKNN();
    standIn.prepareForUse();
    learner = null;
    standardiser = null;
    exemplars = null;
    adapterArrays = null;
    correction = null;
    votedOn = null;
    last = Outcome.NOTHING;
  }

  private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
    in.defaultReadObject();
    if (tracker != null) {
      learner = EverydayLearner.of(standardiser, networks, tracker);
      networks = null;
      tracker = null;
      votedOn = null;
    }
  }

  @Override
  public void trainOnInstanceImpl(Instance instance) {
    if (learner == null) {
      standIn.trainOnInstance(instance);
      return;
    }
    int label = (int) instance.classValue();
    Frame frame = new Frame(valuesOf(instance), standardiser);
    exemplars.add(frame, label, learner.motionClass(label));
    votedOn = null;
  }

  @Override
  double[] votes(Instance instance) {
    boolean again = instance == votedInstance && Arrays.equals(valuesOf(instance), votedOn);
    votedInstance = instance;
    double[] votes = again ? latestVotes.clone() : predict(instance);
    last = Outcome.of(votes, 1, Votes.NO_ANSWER);
    return countIfAbstaining(votes);
  }

  @Override
  double[] predict(Instance instance) {
    double[] values = valuesOf(instance);
    if (learner == null) {
      if (!warned && instance.numAttributes() > 2 && instance.attribute(2).name().equals("up_x")) {
        warned = true;
        System.err.println(
            "warning: ossl.EverydayClassifier has no base, and so is only a kNN. Call"
                + " importBuiltIn() or importState(), or use ActivityRecognizer.");
      }
      return Votes.scale(standIn.getVotesForInstance(instance), instance.numClasses());
    }
    votedOn = values;
    Lessons lessons = new Lessons(standardiser, exemplars).with(correction);
    latestVotes = new Pipeline(learner, lessons, values.length).predict(values);
    return latestVotes.clone();
  }

  @Override
  double[] predictAfterVote(Instance unlabelled) {
    boolean voted = Arrays.equals(valuesOf(unlabelled), votedOn);
    double[] votes = voted ? latestVotes : predict(unlabelled);
    votedOn = null;
    return countIfAbstaining(votes);
  }

  @Override
  int learn(Instance unlabelled, int answer, boolean overruled) {
    return learner == null ? Votes.NO_ANSWER : learner.learn(answer);
  }

  /**
   * Copies out all that is needed to go on classifying and adapting, as plain numbers.
   *
   * @return arrays by name
   */
  public Map<String, double[]> exportState() {
    if (learner == null) {
      throw new IllegalStateException("There are no networks to export. Call importState first.");
    }
    Map<String, double[]> state = learner.exportPerson();
    learner.exportBase(state);
    exemplars.export(state);
    if (correction != null) {
      adapterArrays.forEach((name, values) -> state.put(name, values.clone()));
    }
    return state;
  }

  /**
   * Takes on fitted networks, and whatever was learned of a person. Set the model context first.
   *
   * @param state from {@link #exportState}, or the {@code learner} arrays of an everyday model file
   */
  public void importState(Map<String, double[]> state) {
    Headers.requireNominalClass(modelContext);
    Map<String, double[]> merged = new LinkedHashMap<>(state);
    state.forEach(
        (name, values) -> {
          if (name.startsWith(PERSON_FOLDER)) {
            merged.put(name.substring(PERSON_FOLDER.length()), values);
          }
        });
    int features = StateArrays.length(merged, "feature_mean");
    if (motionFeatures() < features) {
      throw new IllegalArgumentException(
          String.format(
              "The header has '%d' features of the motion, but the networks need %d.",
              motionFeatures(), features));
    }
    Standardiser newStandardiser = new Standardiser(merged, features);
    EverydayLearner newLearner = EverydayLearner.of(merged);
    if (modelContext.numClasses() < newLearner.activities()) {
      throw new IllegalArgumentException(
          String.format(
              "The header has '%d' classes, but the networks need %d.",
              modelContext.numClasses(), newLearner.activities()));
    }
    requireClassesInOrder(newLearner.activities());
    Correction newCorrection = Lessons.correctionIn(merged);
    exemplars = new Exemplars(modelContext.numClasses(), merged, features);
    correction = newCorrection;
    adapterArrays = new LinkedHashMap<>(merged);
    adapterArrays.keySet().retainAll(Arrays.asList("adapter_classes", "adapter_centres"));
    standardiser = newStandardiser;
    learner = newLearner;
    votedOn = null;
    trainingWeightSeenByModel = Math.max(trainingWeightSeenByModel, 1);
  }

  /** Takes on the base that is in this jar, as {@link #importState} would. */
  public void importBuiltIn() {
    importState(ActivityRecognizer.builtInFile().state());
  }

  /** Returns how many features of the motion the header has after the leading attributes. */
  private int motionFeatures() {
    for (int i = 0; i < Frame.LEADING.size(); i++) {
      String name = Frame.LEADING.get(i);
      if (i >= modelContext.classIndex() || !modelContext.attribute(i).name().equals(name)) {
        throw new IllegalArgumentException(
            "Attribute " + (i + 1) + " must be '" + name + "' for the networks to read it.");
      }
    }
    return modelContext.numAttributes() - 1 - Frame.LEADING.size();
  }

  /** Returns every attribute but the class. Each must be a finite number. */
  private static double[] valuesOf(Instance instance) {
    double[] all = instance.toDoubleArray();
    int target = instance.classIndex();
    double[] values = Arrays.copyOf(all, all.length - 1);
    System.arraycopy(all, target + 1, values, target, values.length - target);
    for (int i = 0; i < values.length; i++) {
      if (!Double.isFinite(values[i])) {
        throw new IllegalArgumentException(
            String.format(
                "'%s' is '%s', but must be a finite number.",
                instance.attribute(i < target ? i : i + 1).name(), values[i]));
      }
    }
    return values;
  }

  /** The votes are in the base's order, so a header in another would give them wrong names. */
  private void requireClassesInOrder(int activities) {
    for (int c = 0; activities == CLASS_NAMES.length && c < activities; c++) {
      String name = modelContext.classAttribute().value(c);
      if (!ActivityNames.plain(name).matches(CLASS_NAMES[c])) {
        throw new IllegalArgumentException(
            String.format(
                "Class %d is '%s'. The classes must begin: walking, upstairs, downstairs, running,"
                    + " cycling, standing, sitting or lying, not carried, unknown.",
                c + 1, name));
      }
    }
  }

  @Override
  public String getPurposeString() {
    return "Recognises everyday activities from fitted networks, a forward filter and the person's"
        + " own walking, and keeps labelled windows as exemplars.";
  }

  @Override
  public void getModelDescription(StringBuilder out, int indent) {
    String parts =
        learner == null
            ? "No networks: nearest neighbours"
            : "Networks, a forward filter and exemplars";
    StringUtils.appendIndented(out, indent, parts);
    StringUtils.appendNewline(out);
  }
}
