package moa.classifiers.ossl;

import static moa.classifiers.ossl.Fixtures.create;
import static moa.classifiers.ossl.Fixtures.stream;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.yahoo.labs.samoa.instances.Instance;
import java.util.Arrays;
import java.util.stream.Stream;
import moa.classifiers.Classifier;
import moa.core.Example;
import moa.core.Utils;
import moa.streams.ExampleStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** The rest of the contract: each classifier works on the streams that MOA's own learners do. */
class MoaStreamsTest {
  private static final int LABELLED = 200;
  private static final int ROWS = 500;

  private static final String[] STREAMS = {
    "generators.AgrawalGenerator",
    "generators.AssetNegotiationGenerator",
    "generators.HyperplaneGenerator -k 10 -t 0.001",
    "generators.LEDGeneratorDrift",
    "generators.MixedGenerator",
    "generators.RandomRBFGeneratorDrift -s 0.001 -c 5",
    "generators.RandomTreeGenerator",
    "generators.SEAGenerator",
    "generators.STAGGERGenerator",
    "generators.SineGenerator",
    "generators.WaveformGeneratorDrift",
    drift("RandomRBFGenerator -c 2", "RandomRBFGenerator -c 3 -r 2"),
    drift("RandomRBFGenerator -c 4", "RandomRBFGenerator -c 2 -r 2"),
    drift("SEAGenerator", "HyperplaneGenerator -a 3"),
    drift("STAGGERGenerator -f 1", "STAGGERGenerator -f 2"),
    "RecurrentConceptDriftStream -s generators.SEAGenerator -d (generators.SEAGenerator -f 3)"
        + " -p 100 -w 10 -x 100 -y 100",
    "ImbalancedStream -s generators.SEAGenerator",
    "IrrelevantFeatureAppenderStream -s generators.SEAGenerator -n 2 -c 2",
    filtered("AddNoiseFilter"),
    filtered("HashingTrickFilter -d 5"),
    filtered("NormalisationFilter"),
    filtered("ReplacingMissingValuesFilter"),
    filtered("StandardisationFilter")
  };

  private static String drift(String before, String after) {
    return String.format(
        "ConceptDriftStream -s (generators.%s) -d (generators.%s) -p 300 -w 100", before, after);
  }

  private static String filtered(String filter) {
    return "FilteredStream -s generators.RandomRBFGenerator -f (" + filter + ")";
  }

  static Stream<Arguments> learnersOnStreams() {
    Stream<String> subclassesOfMoas =
        Stream.of("ossl.fast.FastNaiveBayes", "ossl.fast.FastHoeffdingTree");
    return Stream.concat(ContractTest.learners().stream(), subclassesOfMoas)
        .flatMap(name -> Stream.of(STREAMS).map(stream -> Arguments.of(name, stream)));
  }

  @ParameterizedTest
  @MethodSource("learnersOnStreams")
  void learnsAboutAsWellAsNaiveBayes(String name, String stream) throws Exception {
    double ours;
    try {
      ours = accuracy(name, stream);
    } catch (IllegalArgumentException refusal) {
      // These two model a phone's features and a fixed list of activities, and must say so.
      assertTrue(name.matches("ossl.(Personal|Everyday)Classifier"), refusal.getMessage());
      assertTrue(refusal.getMessage().matches(".*(be numeric|be a finite number|Declare it).*"));
      return;
    }
    double naiveBayes = accuracy("bayes.NaiveBayes", stream);
    // The learners differ in kind, so this only catches one that learns nothing useful.
    assertTrue(ours > 0.5 * naiveBayes, ours + " against " + naiveBayes);
  }

  /** After the labelled start, every other instance has its label. */
  private static double accuracy(String name, String streamName) throws Exception {
    ExampleStream<Example<Instance>> stream = stream(streamName);
    Classifier learner = create(name);
    learner.setModelContext(stream.getHeader());
    int right = 0;
    for (int row = 0; row < ROWS; row++) {
      Instance instance = stream.nextInstance().getData();
      double[] votes = learner.getVotesForInstance(instance);
      if (learner instanceof CheckedClassifier) {
        assertFalse(Arrays.stream(votes).anyMatch(Double::isNaN));
      }
      if (row >= LABELLED && Utils.maxIndex(votes) == (int) instance.classValue()) {
        right++;
      }
      if (row >= LABELLED && row % 2 == 0) {
        instance.setMissing(instance.classIndex());
      }
      learner.trainOnInstance(instance);
    }
    return right / (double) (ROWS - LABELLED);
  }
}
