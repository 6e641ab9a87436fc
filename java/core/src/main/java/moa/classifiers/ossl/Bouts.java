package moa.classifiers.ossl;

import java.util.List;
import java.util.function.Consumer;
import moa.classifiers.ossl.ActivityRecognizer.Result;
import moa.classifiers.ossl.everyday.ActivityNames;

/** Joins a timeline's neighbouring spans of one activity, and hands over each bout as it ends. */
final class Bouts {
  private final Consumer<Result> receiver;
  private String activity;
  private double start;
  private double end;
  private double confidentSeconds;

  Bouts(Consumer<Result> receiver) {
    this.receiver = receiver;
  }

  /** Takes spans as {@link moa.classifiers.ossl.online.Timeline} gives them. */
  void add(double[] spans, List<String> activities) {
    for (int at = 0; at < spans.length; at += 4) {
      int index = (int) spans[at + 2];
      String name = index < activities.size() ? activities.get(index) : ActivityNames.NO_ANSWER;
      if (!name.equals(activity) || spans[at] != end) {
        finish();
        activity = name;
        start = spans[at];
      }
      end = spans[at + 1];
      confidentSeconds += spans[at + 3] * (end - spans[at]);
    }
  }

  void finish() {
    String ended = activity;
    double confidence = Math.min(confidentSeconds / (end - start), 1);
    activity = null;
    confidentSeconds = 0;
    if (ended != null) {
      receiver.accept(new Result(start, end, ended, confidence, false));
    }
  }
}
