package moa.classifiers.ossl;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.yahoo.labs.samoa.instances.Attribute;
import com.yahoo.labs.samoa.instances.Instance;
import com.yahoo.labs.samoa.instances.InstancesHeader;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import moa.classifiers.ossl.everyday.Frame;
import moa.classifiers.ossl.everyday.MotionFeatures;
import org.junit.jupiter.api.Test;

/** The classifier with the built-in model's networks, on simulated signals. */
class EverydayClassifierTest {
  private static final List<String> CLASSES =
      Arrays.asList(
          ("WALKING WALKING_UPSTAIRS WALKING_DOWNSTAIRS RUNNING CYCLING STANDING SITTING_OR_LYING"
                  + " NOT_CARRIED UNKNOWN chores")
              .split(" "));
  private static final int CHORES = CLASSES.size() - 1;
  private static final InstancesHeader HEADER = header(CLASSES);

  @Test
  void findsAGaitAndLearnsItWithoutLabels() throws Exception {
    EverydayClassifier classifier = builtIn();
    Outcome outcome = null;
    for (Instance window : windows(Signals.walking(30, 0))) {
      outcome = classifier.adapt(window);
    }
    assertEquals("WALKING", CLASSES.get(outcome.prediction()));
    assertTrue(Fixtures.measurement(classifier, "windows learned") > 5);
  }

  @Test
  void equalWindowsInARowMoveTheFilterOn() throws Exception {
    assertTrue(share(builtIn(), Signals.constant(60), CLASSES.indexOf("NOT_CARRIED")) > 0.85);
  }

  @Test
  void aVoteBeforeAdaptingDoesNotMoveItTwice() throws Exception {
    EverydayClassifier asked = builtIn();
    EverydayClassifier unasked = builtIn();
    for (Instance window : windows(Signals.walking(15, 0))) {
      assertArrayEquals(asked.getVotesForInstance(window), asked.getVotesForInstance(window));
      assertEquals(unasked.adapt(window).confidence(), asked.adapt(window).confidence());
    }
  }

  @Test
  void keepsEarlierAndLaterLessonsOfAFullClass() throws Exception {
    EverydayClassifier classifier = builtIn();
    double[] paces = {0.45, 0.9, 0.25};
    for (double pace : paces) {
      for (Instance window : windows(Signals.rocking(110, pace, 0))) {
        window.setClassValue(CHORES);
        classifier.trainOnInstance(window);
      }
    }
    for (double pace : paces) {
      assertTrue(share(classifier, Signals.rocking(30, pace, 1), CHORES) > 0.9, "at " + pace);
    }
  }

  @Test
  void goesOnAlikeFromACopyAndFromItsExportedState() throws Exception {
    EverydayClassifier original = builtIn();
    windows(Signals.walking(20, 0)).forEach(original::adapt);
    EverydayClassifier copy = (EverydayClassifier) original.copy();
    EverydayClassifier imported = builtIn();
    imported.importState(original.exportState());
    for (Instance window : windows(Signals.walking(10, 1))) {
      double confidence = original.adapt(window).confidence();
      assertEquals(confidence, copy.adapt(window).confidence());
      assertEquals(confidence, imported.adapt(window).confidence());
    }
  }

  @Test
  void refusesDamagedNetworksAndChangesNothing() throws Exception {
    EverydayClassifier classifier = builtIn();
    Map<String, double[]> state = classifier.exportState();
    state.put("network_weights_2", new double[3]);
    ContractTest.assertRefused("network_weights_2", () -> classifier.importState(state));
    assertTrue(share(classifier, Signals.walking(20, 0), 0) > 0.8);
  }

  @Test
  void refusesClassesInAnotherOrder() throws Exception {
    List<String> swapped = new ArrayList<>(CLASSES);
    Collections.swap(swapped, 5, 6);
    EverydayClassifier classifier = (EverydayClassifier) Fixtures.create("ossl.EverydayClassifier");
    classifier.setModelContext(header(swapped));
    ContractTest.assertRefused("Class 6 is 'SITTING_OR_LYING'", classifier::importBuiltIn);
  }

  private static double share(EverydayClassifier classifier, double[] samples, int label) {
    List<Instance> windows = windows(samples);
    return windows.stream()
            .filter(window -> Votes.pick(classifier.getVotesForInstance(window)) == label)
            .count()
        / (double) windows.size();
  }

  private static List<Instance> windows(double[] samples) {
    List<Instance> windows = new ArrayList<>();
    for (int stop = MotionFeatures.WINDOW; stop <= samples.length / 6; stop += 60) {
      double[] attributes = Frame.inContext(MotionFeatures.of(samples, stop), 0);
      windows.add(Fixtures.instance(HEADER, Arrays.copyOf(attributes, attributes.length + 1)));
    }
    return windows;
  }

  private static InstancesHeader header(List<String> classes) {
    String[] leading =
        "person recording up_x up_y up_z forward_x forward_y forward_z tremor swing".split(" ");
    Attribute[] attributes = new Attribute[2 + MotionFeatures.COUNT + 1];
    Arrays.setAll(attributes, i -> new Attribute(i < leading.length ? leading[i] : "motion" + i));
    attributes[attributes.length - 1] = new Attribute("class", classes);
    return Fixtures.header(attributes);
  }

  private static EverydayClassifier builtIn() throws Exception {
    EverydayClassifier classifier = (EverydayClassifier) Fixtures.create("ossl.EverydayClassifier");
    classifier.setModelContext(HEADER);
    classifier.importBuiltIn();
    return classifier;
  }
}
