package moa.classifiers.ossl.recognizer;

import static moa.classifiers.ossl.samples.Sampling.CHANNELS;
import static moa.classifiers.ossl.samples.Sampling.WINDOW;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import moa.classifiers.ossl.Votes;
import moa.classifiers.ossl.arrays.StateArrays;
import moa.classifiers.ossl.everyday.ActivityNames;
import moa.classifiers.ossl.everyday.EverydayLearner;
import moa.classifiers.ossl.everyday.Frame;
import moa.classifiers.ossl.everyday.MotionFeatures;
import moa.classifiers.ossl.teaching.FrozenBase;

/** The base of a model file, with what it had learned of the person, as lessons need it. */
final class EverydayBase implements FrozenBase {
  private final String[] activities;
  private final int step;
  private final Map<String, double[]> state;
  private long recording;
  private EverydayLearner learner;

  EverydayBase(String[] activities, int step, Map<String, double[]> state, long recording) {
    this.activities = activities;
    this.step = step;
    this.state = state;
    this.recording = recording;
  }

  @Override
  public String[] matches(String label) {
    return ActivityNames.everydayMatches(label, activities);
  }

  @Override
  public double[] judge(double[] samples) {
    learner = learner == null ? EverydayLearner.of(state) : learner;
    recording++;
    List<double[]> rows = new ArrayList<>();
    for (int stop = WINDOW; stop <= samples.length / CHANNELS; stop += step) {
      double[] votes =
          learner.predict(Frame.inContext(MotionFeatures.of(samples, stop), recording));
      learner.learn(Votes.pick(votes));
      rows.add(votes);
    }
    return StateArrays.flatten(rows.toArray(new double[0][]));
  }

  @Override
  public int window() {
    return WINDOW;
  }

  @Override
  public int step() {
    return step;
  }

  @Override
  public Map<String, double[]> reference() {
    return state;
  }
}
