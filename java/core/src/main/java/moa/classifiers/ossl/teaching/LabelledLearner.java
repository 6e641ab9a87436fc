package moa.classifiers.ossl.teaching;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntConsumer;
import moa.classifiers.ossl.adaptation.Adapter;
import moa.classifiers.ossl.adaptation.Correction;
import moa.classifiers.ossl.adaptation.Example;
import moa.classifiers.ossl.everyday.OwnWindows;
import moa.classifiers.ossl.everyday.WindowMetric;
import moa.classifiers.ossl.online.OnlineLearner;

/** Lets a learner of any method take single windows' labels as they come, as it would lessons. */
public class LabelledLearner implements OnlineLearner {
  private static final int MOST_LABELS = 300;

  private final OnlineLearner learner;
  private final int learnerWidth;
  private final int classes;
  private final OwnWindows windows;
  private final List<Example> background;
  private final Adapter adapter;
  private double[] latest;
  private double[] untaught;

  /**
   * Starts with no labels.
   *
   * @param learnerWidth as in {@link moa.classifiers.ossl.online.Pipeline}
   * @param reference the standardiser and the background
   */
  public LabelledLearner(
      OnlineLearner learner,
      int learnerWidth,
      String[] activities,
      Map<String, double[]> reference) {
    this.learner = learner;
    this.learnerWidth = learnerWidth;
    classes = activities.length;
    windows = new OwnWindows(reference, classes);
    background = LessonFit.background(reference, Arrays.asList(activities));
    adapter = new Adapter(WindowMetric.settings(), MOST_LABELS);
  }

  @Override
  public double[] predict(double[] attributes) {
    untaught = learner.predict(Arrays.copyOf(attributes, learnerWidth));
    latest = attributes;
    if (attributes.length > learnerWidth) {
      latest = Arrays.copyOfRange(attributes, learnerWidth - 2, attributes.length);
    }
    Correction correction =
        adapter.correction(classes, WindowMetric::new, windows::examples, background);
    return correction == null ? untaught : correction.apply(windows.features(latest), untaught);
  }

  @Override
  public int learn(int answer) {
    windows.sample.age(1);
    windows.offer(latest, untaught);
    return learner.learn(answer);
  }

  /** Returns what takes the label of the window that was just predicted, whenever it may come. */
  public IntConsumer awaitLabel(long start) {
    float[] features = windows.features(latest);
    double[] votes = untaught;
    return label -> adapter.add(new Example(features, votes, label, start));
  }
}
