package moa.classifiers.ossl.online;

import com.yahoo.labs.samoa.instances.Instance;
import com.yahoo.labs.samoa.instances.SparseInstance;

/** Makes MOA's sparse instances safe to label. */
public final class SparseRows {
  private SparseRows() {}

  /**
   * Returns the instance if it stores its class, or else a copy that does.
   *
   * <p>A sparse row does not store the first class, which is 0. MOA ignores a new value for an
   * attribute that is not stored, and cannot read any attribute of a row that stores none.
   */
  public static Instance storingItsClass(Instance instance) {
    int count = instance.numValues();
    if (count == instance.numAttributes()) {
      return instance;
    }
    int target = instance.classIndex();
    int[] indices = new int[count + 1];
    double[] values = new double[count + 1];
    int before = 0;
    for (int i = 0; i < count; i++) {
      int index = instance.index(i);
      if (index == target) {
        return instance;
      }
      before += index < target ? 1 : 0;
      indices[index < target ? i : i + 1] = index;
      values[index < target ? i : i + 1] = instance.valueSparse(i);
    }
    indices[before] = target;
    Instance whole =
        new SparseInstance(instance.weight(), values, indices, instance.numAttributes());
    whole.setDataset(instance.dataset());
    return whole;
  }
}
