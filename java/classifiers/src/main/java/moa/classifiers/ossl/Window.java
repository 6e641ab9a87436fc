package moa.classifiers.ossl;

import java.io.Serializable;
import java.util.Arrays;

/** One instance as {@link PersonalClassifier} keeps it: person, recording, gravity, features. */
final class Window implements Serializable {
  private static final long serialVersionUID = 1L;

  static final int PERSON = 0;
  static final int RECORDING = 1;
  static final int GRAVITY = 2;
  static final int MOMENTS = 3;
  static final int MIDDLE = 1;
  static final int FEATURES = GRAVITY + 3 * MOMENTS;

  final double[] values;

  Window(double[] values) {
    this.values = values;
  }

  double person() {
    return values[PERSON];
  }

  boolean continues(Window earlier) {
    return person() == earlier.person() && values[RECORDING] == earlier.values[RECORDING];
  }

  /** Returns gravity's direction at the start (0), middle (1) or end (2). */
  double[] gravity(int moment) {
    return Arrays.copyOfRange(values, GRAVITY + 3 * moment, GRAVITY + 3 * moment + 3);
  }

  double[] features() {
    return Arrays.copyOfRange(values, FEATURES, values.length);
  }
}
