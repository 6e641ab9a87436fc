package moa.classifiers.ossl;

import com.yahoo.labs.samoa.instances.Instance;
import com.yahoo.labs.samoa.instances.InstancesHeader;
import moa.capabilities.Capability;
import moa.capabilities.ImmutableCapabilities;
import moa.classifiers.AbstractClassifier;
import moa.classifiers.Classifier;
import moa.classifiers.MultiClassClassifier;
import moa.classifiers.ossl.online.SparseRows;
import moa.core.Measurement;

/** What this package's classifiers share: header checks and the counts that they report. */
public abstract class CheckedClassifier extends AbstractClassifier implements MultiClassClassifier {
  private static final long serialVersionUID = 1L;

  private long seen;
  private long learned;
  private long abstentions;

  CheckedClassifier() {}

  /** Returns the votes for an instance whose header has been checked. */
  abstract double[] votes(Instance instance);

  /** Forgets all training and reads the options again. */
  abstract void reset();

  /** Returns whether {@link #reset} has run, or a constructor has done its work. */
  boolean isPrepared() {
    return true;
  }

  /** Voting fills caches, so threads that only predict take turns. */
  @Override
  public final synchronized double[] getVotesForInstance(Instance instance) {
    check(instance);
    return votes(SparseRows.storingItsClass(instance));
  }

  @Override
  public void trainOnInstance(Instance given) {
    check(given);
    Instance instance = SparseRows.storingItsClass(given);
    boolean usable = instance.weight() > 0 && !instance.classIsMissing();
    if (usable) {
      double label = instance.classValue();
      if (label < 0 || label >= instance.numClasses()) {
        throw new IllegalArgumentException(
            "The class value '" + label + "' is not in '" + instance.classAttribute() + "'.");
      }
      super.trainOnInstance(instance);
    }
    countOffer(usable);
  }

  @Override
  public final void resetLearningImpl() {
    seen = 0;
    learned = 0;
    abstentions = 0;
    reset();
    shareContext();
  }

  @Override
  public final void setModelContext(InstancesHeader header) {
    Headers.requireNominalClass(header);
    if (modelContext != null && trainingHasStarted()) {
      Headers.requireSame(modelContext, header);
    }
    modelContext = header;
    shareContext();
  }

  /** MOA's meta-learners never set their members' context, so take it from the instance. */
  final void check(Instance instance) {
    if (!isPrepared()) {
      throw new IllegalStateException(
          "This " + getClass().getSimpleName() + " is not ready. Call prepareForUse() first.");
    }
    if (instance.dataset() != modelContext || modelContext == null) {
      setModelContext((InstancesHeader) instance.dataset());
    }
  }

  private void shareContext() {
    Classifier[] parts = getSubClassifiers();
    if (parts == null || modelContext == null) {
      return;
    }
    for (Classifier part : parts) {
      // MOA's kNN forgets its instances when given a context.
      if (!part.trainingHasStarted() || part instanceof CheckedClassifier) {
        part.setModelContext(modelContext);
      }
    }
  }

  /** For a copy that is made without serialisation. */
  final void takeCountsOf(CheckedClassifier original) {
    modelContext = original.modelContext;
    trainingWeightSeenByModel = original.trainingWeightSeenByModel;
    seen = original.seen;
    learned = original.learned;
    abstentions = original.abstentions;
  }

  final void countOffer(boolean wasLearned) {
    seen++;
    if (wasLearned) {
      learned++;
    }
  }

  final double[] countIfAbstaining(double[] votes) {
    if (Votes.pick(votes) == Votes.NO_ANSWER) {
      abstentions++;
    }
    return votes;
  }

  @Override
  protected Measurement[] getModelMeasurementsImpl() {
    return new Measurement[] {
      new Measurement("windows seen", seen),
      new Measurement("windows learned", learned),
      new Measurement("abstentions", abstentions)
    };
  }

  @Override
  public boolean isRandomizable() {
    return false;
  }

  @Override
  public ImmutableCapabilities defineImmutableCapabilities() {
    return new ImmutableCapabilities(Capability.VIEW_STANDARD, Capability.VIEW_LITE);
  }
}
