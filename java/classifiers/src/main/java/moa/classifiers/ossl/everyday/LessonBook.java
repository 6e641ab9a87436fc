package moa.classifiers.ossl.everyday;

import java.util.Map;
import moa.classifiers.ossl.Lesson;

/**
 * Keeps a released name working.
 *
 * @deprecated Use {@link moa.classifiers.ossl.teaching.LessonBook}.
 */
@Deprecated
public final class LessonBook extends moa.classifiers.ossl.teaching.LessonBook {
  public LessonBook(
      String[] activities,
      int own,
      FrozenBase base,
      Lesson[] lessons,
      Map<String, double[]> arrays) {
    super(activities, own, base, lessons, arrays);
  }
}
