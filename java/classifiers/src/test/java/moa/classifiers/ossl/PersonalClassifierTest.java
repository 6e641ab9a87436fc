package moa.classifiers.ossl;

import static moa.classifiers.ossl.ContractTest.assertRefused;
import static moa.classifiers.ossl.Fixtures.HEADER;
import static moa.classifiers.ossl.Fixtures.blobs;
import static moa.classifiers.ossl.Fixtures.create;
import static moa.classifiers.ossl.Fixtures.header;
import static moa.classifiers.ossl.Fixtures.instance;
import static moa.classifiers.ossl.Fixtures.label;
import static moa.classifiers.ossl.Fixtures.trained;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.yahoo.labs.samoa.instances.Attribute;
import com.yahoo.labs.samoa.instances.Instance;
import com.yahoo.labs.samoa.instances.InstancesHeader;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import moa.core.SerializeUtils;
import org.junit.jupiter.api.Test;

class PersonalClassifierTest {
  private static final String NAME = "ossl.PersonalClassifier";
  private static final InstancesHeader PEOPLE =
      header(new Attribute("person"), new Attribute("x"), label());

  @Test
  void askingTwiceIsOneStep() throws Exception {
    PersonalClassifier once = (PersonalClassifier) trained(NAME);
    PersonalClassifier twice = (PersonalClassifier) trained(NAME);
    for (Instance instance : blobs(50, 2)) {
      twice.getVotesForInstance(instance);
      twice.getVotesForInstance(instance);
      assertEquals(once.adapt(instance).toString(), twice.adapt(instance).toString());
    }
  }

  @Test
  void exportedStateContinuesExactly() throws Exception {
    PersonalClassifier original = (PersonalClassifier) trained(NAME);
    List<Instance> stream = blobs(100, 2);
    stream.subList(0, 45).forEach(original::adapt);
    PersonalClassifier restored = (PersonalClassifier) create(NAME);
    restored.setModelContext(HEADER);
    Map<String, double[]> state = original.exportState();
    restored.importState(state);
    for (Instance instance : stream.subList(45, 100)) {
      assertEquals(original.adapt(instance).toString(), restored.adapt(instance).toString());
    }
    state.put("changes", new double[2]);
    assertRefused("'changes'", () -> restored.importState(state));
  }

  @Test
  void aLongTimeInOneActivityNeitherGrowsItNorErasesTheOthers() throws Exception {
    PersonalClassifier learner = (PersonalClassifier) trained(NAME);
    blobs(30, 2).forEach(learner::adapt);
    int size = SerializeUtils.measureObjectByteSize(learner);
    Random random = new Random(3);
    for (int i = 0; i < 72_000; i++) {
      learner.adapt(instance(HEADER, 1 + random.nextGaussian(), 1 + random.nextGaussian(), 0));
    }
    assertEquals(size, SerializeUtils.measureObjectByteSize(learner));
    long right =
        blobs(300, 4).stream().filter(i -> learner.adapt(i).prediction() == i.classValue()).count();
    assertTrue(right > 290, right + " right");
  }

  @Test
  void aNewPersonStartsFromTheGenericModel() throws Exception {
    PersonalClassifier used = (PersonalClassifier) create(NAME);
    Random random = new Random(5);
    for (int i = 0; i < 1800; i++) {
      int person = i / 300;
      int label = i / 20 % 3;
      used.trainOnInstance(
          instance(PEOPLE, person, 9 * label + person / 2.0 + random.nextGaussian(), label));
    }
    PersonalClassifier fresh = (PersonalClassifier) used.copy();
    for (int i = 0; i < 200; i++) {
      used.adapt(instance(PEOPLE, 10, 9 * (i / 20 % 3) + 3 + random.nextGaussian(), 0));
    }
    Instance same = instance(PEOPLE, 10, 6, 0);
    assertTrue(!Arrays.equals(fresh.getVotesForInstance(same), used.getVotesForInstance(same)));
    Instance other = instance(PEOPLE, 11, 6, 0);
    assertArrayEquals(fresh.getVotesForInstance(other), used.getVotesForInstance(other));
  }

  @Test
  void fitsFewPeopleAndFewWindowsOfManyFeatures() throws Exception {
    Attribute[] attributes = new Attribute[122];
    Arrays.setAll(attributes, j -> j == 121 ? label() : new Attribute(j == 0 ? "person" : "f" + j));
    InstancesHeader wide = header(attributes);
    for (int seed = 0; seed < 30; seed++) {
      Random random = new Random(seed);
      PersonalClassifier learner = (PersonalClassifier) create(NAME);
      Instance latest = null;
      for (int i = 0; i <= seed * seed; i++) {
        int label = i / 10 % 3;
        double[] values = random.doubles(122).map(x -> x + label).toArray();
        values[0] = i / 200;
        values[1] = 7;
        values[2] = values[3];
        values[121] = label;
        latest = instance(wide, values);
        learner.trainOnInstance(latest);
      }
      assertEquals(latest.classValue(), learner.adapt(latest).prediction(), "seed " + seed);
    }
  }

  @Test
  void refusesFeaturesThatAreNotNumbers() throws Exception {
    InstancesHeader nominal = header(new Attribute("colour", Arrays.asList("red")), label());
    assertRefused("colour", () -> create(NAME).trainOnInstance(instance(nominal, 0, 0)));
    assertRefused(
        "'y' is 'NaN'", () -> create(NAME).trainOnInstance(instance(HEADER, 0, Double.NaN, 0)));
  }
}
