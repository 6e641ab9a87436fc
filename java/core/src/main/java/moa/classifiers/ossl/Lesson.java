package moa.classifiers.ossl;

/** What a person labelled as one activity at one time. */
public final class Lesson {
  private final int number;
  private final String activity;
  private final String source;
  private final double seconds;

  /** Describes a lesson. {@link ActivityRecognizer#teach} is what adds one to a model. */
  public Lesson(int number, String activity, String source, double seconds) {
    this.number = number;
    this.activity = activity;
    this.source = source;
    this.seconds = seconds;
  }

  /** Returns a number that no other lesson of its model has. */
  public int number() {
    return number;
  }

  /** Returns the model's name for the activity. */
  public String activity() {
    return activity;
  }

  /** Returns the name of the recording, or of the program that taught it. */
  public String source() {
    return source;
  }

  /**
   * Returns how much was labelled. The model may keep less. It is 0 for a lesson from a model file
   * of format 2, which kept features and no samples.
   */
  public double seconds() {
    return seconds;
  }

  @Override
  public String toString() {
    return number + " (" + activity + ")";
  }
}
