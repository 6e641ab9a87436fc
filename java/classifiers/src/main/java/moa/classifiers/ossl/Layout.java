package moa.classifiers.ossl;

import com.yahoo.labs.samoa.instances.Attribute;
import com.yahoo.labs.samoa.instances.Instance;
import com.yahoo.labs.samoa.instances.InstancesHeader;
import java.io.Serializable;

/** Which attribute goes where in a {@link Window}. */
final class Layout implements Serializable {
  private static final long serialVersionUID = 1L;

  final int activities;
  final int features;
  private final int[] places;
  private int gravityAttributes;

  Layout(InstancesHeader header) {
    activities = header.numClasses();
    places = new int[header.numAttributes()];
    int count = 0;
    for (int i = 0; i < places.length; i++) {
      Attribute attribute = header.attribute(i);
      boolean inGravity = gravityAttributes > 0 && gravityAttributes < 3 * Window.MOMENTS;
      if (i == header.classIndex()) {
        places[i] = -1;
      } else if (attribute.name().equals("person")) {
        places[i] = Window.PERSON;
      } else if (attribute.name().equals("recording")) {
        places[i] = Window.RECORDING;
      } else if (attribute.isNominal()) {
        throw new IllegalArgumentException(
            "Features must be numeric, but one is '" + attribute + "'. Remove it.");
      } else if (inGravity || attribute.name().equals("up_start_x")) {
        places[i] = Window.GRAVITY + gravityAttributes++;
      } else {
        places[i] = Window.FEATURES + count++;
      }
    }
    if (count == 0) {
      throw new IllegalArgumentException("The header has '0' features. Add a numeric attribute.");
    }
    features = count;
  }

  int states() {
    return activities * States.PER_ACTIVITY;
  }

  boolean hasGravity() {
    return gravityAttributes > 0;
  }

  int label(Instance instance) {
    if (instance.classValue() >= activities) {
      throw new IllegalArgumentException(
          "The class value '" + instance.classValue() + "' was not in the header. Declare it.");
    }
    return (int) instance.classValue();
  }

  Window read(Instance instance) {
    double[] values = new double[Window.FEATURES + features];
    for (int i = 0; i < places.length; i++) {
      if (places[i] >= 0) {
        values[places[i]] = instance.value(i);
        if (!Double.isFinite(values[places[i]])) {
          throw new IllegalArgumentException(
              String.format(
                  "'%s' is '%s', but must be a finite number.",
                  instance.attribute(i).name(), instance.value(i)));
        }
      }
    }
    return new Window(values);
  }
}
