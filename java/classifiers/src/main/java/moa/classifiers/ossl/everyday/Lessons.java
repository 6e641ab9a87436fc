package moa.classifiers.ossl.everyday;

import java.util.Map;
import moa.classifiers.ossl.adaptation.Correction;

/**
 * Keeps a released name working.
 *
 * @deprecated Use {@link moa.classifiers.ossl.teaching.Lessons}.
 */
@Deprecated
public final class Lessons extends moa.classifiers.ossl.teaching.Lessons {
  public Lessons(int classes, Map<String, double[]> state, int width) {
    super(classes, state, width);
  }

  public Lessons(int classes, Map<String, double[]> state) {
    super(classes, state);
  }

  public Lessons(Standardiser standardiser, Exemplars exemplars) {
    super(standardiser, exemplars);
  }

  @Override
  public Lessons with(Correction first) {
    super.with(first);
    return this;
  }
}
