package moa.classifiers.ossl;

import static moa.classifiers.ossl.Fixtures.HEADER;
import static moa.classifiers.ossl.Fixtures.blobs;
import static moa.classifiers.ossl.Fixtures.create;
import static moa.classifiers.ossl.Fixtures.instance;
import static moa.classifiers.ossl.Fixtures.trained;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.yahoo.labs.samoa.instances.Attribute;
import com.yahoo.labs.samoa.instances.Instance;
import com.yahoo.labs.samoa.instances.InstancesHeader;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import moa.classifiers.Classifier;
import org.junit.jupiter.api.Test;

/** On simulated blobs. The benchmark has real users. */
class ResidualAdapterTest {
  private static final String OVER_BAYES = "ossl.ResidualAdapter -l bayes.NaiveBayes";

  /** A new user, whose second class lies where the classifier expects the third. */
  private static List<Instance> newUser(int count) {
    List<Instance> stream = blobs(count, 5);
    for (Instance instance : stream) {
      if (instance.classValue() == 1) {
        instance.setValue(0, instance.value(0) + 14);
        instance.setValue(1, instance.value(1) - 8);
      }
    }
    Collections.shuffle(stream, new Random(0));
    return stream;
  }

  /** Tests and then trains, with one label in so many. */
  private static double accuracy(Classifier learner, List<Instance> stream, int every) {
    int right = 0;
    for (int i = 0; i < stream.size(); i++) {
      Instance instance = stream.get(i).copy();
      right += learner.correctlyClassifies(instance) ? 1 : 0;
      if (i % every != every - 1) {
        instance.setMissing(instance.classIndex());
      }
      learner.trainOnInstance(instance);
    }
    return right / (double) stream.size();
  }

  @Test
  void setsAsideACorrectionThatOnlyLearnsLabelNoise() throws Exception {
    Classifier adapter = Fixtures.create("ossl.ResidualAdapter -n 1000 -m 100 -l bayes.NaiveBayes");
    int lost = 0;
    for (Instance row : Fixtures.rows("generators.SEAGenerator", 4000)) {
      lost += adapter.getSubClassifiers()[0].correctlyClassifies(row) ? 1 : 0;
      lost -= adapter.correctlyClassifies(row) ? 1 : 0;
      adapter.trainOnInstance(row);
    }
    assertTrue(lost < 30, lost + " more errors than the frozen classifier");
  }

  @Test
  void aLabelCountsByItsWeight() throws Exception {
    for (double weight : new double[] {1e-6, 1000}) {
      ResidualAdapter adapter = new ResidualAdapter(Fixtures.trained("bayes.NaiveBayes"));
      Fixtures.blobs(100, 2).forEach(adapter::adapt);
      Instance contrary = Fixtures.instance(Fixtures.HEADER, 0, 0, 1);
      contrary.setWeight(weight);
      adapter.trainOnInstance(contrary);
      adapter.noFilterOption.set();
      assertEquals(weight > 1, adapter.correctlyClassifies(contrary));
    }
  }

  @Test
  void aFewLabelsMendWhatTheyWouldNotInTheClassifierItself() throws Exception {
    Classifier adapter = create(OVER_BAYES);
    Classifier plain = create("bayes.NaiveBayes");
    blobs(30_000, 1).forEach(adapter::trainOnInstance);
    blobs(30_000, 1).forEach(plain::trainOnInstance);
    assertTrue(accuracy(plain, newUser(1500), 20) < 0.7);
    assertTrue(accuracy(adapter, newUser(1500), 20) > 0.93);
    assertEquals(30_000, adapter.getSubClassifiers()[0].trainingWeightSeenByModel());
  }

  @Test
  void labelsThatConfirmItAndAnIndependentStreamChangeNoVote() throws Exception {
    Classifier adapter = trained(OVER_BAYES + " -n 300");
    List<Instance> stream = blobs(600, 2);
    Collections.shuffle(stream, new Random(0));
    accuracy(adapter, stream, 10);
    Instance between = instance(HEADER, 4, 4, 0);
    double[] frozen = trained("bayes.NaiveBayes").getVotesForInstance(between);
    assertArrayEquals(Votes.scale(frozen, 3), adapter.getVotesForInstance(between));
  }

  @Test
  void withNoLabelsItLearnsThatClassesPersist() throws Exception {
    List<Instance> stream = blobs(1500, 2);
    Random random = new Random(0);
    for (int i = 5; i < stream.size(); i += 10) {
      stream.get(i).setValue(0, 4 + 0.1 * random.nextGaussian());
      stream.get(i).setValue(1, 4);
    }
    double alone = accuracy(trained(OVER_BAYES + " -f"), stream, 9999);
    assertTrue(accuracy(trained(OVER_BAYES), stream, 9999) > alone + 0.02);
  }

  @Test
  void aCopyGoesOnAlikeAndMemoryIsBounded() throws Exception {
    Classifier adapter = trained(OVER_BAYES + " -m 50");
    accuracy(adapter, newUser(600), 3);
    int size = Batch.toBytes(adapter).length;
    Classifier copy = adapter.copy();
    assertEquals(accuracy(adapter, newUser(3000), 3), accuracy(copy, newUser(3000), 3));
    assertTrue(Batch.toBytes(adapter).length < 1.1 * size);
  }

  @Test
  void takesNominalAttributesMissingValuesAndAClassThatTrainingLacked() throws Exception {
    Attribute colour = new Attribute("colour", Arrays.asList("red", "green", "blue"));
    InstancesHeader header = Fixtures.header(colour, new Attribute("time"), Fixtures.label());
    Classifier adapter = create(OVER_BAYES + " -n 200");
    for (int i = 0; i < 230; i++) {
      int kind = i % (i < 200 ? 2 : 3);
      adapter.trainOnInstance(instance(header, kind, i % 7 == 0 ? Double.NaN : 1e12 + i % 5, kind));
    }
    for (int kind = 0; kind < 3; kind++) {
      assertTrue(adapter.correctlyClassifies(instance(header, kind, Double.NaN, kind)));
    }
  }
}
