package moa.classifiers.ossl;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.yahoo.labs.samoa.instances.Attribute;
import com.yahoo.labs.samoa.instances.Instance;
import com.yahoo.labs.samoa.instances.InstancesHeader;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import moa.classifiers.Classifier;
import moa.classifiers.core.conditionaltests.NumericAttributeBinaryTest;
import moa.classifiers.trees.HoeffdingTree;
import moa.core.SerializeUtils;
import org.junit.jupiter.api.Test;

/** The fast tree and naive Bayes beside MOA's own, bit for bit, on seeded awkward streams. */
class FastLearnersTest {
  private static final int STEPS = 400;

  private enum Kind {
    SMOOTH,
    NOISE,
    DUPLICATES,
    CONSTANT,
    CONSTANT_PER_CLASS,
    /** Densities so tall that their product overflows. */
    TINY,
    /** Densities so flat that their product underflows. */
    HUGE,
    /** Now and then so far from every class that each density is nought, or nearly. */
    OUTLIERS,
    NOMINAL
  }

  private static final class RandomStream {
    final Random random;
    final Kind[] kinds;
    final InstancesHeader header;
    final double missing;
    final boolean weighted;

    RandomStream(int seed) {
      random = new Random(31L * seed * seed + 7);
      kinds = new Kind[1 + random.nextInt(seed % 2 == 0 ? 30 : 6)];
      Attribute[] attributes = new Attribute[kinds.length + 1];
      Kind favourite = Kind.values()[seed % Kind.values().length];
      for (int j = 0; j < kinds.length; j++) {
        kinds[j] = random.nextBoolean() ? favourite : Kind.values()[random.nextInt(8)];
        attributes[j] =
            kinds[j] == Kind.NOMINAL
                ? new Attribute("a" + j, Arrays.asList("p", "q", "r"))
                : new Attribute("a" + j);
      }
      attributes[kinds.length] = new Attribute("class", Arrays.asList("a", "b", "c", "d"));
      header = Fixtures.header(attributes);
      missing = new double[] {0, 0, 0, 0.02, 0.5}[seed % 5];
      weighted = seed % 4 == 1;
    }

    /** Classes turn up one by one, and out of order. */
    Instance next(int step) {
      int label = (2 + random.nextInt(1 + Math.min(step / 30, 3))) % 4;
      double[] values = new double[kinds.length + 1];
      for (int j = 0; j < kinds.length; j++) {
        values[j] = random.nextDouble() < missing ? Double.NaN : draw(kinds[j], label);
      }
      values[kinds.length] = label;
      Instance instance = Fixtures.instance(header, values);
      instance.setWeight(weighted ? 3 * random.nextDouble() : 1);
      return instance;
    }

    private double draw(Kind kind, int label) {
      double smooth = label + 0.7 * random.nextGaussian();
      switch (kind) {
        case SMOOTH:
          return smooth;
        case NOISE:
          return random.nextGaussian();
        case CONSTANT:
          return 0.3;
        case CONSTANT_PER_CLASS:
          return label / 2;
        case TINY:
          return 1e-60 * smooth;
        case HUGE:
          return 1e40 * smooth;
        case OUTLIERS:
          return random.nextInt(40) == 0 ? 25 + 10 * random.nextDouble() : smooth;
        default:
          return random.nextInt(3);
      }
    }
  }

  /** What the streams reached, so that agreement cannot come from their being easy. */
  private int underflows;

  private int overflows;
  private int splits;

  @Test
  void theTreeSplitsAndVotesAsMoasDoes() throws Exception {
    String[] variants = {"", "", "", " -b -r", " -p", " -s GiniSplitCriterion", " -l NB -q 5"};
    for (int seed = 0; seed < 300; seed++) {
      String options = " -g " + (10 + seed % 40) + " -c 0.01 -t 0.2" + variants[seed % 7];
      compare("trees.HoeffdingTree" + options, "ossl.fast.FastHoeffdingTree" + options, seed);
    }
    assertTrue(splits > 500, splits + " splits");
    assertTrue(underflows > 500 && overflows > 500, underflows + " under, " + overflows + " over");
  }

  @Test
  void naiveBayesVotesAsMoasDoes() throws Exception {
    for (int seed = 0; seed < 200; seed++) {
      compare("bayes.NaiveBayes", "ossl.fast.FastNaiveBayes", seed);
    }
    assertTrue(underflows > 500 && overflows > 500, underflows + " under, " + overflows + " over");
  }

  private void compare(String stock, String fast, int seed) throws Exception {
    RandomStream stream = new RandomStream(seed);
    Classifier moa = Fixtures.create(stock);
    Classifier ours = Fixtures.create(fast);
    moa.setModelContext(stream.header);
    ours.setModelContext(stream.header);
    for (int step = 0; step < STEPS; step++) {
      String where = fast + ", seed " + seed + ", step " + step;
      Instance instance = stream.next(step);
      double[] votes = moa.getVotesForInstance(instance);
      assertArrayEquals(votes, ours.getVotesForInstance(instance), where);
      underflows += step > 150 && Arrays.stream(votes).allMatch(v -> v < 1e-300) ? 1 : 0;
      overflows += Arrays.stream(votes).anyMatch(v -> !Double.isFinite(v)) ? 1 : 0;
      moa.trainOnInstance(instance);
      ours.trainOnInstance(instance);
      assertEquals(nodes(moa), nodes(ours), where);
      if (step == 130) {
        Classifier original = ours;
        ours = ours.copy();
        original.trainOnInstance(stream.next(step));
      } else if (step == 260 && seed % 10 == 0) {
        ours = (Classifier) SerializeUtils.copyObject(ours);
      }
    }
    splits += (int) nodes(moa).stream().filter(node -> node.startsWith("split")).count();
  }

  /** Each node's test or adaptive counts, and its class weights, in full precision. */
  private static List<String> nodes(Classifier learner) throws Exception {
    List<String> found = new ArrayList<>();
    if (learner instanceof HoeffdingTree) {
      describe(((HoeffdingTree) learner).getTreeRoot(), found);
    }
    return found;
  }

  private static void describe(HoeffdingTree.Node node, List<String> found) throws Exception {
    found.add(node == null ? "none" : Arrays.toString(node.getObservedClassDistribution()));
    if (node instanceof HoeffdingTree.SplitNode) {
      HoeffdingTree.SplitNode split = (HoeffdingTree.SplitNode) node;
      found.add("split on " + Arrays.toString(split.getSplitTest().getAttsTestDependsOn()));
      if (split.getSplitTest() instanceof NumericAttributeBinaryTest) {
        found.add("at " + ((NumericAttributeBinaryTest) split.getSplitTest()).getSplitValue());
      }
      for (int branch = 0; branch < split.numChildren(); branch++) {
        describe(split.getChild(branch), found);
      }
    } else if (node != null) {
      // Votes show a wrong count only when it tips the leaf from one predictor to the other.
      for (Field field : node.getClass().getDeclaredFields()) {
        if (field.getType() == double.class) {
          field.setAccessible(true);
          found.add("right " + field.getDouble(node));
        }
      }
    }
  }
}
