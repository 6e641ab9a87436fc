package moa.tasks;

import com.github.javacliparser.FileOption;
import com.github.javacliparser.MultiChoiceOption;
import com.yahoo.labs.samoa.instances.Instance;
import com.yahoo.labs.samoa.instances.InstancesHeader;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import moa.classifiers.Classifier;
import moa.classifiers.SemiSupervisedLearner;
import moa.classifiers.ossl.AdaptiveClassifier;
import moa.classifiers.ossl.Batch;
import moa.classifiers.ossl.CheckedClassifier;
import moa.classifiers.ossl.SelfTraining;
import moa.classifiers.ossl.Votes;
import moa.classifiers.ossl.online.SemiSupervised;
import moa.classifiers.ossl.users.UserWindows;
import moa.core.ObjectRepository;
import moa.options.ClassOption;

/**
 * The experiment of Table 5 in Cardoso and Mendes-Moreira (2016), for any classifier.
 *
 * <pre>{@code
 * moa-ossl features --with-users -o hapt.arff
 * java moa.DoTask "EvaluateLeaveOneUserOut -f hapt.arff -l ossl.SelfTraining"
 * }</pre>
 *
 * <p>Each user is left out in turn, and the classifier is trained on all the others. It then
 * predicts that user's windows twice, and never sees their labels: once frozen, and once learning
 * from each window after predicting it. A semi-supervised classifier learns in its own way. Any
 * other is wrapped in {@link SelfTraining}, and so learns through the paper's gate.
 *
 * <p>The result is CSV with both accuracies in per cent, for each user and as the mean over users.
 * No answer counts as wrong.
 */
public final class EvaluateLeaveOneUserOut extends AuxiliarMainTask {
  private static final long serialVersionUID = 1L;

  /** The windows, as {@code moa-ossl features --with-users} writes them. */
  public FileOption fileOption =
      new FileOption(
          "file", 'f', "An ARFF file from: moa-ossl features --with-users.", null, "arff", false);

  /** The classifier. It is trained afresh for each user. */
  public ClassOption learnerOption =
      new ClassOption(
          "learner", 'l', "The classifier to evaluate.", Classifier.class, "ossl.SelfTraining");

  /** When a prediction is right. */
  public MultiChoiceOption scoringOption =
      new MultiChoiceOption(
          "scoring",
          's',
          "When a prediction is right.",
          new String[] {"Present", "Strict"},
          new String[] {
            "Its activity is anywhere in the window, as in the paper", "It is the window's class"
          },
          0);

  /** Creates a task with the default options. */
  public EvaluateLeaveOneUserOut() {}

  @Override
  protected Object doMainTask(TaskMonitor monitor, ObjectRepository repository) {
    if (fileOption.getFile() == null) {
      throw new IllegalArgumentException("Name an ARFF file with -f.");
    }
    UserWindows windows =
        new UserWindows(fileOption.getFile(), scoringOption.getChosenIndex() == 1);
    List<String> users = windows.users();
    StringBuilder csv = new StringBuilder("user,frozen,adapted\n");
    double frozenSum = 0;
    double adaptedSum = 0;
    for (int u = 0; u < users.size(); u++) {
      String user = users.get(u);
      monitor.setCurrentActivity("Leaving out user " + user, u / (double) users.size());
      if (monitor.taskShouldAbort()) {
        return null;
      }
      double frozen = accuracy(windows, user, false);
      double adapted = accuracy(windows, user, true);
      csv.append(line(asText(user), frozen, adapted)).append('\n');
      frozenSum += frozen;
      adaptedSum += adapted;
    }
    return csv.append(line("mean", frozenSum / users.size(), adaptedSum / users.size())).toString();
  }

  /** Trains a new classifier for each run, since not all of MOA's can be copied once trained. */
  private double accuracy(UserWindows windows, String user, boolean adapting) {
    InstancesHeader header = windows.newHeader();
    Classifier learner = untrained(header);
    for (UserWindows.Row row : windows.ofOthersThan(user)) {
      learner.trainOnInstance(row.labelled(header));
    }
    Batch.beginUser(learner);
    List<UserWindows.Row> tested = windows.of(user);
    int right = 0;
    for (UserWindows.Row row : tested) {
      right += row.accepts(predict(learner, row.unlabelled(header), adapting)) ? 1 : 0;
    }
    return 100.0 * right / tested.size();
  }

  private Classifier untrained(InstancesHeader header) {
    Classifier learner = ((Classifier) getPreparedClassOption(learnerOption)).copy();
    if (isTrainedInAnyPart(learner)) {
      throw new IllegalArgumentException(
          "The classifier is already trained, perhaps on the tested users. Name an untrained one.");
    }
    learner = learner instanceof SemiSupervisedLearner ? learner : new SelfTraining(learner);
    learner.setModelContext(header);
    return learner;
  }

  private static boolean isTrainedInAnyPart(Classifier learner) {
    // Only our own wrappers keep a trained model, and they list their parts.
    Classifier[] parts = learner instanceof CheckedClassifier ? learner.getSubClassifiers() : null;
    return learner.trainingHasStarted()
        || (parts != null
            && Stream.of(parts).anyMatch(EvaluateLeaveOneUserOut::isTrainedInAnyPart));
  }

  private static int predict(Classifier learner, Instance window, boolean thenLearn) {
    if (thenLearn && learner instanceof AdaptiveClassifier) {
      return ((AdaptiveClassifier) learner).adapt(window).prediction();
    }
    double[] votes = Votes.scale(learner.getVotesForInstance(window.copy()), window.numClasses());
    if (thenLearn) {
      SemiSupervised.step(learner, window);
    }
    return Votes.pick(votes);
  }

  private static String line(String name, double frozen, double adapted) {
    return String.format(Locale.ROOT, "%s,%.6f,%.6f", name, frozen, adapted);
  }

  /** Keeps a name in one cell, and keeps a spreadsheet from reading it as a formula. */
  private static String asText(String name) {
    String inert = name.matches("(?s)\\s*[=+@-].*") ? "'" + name : name;
    return inert.matches("(?s).*[,\"\r\n].*") ? '"' + inert.replace("\"", "\"\"") + '"' : inert;
  }

  @Override
  public Class<?> getTaskResultType() {
    return String.class;
  }

  @Override
  public String getPurposeString() {
    return "Leaves each user out in turn, and scores a classifier on them frozen and adapting.";
  }
}
