package moa.classifiers.ossl.teaching;

import java.util.Map;

/** What lessons need of the base that they correct, whatever its method. */
public interface FrozenBase {
  /** Returns the base's activities that a label stands for. */
  String[] matches(String label);

  /**
   * Runs a copy of the base, without any lessons, over samples that come after a break.
   *
   * @param samples rows of six values, end to end
   * @return each of the base's activities' probability, for each of its windows in turn
   */
  double[] judge(double[] samples);

  /** Returns how many samples are in one of those windows. */
  int window();

  /** Returns how many there are from one to the next. */
  int step();

  /** Returns the standardiser, the background, and any of the person's unlabelled windows. */
  Map<String, double[]> reference();
}
