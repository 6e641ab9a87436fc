package moa.classifiers.ossl.fast;

import java.util.Arrays;
import moa.classifiers.core.attributeclassobservers.AttributeClassObserver;
import moa.classifiers.core.attributeclassobservers.GaussianNumericAttributeClassObserver;
import moa.core.AutoExpandVector;
import moa.core.DoubleVector;
import moa.core.GaussianEstimator;

/** MOA's observer of a numeric attribute, with its estimators in view. */
final class GaussianObserver extends GaussianNumericAttributeClassObserver {
  private static final long serialVersionUID = 1L;

  /** MOA's estimator, which can be copied without serialisation. */
  private static final class Estimator extends GaussianEstimator {
    private static final long serialVersionUID = 1L;

    Estimator twin() {
      Estimator twin = new Estimator();
      twin.weightSum = weightSum;
      twin.mean = mean;
      twin.varianceSum = varianceSum;
      return twin;
    }
  }

  GaussianObserver(int bins) {
    numBinsOption.setValue(bins);
  }

  /** Returns null for a class that has shown no value. */
  GaussianEstimator estimator(int label) {
    return attValDistPerClass.get(label);
  }

  @Override
  public void observeAttributeClass(double value, int label, double weight) {
    if (!Double.isNaN(value) && attValDistPerClass.get(label) == null) {
      attValDistPerClass.set(label, new Estimator());
      minValueObservedPerClass.setValue(label, value);
      maxValueObservedPerClass.setValue(label, value);
    }
    super.observeAttributeClass(value, label, weight);
  }

  /** As MOA's, which grows each side's array anew for every class. */
  @Override
  public double[][] getClassDistsResultingFromBinarySplit(double split) {
    double[] below = new double[attValDistPerClass.size()];
    double[] above = new double[below.length];
    int belowLength = 0;
    int aboveLength = 0;
    for (int c = 0; c < below.length; c++) {
      GaussianEstimator estimator = estimator(c);
      if (estimator == null) {
        continue;
      }
      if (split < minValueObservedPerClass.getValue(c)) {
        above[c] += estimator.getTotalWeightObserved();
        aboveLength = c + 1;
      } else if (split >= maxValueObservedPerClass.getValue(c)) {
        below[c] += estimator.getTotalWeightObserved();
        belowLength = c + 1;
      } else {
        double[] weights = estimator.estimatedWeight_LessThan_EqualTo_GreaterThan_Value(split);
        below[c] += weights[0] + weights[1];
        above[c] += weights[2];
        belowLength = c + 1;
        aboveLength = c + 1;
      }
    }
    return new double[][] {Arrays.copyOf(below, belowLength), Arrays.copyOf(above, aboveLength)};
  }

  /** Copies observers of any kind. */
  static AutoExpandVector<AttributeClassObserver> twins(
      AutoExpandVector<AttributeClassObserver> observers) {
    AutoExpandVector<AttributeClassObserver> twins = new AutoExpandVector<>();
    for (int i = 0; i < observers.size(); i++) {
      AttributeClassObserver observer = observers.get(i);
      if (observer instanceof GaussianObserver) {
        twins.set(i, ((GaussianObserver) observer).twin());
      } else {
        twins.set(i, observer == null ? null : (AttributeClassObserver) observer.copy());
      }
    }
    return twins;
  }

  private GaussianObserver twin() {
    GaussianObserver twin = new GaussianObserver(numBinsOption.getValue());
    twin.minValueObservedPerClass = new DoubleVector(minValueObservedPerClass);
    twin.maxValueObservedPerClass = new DoubleVector(maxValueObservedPerClass);
    for (int c = 0; c < attValDistPerClass.size(); c++) {
      Estimator estimator = (Estimator) attValDistPerClass.get(c);
      twin.attValDistPerClass.set(c, estimator == null ? null : estimator.twin());
    }
    return twin;
  }
}
