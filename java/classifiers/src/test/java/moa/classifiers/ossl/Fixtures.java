package moa.classifiers.ossl;

import com.yahoo.labs.samoa.instances.Attribute;
import com.yahoo.labs.samoa.instances.DenseInstance;
import com.yahoo.labs.samoa.instances.Instance;
import com.yahoo.labs.samoa.instances.Instances;
import com.yahoo.labs.samoa.instances.InstancesHeader;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import moa.classifiers.AbstractClassifier;
import moa.classifiers.Classifier;
import moa.core.Example;
import moa.core.Measurement;
import moa.options.ClassOption;
import moa.options.OptionHandler;
import moa.streams.ExampleStream;

/** Streams and learners for the tests. */
final class Fixtures {
  static final InstancesHeader HEADER = header(new Attribute("x"), new Attribute("y"), label());

  private Fixtures() {}

  static Attribute label() {
    return new Attribute("class", Arrays.asList("a", "b", "c"));
  }

  static InstancesHeader header(Attribute... attributes) {
    InstancesHeader header = new InstancesHeader(new Instances("test", attributes, 0));
    header.setClassIndex(attributes.length - 1);
    return header;
  }

  static Instance instance(InstancesHeader header, double... values) {
    Instance instance = new DenseInstance(1, values);
    instance.setDataset(header);
    return instance;
  }

  /** Three well-separated blobs, in runs of ten. */
  static List<Instance> blobs(int count, long seed) {
    Random random = new Random(seed);
    List<Instance> instances = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      int label = i / 10 % 3;
      double x = 8 * label + random.nextGaussian();
      instances.add(instance(HEADER, x, 8 * (label % 2) + random.nextGaussian(), label));
    }
    return instances;
  }

  @SuppressWarnings("unchecked")
  static ExampleStream<Example<Instance>> stream(String cli) throws Exception {
    Object stream = ClassOption.cliStringToObject(cli, ExampleStream.class, null);
    ((OptionHandler) stream).prepareForUse();
    return (ExampleStream<Example<Instance>>) stream;
  }

  static List<Instance> rows(String cli, int count) throws Exception {
    ExampleStream<Example<Instance>> stream = stream(cli);
    List<Instance> rows = new ArrayList<>();
    while (rows.size() < count) {
      rows.add(stream.nextInstance().getData());
    }
    return rows;
  }

  static Classifier create(String cli) throws Exception {
    Classifier learner = (Classifier) ClassOption.cliStringToObject(cli, Classifier.class, null);
    learner.prepareForUse();
    return learner;
  }

  static Classifier create(String cli, int seed) throws Exception {
    Classifier learner = create(cli);
    learner.setRandomSeed(seed);
    learner.resetLearning();
    return learner;
  }

  static Classifier trained(String cli) throws Exception {
    Classifier learner = create(cli);
    learner.setModelContext(HEADER);
    blobs(300, 1).forEach(learner::trainOnInstance);
    return learner;
  }

  static double measurement(Classifier learner, String name) {
    return Measurement.getMeasurementNamed(name, learner.getModelMeasurements()).getValue();
  }

  /** A member that always gives the same votes, and scribbles on what it learns. */
  public static final class Fixed extends AbstractClassifier {
    private static final long serialVersionUID = 1L;
    private final double[] votes;

    public Fixed() {
      this(1);
    }

    Fixed(double... votes) {
      this.votes = votes;
    }

    @Override
    public double[] getVotesForInstance(Instance instance) {
      return votes.clone();
    }

    @Override
    public void trainOnInstanceImpl(Instance instance) {
      instance.setValue(0, -99);
    }

    @Override
    public void resetLearningImpl() {}

    @Override
    protected Measurement[] getModelMeasurementsImpl() {
      return new Measurement[0];
    }

    @Override
    public void getModelDescription(StringBuilder out, int indent) {}

    @Override
    public boolean isRandomizable() {
      return false;
    }
  }
}
