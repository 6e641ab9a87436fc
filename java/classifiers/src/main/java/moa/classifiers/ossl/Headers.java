package moa.classifiers.ossl;

import com.yahoo.labs.samoa.instances.Attribute;
import com.yahoo.labs.samoa.instances.Instances;
import com.yahoo.labs.samoa.instances.InstancesHeader;

/** Checks stream headers before they reach MOA's learners, one of which exits on a bad one. */
final class Headers {
  private Headers() {}

  static void requireNominalClass(InstancesHeader header) {
    if (header == null || header.getInstanceInformation() == null) {
      throw new IllegalArgumentException(
          "The header is '" + (header == null ? "null" : "empty") + "'. Pass the stream's header.");
    }
    if (header.classIndex() < 0 || header.classIndex() >= header.numAttributes()) {
      throw new IllegalArgumentException(
          "The class index '" + header.classIndex() + "' names no attribute. Call setClassIndex.");
    }
    Attribute target = header.classAttribute();
    if (!target.isNominal() || target.numValues() == 0) {
      throw new IllegalArgumentException(
          "The class must be nominal with at least one value, but is '" + target + "'.");
    }
  }

  static void requireSame(Instances trained, Instances given) {
    requireEqual("the number of attributes", trained.numAttributes(), given.numAttributes());
    requireEqual("the class index", trained.classIndex(), given.classIndex());
    for (int i = 0; i < trained.numAttributes(); i++) {
      Attribute was = trained.attribute(i);
      Attribute now = given.attribute(i);
      if (was != now && !continues(was, now)) {
        throw changed("attribute " + (i + 1), was, now);
      }
    }
  }

  /** MOA's ARFF reader appends nominal values as it meets them, which keeps the old indices. */
  private static boolean continues(Attribute was, Attribute now) {
    if (!was.name().equals(now.name()) || was.isNominal() != now.isNominal()) {
      return false;
    }
    return !was.isNominal()
        || now.numValues() >= was.numValues()
            && now.getAttributeValues()
                .subList(0, was.numValues())
                .equals(was.getAttributeValues());
  }

  private static void requireEqual(String what, int was, int now) {
    if (was != now) {
      throw changed(what, was, now);
    }
  }

  private static IllegalArgumentException changed(String what, Object was, Object now) {
    return new IllegalArgumentException(
        String.format(
            "The header changed after training began: %s was '%s' and is now '%s'. Call"
                + " resetLearning first.",
            what, was, now));
  }
}
