package moa.classifiers.ossl;

import static moa.classifiers.ossl.Fixtures.HEADER;
import static moa.classifiers.ossl.Fixtures.blobs;
import static moa.classifiers.ossl.Fixtures.create;
import static moa.classifiers.ossl.Fixtures.header;
import static moa.classifiers.ossl.Fixtures.instance;
import static moa.classifiers.ossl.Fixtures.label;
import static moa.classifiers.ossl.Fixtures.measurement;
import static moa.classifiers.ossl.Fixtures.trained;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.github.javacliparser.Option;
import com.github.javacliparser.gui.OptionEditComponent;
import com.github.javacliparser.gui.OptionsConfigurationPanel;
import com.yahoo.labs.samoa.instances.Attribute;
import com.yahoo.labs.samoa.instances.DenseInstance;
import com.yahoo.labs.samoa.instances.Instance;
import com.yahoo.labs.samoa.instances.InstancesHeader;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import moa.classifiers.Classifier;
import moa.classifiers.MultiClassClassifier;
import moa.core.AutoClassDiscovery;
import moa.evaluation.preview.LearningCurve;
import moa.options.ClassOption;
import moa.tasks.MainTask;
import moa.tasks.Task;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** What every classifier in the package must do. They are found as MOA's GUI finds them. */
@ParameterizedClass
@MethodSource("learners")
class ContractTest {
  private static final String STREAM = "-s (generators.SEAGenerator -n 0)";

  @Parameter String name;

  static List<String> learners() {
    Class<?>[] found =
        AutoClassDiscovery.findClassesOfType("moa.classifiers.ossl", MultiClassClassifier.class);
    return Arrays.stream(found)
        .filter(CheckedClassifier.class::isAssignableFrom)
        .map(c -> "ossl." + c.getSimpleName())
        .collect(Collectors.toList());
  }

  @Test
  void isOneOfThirteenThatTheGuiLists() {
    assertEquals(13, learners().size());
  }

  @Test
  void learnsWithDefaultOptions() throws Exception {
    assertTrue(accuracy(trained(name)) > 0.95);
  }

  @Test
  void aForgottenPrepareForUseIsSaidOrDoesNoHarm() throws Exception {
    Classifier learner = (Classifier) ClassOption.cliStringToObject(name, Classifier.class, null);
    try {
      blobs(300, 1).forEach(learner::trainOnInstance);
      assertTrue(accuracy(learner) > 0.95);
    } catch (IllegalStateException error) {
      assertTrue(error.getMessage().contains("prepareForUse()"));
    }
  }

  @Test
  void hasNoOpinionBeforeTraining() throws Exception {
    Classifier learner = create(name);
    assertEquals(Votes.NO_ANSWER, Votes.pick(learner.getVotesForInstance(blobs(1, 1).get(0))));
    assertEquals(1, measurement(learner, "abstentions"));
  }

  @Test
  void copiesVoteAlikeAndLearnApart() throws Exception {
    Classifier original = trained(name);
    Classifier untouched = original.copy();
    Classifier retrained = original.copy();
    for (Instance instance : blobs(300, 3)) {
      instance.setClassValue(0);
      retrained.trainOnInstance(instance);
    }
    assertSameVotes(original, untouched);
    assertEquals(600, retrained.trainingWeightSeenByModel());
  }

  @Test
  void forgetsEverythingOnReset() throws Exception {
    Classifier learner = create(name);
    for (Instance instance : blobs(100, 3)) {
      instance.setClassValue(2 - instance.classValue());
      learner.trainOnInstance(instance);
    }
    learner.resetLearning();
    assertFalse(learner.trainingHasStarted());
    assertEquals(0, measurement(learner, "windows seen"));
    blobs(300, 1).forEach(learner::trainOnInstance);
    assertSameVotes(trained(name), learner);
  }

  @Test
  void keepsItsTrainingWhenGivenTheSameHeaderAgain() throws Exception {
    Classifier learner = trained(name);
    learner.setModelContext(header(new Attribute("x"), new Attribute("y"), label()));
    assertSameVotes(trained(name), learner);
  }

  @Test
  void neverChangesTheCallersInstance() throws Exception {
    Classifier learner = trained(name);
    for (Instance instance : blobs(40, 2)) {
      instance.setMissing(2);
      double[] before = instance.toDoubleArray().clone();
      learner.getVotesForInstance(instance);
      learner.trainOnInstance(instance);
      assertArrayEquals(before, instance.toDoubleArray());
      assertEquals(1, instance.weight());
    }
  }

  @Test
  void votesDoNotDependOnTheLabel() throws Exception {
    Classifier told = trained(name);
    Classifier misled = trained(name);
    for (Instance instance : blobs(40, 2)) {
      double[] votes = told.getVotesForInstance(instance);
      instance.setClassValue((instance.classValue() + 1) % 3);
      assertArrayEquals(votes, misled.getVotesForInstance(instance));
    }
  }

  @Test
  void describesItself() throws Exception {
    Classifier learner = trained(name);
    assertFalse(learner.getPurposeString().startsWith("MOA Classifier"));
    assertEquals(300, measurement(learner, "windows seen"));
    assertEquals(300, measurement(learner, "windows learned"));
    assertEquals(300, measurement(learner, "labels learned"));
    assertEquals(0, measurement(learner, "pseudo-labels learned"));
    assertFalse(learner.toString().split("Model description:")[1].trim().isEmpty());
  }

  @Test
  void everyOptionHasAPurposeAndAnEditorInTheGui() throws Exception {
    for (Option option : create(name).getOptions().getOptionArray()) {
      assertFalse(option.getPurpose().isEmpty());
      String before = option.getValueAsCLIString();
      ((OptionEditComponent) OptionsConfigurationPanel.getEditComponent(option)).applyState();
      assertEquals(before, option.getValueAsCLIString());
    }
  }

  @Test
  void runsInEvaluatePrequential() throws Exception {
    assertTrue(
        accuracyOfTask("EvaluatePrequential -i 1500 -f 1500 " + STREAM + " -l " + name) > 80);
  }

  @Test
  void survivesLearnModelThenEvaluateModel(@TempDir Path folder) throws Exception {
    String file = folder.resolve("model.moa").toString();
    run("LearnModel -m 1500 " + STREAM + " -l " + name + " -O " + file);
    assertTrue(accuracyOfTask("EvaluateModel -i 500 -f 500 " + STREAM + " -m file:" + file) > 80);
  }

  @Test
  void nestsInOtherLearners() throws Exception {
    for (String outer :
        new String[] {
          "meta.OzaBag -s 3",
          "drift.DriftDetectionMethodClassifier",
          "ossl.SelfTraining",
          "ossl.ResidualAdapter",
          "ossl.AdaptiveEnsemble",
          "ossl.LabelBudget",
          "ossl.DemocraticEnsemble"
        }) {
      assertTrue(accuracy(trained(outer + " -l " + name)) > 0.9, outer);
    }
  }

  @Test
  void refusesBadHeadersAndQuotesThem() throws Exception {
    Classifier learner = create(name);
    InstancesHeader numeric = header(new Attribute("x"), new Attribute("price"));
    InstancesHeader classless = header(new Attribute("x"), label());
    classless.setClassIndex(7);
    assertRefused("price", () -> learner.setModelContext(numeric));
    assertRefused("price", () -> learner.trainOnInstance(instance(numeric, 1, 2)));
    assertRefused("'7'", () -> learner.setModelContext(classless));
    assertRefused("'null'", () -> learner.trainOnInstance(new DenseInstance(3)));
    assertRefused("'empty'", () -> learner.setModelContext(new InstancesHeader()));
    assertRefused("'5.0'", () -> learner.trainOnInstance(instance(HEADER, 0, 0, 5)));
  }

  @Test
  void refusesAHeaderThatChangesUntilReset() throws Exception {
    Classifier learner = trained(name);
    InstancesHeader renamed = header(new Attribute("x"), new Attribute("z"), label());
    InstancesHeader shorter = header(new Attribute("x"), label());
    Attribute reordered = new Attribute("class", Arrays.asList("b", "a", "c"));
    assertRefused("z numeric", () -> learner.getVotesForInstance(instance(renamed, 0, 0, 0)));
    assertRefused("'2'", () -> learner.trainOnInstance(instance(shorter, 0, 0)));
    assertRefused(
        "{b,a,c}",
        () -> learner.setModelContext(header(new Attribute("x"), new Attribute("y"), reordered)));
    learner.resetLearning();
    learner.trainOnInstance(instance(shorter, 0, 1));
    assertEquals(1, Votes.pick(learner.getVotesForInstance(instance(shorter, 0, 0))));
  }

  static void assertRefused(String quoted, Executable call) {
    String message = assertThrows(IllegalArgumentException.class, call).getMessage();
    assertTrue(message.contains(quoted), message);
  }

  private static double accuracyOfTask(String cli) throws Exception {
    LearningCurve curve = (LearningCurve) run(cli);
    int column = 0;
    while (!curve.getMeasurementName(column).equals("classifications correct (percent)")) {
      column++;
    }
    return curve.getMeasurement(0, column);
  }

  private static Object run(String cli) throws Exception {
    MainTask task = (MainTask) ClassOption.cliStringToObject(cli, Task.class, null);
    task.prepareForUse();
    return task.doTask();
  }

  private static double accuracy(Classifier learner) {
    return blobs(200, 2).stream().filter(learner::correctlyClassifies).count() / 200.0;
  }

  private static void assertSameVotes(Classifier expected, Classifier actual) {
    for (Instance instance : blobs(60, 2)) {
      assertArrayEquals(
          expected.getVotesForInstance(instance), actual.getVotesForInstance(instance));
    }
  }
}
