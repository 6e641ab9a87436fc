package moa.classifiers.ossl.everyday;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import moa.classifiers.ossl.adaptation.Example;
import moa.classifiers.ossl.adaptation.UnlabelledSample;

/** A bounded sample of a person's unlabelled windows, which hold their lessons in bounds. */
public final class OwnWindows implements Serializable {
  private static final long serialVersionUID = 1L;

  private static final int PER_ACTIVITY = 60;

  private final Standardiser standardiser;
  public final UnlabelledSample sample;

  /** Reads the standardiser and any windows, for a base with so many activities. */
  public OwnWindows(Map<String, double[]> state, int activities) {
    standardiser = new Standardiser(state, WindowMetric.SCORES);
    sample = new UnlabelledSample(PER_ACTIVITY, state, activities, WindowMetric.FEATURES);
  }

  /** Offers a window, given as its person, its recording and its motion features. */
  public void offer(double[] attributes, double[] votes) {
    double[] geometry = Arrays.copyOfRange(attributes, 2, Frame.LEADING.size());
    sample.offer(geometry, votes, () -> features(attributes));
  }

  public float[] features(double[] attributes) {
    return WindowMetric.features(new Frame(attributes, standardiser));
  }

  public List<Example> examples() {
    return sample.examples();
  }
}
