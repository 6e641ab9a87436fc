package moa.classifiers.ossl;

import com.yahoo.labs.samoa.instances.Attribute;
import com.yahoo.labs.samoa.instances.Instances;
import com.yahoo.labs.samoa.instances.InstancesHeader;

/** Checks stream headers before they reach MOA's learners, one of which exits on a bad one. */
final class Headers {
  private Headers() {}

  /** Returns an instance's data set as a header. Some filters and learners attach a plain one. */
  static InstancesHeader of(Instances dataset) {
    return dataset instanceof InstancesHeader
        ? (InstancesHeader) dataset
        : new InstancesHeader(new Instances(dataset, 0));
  }

  static void requireNominalClass(InstancesHeader header) {
    if (header.getInstanceInformation() == null) {
      throw new IllegalArgumentException("The header is 'empty'. Pass the stream's header.");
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

  static void requireCompatible(Instances trained, Instances given) {
    requireEqual("the number of attributes", trained.numAttributes(), given.numAttributes());
    requireEqual("the class index", trained.classIndex(), given.classIndex());
    boolean generated = isGenerated(trained) && isGenerated(given);
    for (int i = 0; i < trained.numAttributes(); i++) {
      Attribute was = trained.attribute(i);
      Attribute now = given.attribute(i);
      boolean sameKind = was.isNominal() == now.isNominal();
      if (was != now && !(sameKind && (generated || agree(was, now)))) {
        throw changed("attribute " + (i + 1), was, now);
      }
    }
  }

  /** The names that MOA's generators give mean nothing, and a drift mixes them by position. */
  private static boolean isGenerated(Instances header) {
    return String.valueOf(header.getRelationName()).startsWith("generators.");
  }

  /**
   * One attribute may have more nominal values than the other, if the shared ones keep their
   * indices. MOA's ARFF reader appends values as it meets them, and a drift may add a class.
   */
  private static boolean agree(Attribute was, Attribute now) {
    if (!was.name().equals(now.name())) {
      return false;
    }
    int shared = Math.min(was.numValues(), now.numValues());
    return !was.isNominal()
        || was.getAttributeValues()
            .subList(0, shared)
            .equals(now.getAttributeValues().subList(0, shared));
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
