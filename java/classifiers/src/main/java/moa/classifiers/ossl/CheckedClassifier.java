package moa.classifiers.ossl;

import com.yahoo.labs.samoa.instances.Instance;
import com.yahoo.labs.samoa.instances.Instances;
import com.yahoo.labs.samoa.instances.InstancesHeader;
import java.util.stream.Stream;
import moa.capabilities.Capability;
import moa.capabilities.ImmutableCapabilities;
import moa.classifiers.AbstractClassifier;
import moa.classifiers.Classifier;
import moa.classifiers.MultiClassClassifier;
import moa.classifiers.ossl.online.SparseRows;
import moa.core.Measurement;
import moa.core.StringUtils;

/** What this package's classifiers share: header checks and the counts that they report. */
public abstract class CheckedClassifier extends AbstractClassifier implements MultiClassClassifier {
  private static final long serialVersionUID = 1L;

  private long seen;
  private long learned;
  private long labels;
  private long pseudoLabels;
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
    return votes(checked(instance));
  }

  @Override
  public void trainOnInstance(Instance given) {
    Instance instance = checked(given);
    boolean usable = instance.weight() > 0 && !instance.classIsMissing();
    if (usable) {
      double label = instance.classValue();
      if (label < 0 || label >= instance.numClasses()) {
        throw new IllegalArgumentException(
            "The class value '" + label + "' is not in '" + instance.classAttribute() + "'.");
      }
      super.trainOnInstance(instance);
      learned++;
      labels++;
    }
    seen++;
  }

  @Override
  public final void resetLearningImpl() {
    seen = 0;
    learned = 0;
    labels = 0;
    pseudoLabels = 0;
    abstentions = 0;
    reset();
    shareContext();
  }

  @Override
  public final void setModelContext(InstancesHeader header) {
    if (header == null) {
      return; // Some of MOA's filters have no header until their first instance, which brings it.
    }
    Headers.requireNominalClass(header);
    if (modelContext != null && trainingHasStarted()) {
      Headers.requireCompatible(modelContext, header);
      if (header.numClasses() < modelContext.numClasses()) {
        return; // During a gradual drift that adds a class, the old and new headers alternate.
      }
    }
    modelContext = header;
    shareContext();
  }

  /**
   * Checks an instance's header, and returns the instance as our classifiers expect it: it stores
   * its class, and its header has every class that is known so far.
   */
  final Instance checked(Instance instance) {
    if (!isPrepared()) {
      throw new IllegalStateException(
          "This " + getClass().getSimpleName() + " is not ready. Call prepareForUse() first.");
    }
    // MOA's meta-learners never set their members' context, so take it from the instance.
    Instances header = instance.dataset();
    if (header == null) {
      throw new IllegalArgumentException("The instance's header is 'null'. Call setDataset.");
    }
    if (header != modelContext) {
      setModelContext(Headers.of(header));
    }
    if (instance.numClasses() == modelContext.numClasses()) {
      return SparseRows.storingItsClass(instance);
    }
    Instance widened = instance.copy();
    widened.setDataset(modelContext);
    return SparseRows.storingItsClass(widened);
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
    labels = original.labels;
    pseudoLabels = original.pseudoLabels;
    abstentions = original.abstentions;
  }

  final void countUnlabelled(boolean wasLearned) {
    seen++;
    if (wasLearned) {
      learned++;
      pseudoLabels++;
    }
  }

  final double[] countIfAbstaining(double[] votes) {
    if (Votes.pick(votes) == Votes.NO_ANSWER) {
      abstentions++;
    }
    return votes;
  }

  /** Describes a wrapper: a heading, and then each classifier inside it. */
  final void describeAroundParts(StringBuilder out, int indent, String heading) {
    StringUtils.appendIndented(out, indent, heading);
    for (Classifier part : getSubClassifiers()) {
      StringUtils.appendNewline(out);
      part.getDescription(out, indent + 2);
    }
  }

  /** Returns what a subclass reports beside the counts. */
  Measurement[] ownMeasurements() {
    return new Measurement[0];
  }

  @Override
  protected Measurement[] getModelMeasurementsImpl() {
    // A model that was saved before the two kinds were counted apart knows only their sum.
    boolean known = labels + pseudoLabels == learned;
    Measurement[] counts = {
      new Measurement("windows seen", seen),
      new Measurement("windows learned", learned),
      new Measurement("abstentions", abstentions),
      new Measurement("labels learned", known ? labels : Double.NaN),
      new Measurement("pseudo-labels learned", known ? pseudoLabels : Double.NaN)
    };
    return Stream.of(counts, ownMeasurements()).flatMap(Stream::of).toArray(Measurement[]::new);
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
