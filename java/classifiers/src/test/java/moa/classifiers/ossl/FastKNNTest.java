package moa.classifiers.ossl;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import com.yahoo.labs.samoa.instances.Attribute;
import com.yahoo.labs.samoa.instances.Instance;
import com.yahoo.labs.samoa.instances.InstancesHeader;
import com.yahoo.labs.samoa.instances.SparseInstance;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import moa.classifiers.Classifier;
import org.junit.jupiter.api.Test;

class FastKNNTest {
  private enum Kind {
    SMOOTH,
    DUPLICATES,
    CONSTANT,
    NOMINAL,
    DRIFTING,
    EXTREME
  }

  private static final double[] EXTREMES = {0, -0.0, 1e-310, 1e308, -1e308, 1 / 0.0, 1};

  /** Votes are compared from the first instance on, so also with fewer than k stored. */
  @Test
  void votesExactlyAsMoasKnn() throws Exception {
    for (int seed = 0; seed < 400; seed++) {
      Random random = new Random(seed);
      Kind[] kinds = new Kind[2 + random.nextInt(6)];
      Attribute[] attributes = new Attribute[kinds.length];
      int classIndex = random.nextInt(kinds.length);
      for (int j = 0; j < kinds.length; j++) {
        kinds[j] =
            j == classIndex ? Kind.NOMINAL : Kind.values()[random.nextInt(seed % 10 == 0 ? 6 : 5)];
        attributes[j] =
            kinds[j] == Kind.NOMINAL
                ? new Attribute("a" + j, Arrays.asList("p", "q", "r"))
                : new Attribute("a" + j);
      }
      InstancesHeader header = Fixtures.header(attributes);
      header.setClassIndex(classIndex);
      double missing = new double[] {0, 0, 0.1, 0.8}[seed % 4];
      String options = " -k " + (1 + random.nextInt(12)) + " -w " + (1 + random.nextInt(60));
      Classifier moa = Fixtures.create("lazy.kNN" + options);
      Classifier ours = Fixtures.create("ossl.FastKNN" + options);
      moa.setModelContext(header);
      for (int step = 0; step < 120; step++) {
        double[] values = new double[kinds.length];
        for (int j = 0; j < values.length; j++) {
          boolean absent = j != classIndex && random.nextDouble() < missing;
          values[j] = absent ? Double.NaN : draw(kinds[j], step, random);
        }
        Instance instance =
            seed % 7 == 0 ? sparse(header, values) : Fixtures.instance(header, values);
        if (random.nextInt(4) > 0) {
          assertArrayEquals(
              moa.getVotesForInstance(instance),
              ours.getVotesForInstance(instance),
              "seed " + seed + ", step " + step);
        }
        moa.trainOnInstance(instance);
        ours.trainOnInstance(instance);
        ours = step == 70 ? ours.copy() : ours;
      }
    }
  }

  private static double draw(Kind kind, int step, Random random) {
    switch (kind) {
      case SMOOTH:
        return random.nextGaussian();
      case CONSTANT:
        return 0.3;
      case DRIFTING:
        return 0.1 * step;
      case EXTREME:
        return EXTREMES[random.nextInt(EXTREMES.length)];
      default:
        return random.nextInt(3);
    }
  }

  private static Instance sparse(InstancesHeader header, double[] values) {
    int[] kept = IntStream.range(0, values.length).filter(j -> values[j] != 0).toArray();
    double[] nonZero = Arrays.stream(kept).mapToDouble(j -> values[j]).toArray();
    Instance instance = new SparseInstance(1, nonZero, kept, values.length);
    instance.setDataset(header);
    return instance;
  }
}
