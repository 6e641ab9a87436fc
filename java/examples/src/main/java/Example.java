import com.yahoo.labs.samoa.instances.Instance;
import moa.classifiers.Classifier;
import moa.classifiers.ossl.AdaptiveEnsemble;
import moa.classifiers.ossl.ConfidenceEnsemble;
import moa.streams.generators.RandomRBFGeneratorDrift;

/** Runs two ensembles on a simulated drifting stream, in which few instances have their label. */
public final class Example {
  private static final int LABELLED_START = 1000;
  private static final int TESTED = 10_000;
  private static final int ROWS_PER_LABEL = 100;

  private Example() {}

  public static void main(String[] args) {
    System.out.printf("ConfidenceEnsemble: %.1f%% right%n", accuracy(new ConfidenceEnsemble()));
    System.out.printf("AdaptiveEnsemble: %.1f%% right%n", accuracy(new AdaptiveEnsemble()));
  }

  private static double accuracy(Classifier learner) {
    RandomRBFGeneratorDrift stream = new RandomRBFGeneratorDrift();
    stream.getOptions().setViaCLIString("-s 0.0001 -c 5");
    stream.prepareForUse();
    learner.prepareForUse();
    for (int i = 0; i < LABELLED_START; i++) {
      learner.trainOnInstance(stream.nextInstance());
    }

    int right = 0;
    for (int i = 1; i <= TESTED; i++) {
      Instance instance = stream.nextInstance().getData();
      right += learner.correctlyClassifies(instance) ? 1 : 0;
      if (i % ROWS_PER_LABEL != 0) {
        instance.setMissing(instance.classIndex());
      }
      learner.trainOnInstance(instance); // A supervised learner skips it if its class is missing.
    }
    return 100.0 * right / TESTED;
  }
}
