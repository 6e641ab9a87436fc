package moa.classifiers.ossl.adaptation;

import java.io.Serializable;

/** Says how alike two examples are. */
public interface Metric extends Serializable {
  /** Returns a point. A label reaches those at a squared distance of about 1 from its own. */
  float[] embed(float[] features, float[] votes);

  /** Returns how firmly an unlabelled example keeps its votes, where a wrong label counts 1. */
  double anchorWeight(float[] features);
}
