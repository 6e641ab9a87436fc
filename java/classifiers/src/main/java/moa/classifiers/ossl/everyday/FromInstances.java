package moa.classifiers.ossl.everyday;

import static moa.classifiers.ossl.everyday.Frame.LEADING;

import com.yahoo.labs.samoa.instances.Instance;
import com.yahoo.labs.samoa.instances.InstancesHeader;
import java.util.Arrays;

/** The methods of {@link Frame} that need MOA. In moa-ossl-core, an empty class has this name. */
public abstract class FromInstances {
  /** Serialisation calls this. */
  protected FromInstances() {}

  /** Returns how many features of the motion a header has after the leading attributes. */
  public static int motionFeatures(InstancesHeader header) {
    for (int i = 0; i < LEADING.length; i++) {
      if (i >= header.classIndex() || !header.attribute(i).name().equals(LEADING[i])) {
        throw new IllegalArgumentException(
            "Attribute " + (i + 1) + " must be '" + LEADING[i] + "' for the networks to read it.");
      }
    }
    return header.numAttributes() - 1 - LEADING.length;
  }

  /** Returns every attribute but the class. Each must be a finite number. */
  public static double[] valuesOf(Instance instance) {
    double[] all = instance.toDoubleArray();
    int target = instance.classIndex();
    double[] values = Arrays.copyOf(all, all.length - 1);
    System.arraycopy(all, target + 1, values, target, values.length - target);
    for (int i = 0; i < values.length; i++) {
      if (!Double.isFinite(values[i])) {
        throw new IllegalArgumentException(
            String.format(
                "'%s' is '%s', but must be a finite number.",
                instance.attribute(i < target ? i : i + 1).name(), values[i]));
      }
    }
    return values;
  }
}
