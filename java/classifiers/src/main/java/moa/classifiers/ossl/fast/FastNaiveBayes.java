package moa.classifiers.ossl.fast;

import com.yahoo.labs.samoa.instances.Instance;
import moa.classifiers.Classifier;
import moa.classifiers.bayes.NaiveBayes;
import moa.classifiers.core.attributeclassobservers.AttributeClassObserver;
import moa.core.DoubleVector;

/** MOA's naive Bayes, with its Gaussians' constants cached and a quick copy. */
public final class FastNaiveBayes extends NaiveBayes {
  private static final long serialVersionUID = 1L;
  private static final int DEFAULT_BINS = 10;

  private transient Densities densities;

  /** Creates an untrained classifier. */
  public FastNaiveBayes() {}

  @Override
  public void resetLearningImpl() {
    super.resetLearningImpl();
    densities = null;
  }

  @Override
  public void trainOnInstanceImpl(Instance instance) {
    requirePrepared();
    super.trainOnInstanceImpl(instance);
    if (densities != null) {
      densities.invalidate((int) instance.classValue());
    }
  }

  @Override
  public synchronized double[] getVotesForInstance(Instance instance) {
    if (densities == null) {
      requirePrepared();
      densities = new Densities(observedClassDistribution, attributeObservers);
    }
    double[] votes = densities.votes(instance);
    return votes == null ? super.getVotesForInstance(instance) : votes;
  }

  private void requirePrepared() {
    if (observedClassDistribution == null) {
      throw new IllegalStateException(
          "This FastNaiveBayes is not ready. Call prepareForUse() first.");
    }
  }

  @Override
  protected AttributeClassObserver newNumericClassObserver() {
    return new GaussianObserver(DEFAULT_BINS);
  }

  @Override
  public Classifier copy() {
    if (observedClassDistribution == null) {
      return super.copy();
    }
    FastNaiveBayes twin = new FastNaiveBayes();
    twin.prepareForUse();
    twin.modelContext = modelContext;
    twin.trainingWeightSeenByModel = trainingWeightSeenByModel;
    twin.observedClassDistribution = new DoubleVector(observedClassDistribution);
    twin.attributeObservers = GaussianObserver.twins(attributeObservers);
    return twin;
  }

  @Override
  public String getPurposeString() {
    return "Naive Bayes: the votes of bayes.NaiveBayes, sooner.";
  }
}
