package moa.classifiers.ossl.everyday;

import java.util.Map;

/**
 * Keeps a released name working.
 *
 * @deprecated Use {@link moa.classifiers.ossl.samples.LessonSamples}.
 */
@Deprecated
public final class LessonSamples extends moa.classifiers.ossl.samples.LessonSamples {
  public LessonSamples(Map<String, double[]> state) {
    super(state);
  }
}
