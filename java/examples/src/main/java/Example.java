import com.yahoo.labs.samoa.instances.Instance;
import moa.classifiers.ossl.Outcome;
import moa.classifiers.ossl.SelfTraining;
import moa.streams.generators.RandomRBFGenerator;

/** Trains an ensemble on labelled instances, then lets it go on learning without labels. */
public final class Example {
  private Example() {}

  public static void main(String[] args) {
    RandomRBFGenerator stream = new RandomRBFGenerator();
    stream.prepareForUse();

    SelfTraining learner = new SelfTraining();
    learner.getOptions().setViaCLIString("-l ossl.ConfidenceEnsemble -g Majority -t 0.8");
    learner.prepareForUse();
    learner.setModelContext(stream.getHeader());

    for (int i = 0; i < 2000; i++) {
      learner.trainOnInstance(stream.nextInstance().getData());
    }

    int right = 0;
    int learned = 0;
    for (int i = 0; i < 1000; i++) {
      Instance instance = stream.nextInstance().getData();
      Outcome outcome = learner.adapt(instance); // the label is hidden from the learner
      right += outcome.prediction() == (int) instance.classValue() ? 1 : 0;
      learned += outcome.learned() ? 1 : 0;
    }
    System.out.println(
        "Of 1000 unlabelled instances: " + right + " right, " + learned + " learned");
  }
}
