package moa.classifiers.ossl.everyday;

import java.util.Map;
import moa.classifiers.ossl.online.OnlineLearner;

/**
 * Keeps a released name working.
 *
 * @deprecated Use {@link moa.classifiers.ossl.teaching.LabelledLearner}.
 */
@Deprecated
public final class LabelledLearner extends moa.classifiers.ossl.teaching.LabelledLearner {
  public LabelledLearner(
      OnlineLearner learner,
      int learnerWidth,
      String[] activities,
      Map<String, double[]> reference) {
    super(learner, learnerWidth, activities, reference);
  }
}
