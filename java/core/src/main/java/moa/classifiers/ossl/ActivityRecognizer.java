package moa.classifiers.ossl;

import static moa.classifiers.ossl.recognizer.Readings.required;
import static moa.classifiers.ossl.samples.Sampling.CHANNELS;
import static moa.classifiers.ossl.samples.Sampling.RATE;
import static moa.classifiers.ossl.samples.Sampling.WINDOW;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import moa.classifiers.ossl.everyday.EverydayLearner;
import moa.classifiers.ossl.everyday.Frame;
import moa.classifiers.ossl.everyday.MotionFeatures;
import moa.classifiers.ossl.everyday.Review;
import moa.classifiers.ossl.online.Pipeline;
import moa.classifiers.ossl.online.Smoothing;
import moa.classifiers.ossl.online.Timeline;
import moa.classifiers.ossl.recognizer.ModelFile;
import moa.classifiers.ossl.recognizer.Readings;
import moa.classifiers.ossl.recognizer.Sensors;
import moa.classifiers.ossl.samples.Excerpt;
import moa.classifiers.ossl.teaching.LessonBook;
import moa.classifiers.ossl.teaching.Lessons;

/**
 * Recognises everyday activities from a phone's raw samples, and adapts to its owner.
 *
 * <pre>{@code
 * ActivityRecognizer recognizer = ActivityRecognizer.builtIn();
 * for (ActivityRecognizer.Result result : recognizer.push(samples)) {
 *   System.out.println(result.end() + " s: " + result.activity());
 * }
 * }</pre>
 *
 * <p>It gives the rows and the timeline of {@code moa-ossl classify --adapt}, and shares its model
 * files. It needs no class of MOA's, and finds none by name. It is thread-safe: calls take turns.
 * Bad input throws an {@link IllegalArgumentException}, and changes nothing.
 */
public final class ActivityRecognizer {
  private static final String BUILT_IN = "/moa/classifiers/ossl/everyday.model";

  private final ModelFile file;
  private final EverydayLearner learner;
  private final int step;
  private final double[] window = new double[WINDOW * CHANNELS];
  private final List<Result> ready = new ArrayList<>();
  private final Smoothing smoothing;
  private LessonBook book;
  private Lessons lessons;
  private Sensors sensors;
  private Follower follower;
  private boolean expectingGyroscope = true;
  private boolean adapting = true;
  private int pending;
  private long recording;
  private long position;
  private long learned;

  /** The answer for one window, or for one bout of a timeline. */
  public static final class Result {
    private final double start;
    private final double end;
    private final String activity;
    private final double confidence;
    private final boolean learned;

    Result(double start, double end, String activity, double confidence, boolean learned) {
      this.start = start;
      this.end = end;
      this.activity = activity;
      this.confidence = confidence;
      this.learned = learned;
    }

    /** Returns when it starts, in seconds from the first sample. */
    public double start() {
      return start;
    }

    /** Returns when it ends. A window lasts four seconds, and has the activity of its middle. */
    public double end() {
      return end;
    }

    /** Returns one of {@link ActivityRecognizer#activities}. A bout may have "(no answer)". */
    public String activity() {
      return activity;
    }

    /** Returns that activity's probability. */
    public double confidence() {
      return confidence;
    }

    /** Returns whether the recogniser adapted to this window. For a bout it is false. */
    public boolean learned() {
      return learned;
    }

    @Override
    public String toString() {
      return String.format(
          Locale.ROOT, "%.2f to %.2f s: %s (%.2f)", start(), end(), activity, confidence);
    }
  }

  private ActivityRecognizer(ModelFile file, boolean resume) {
    this.file = file;
    step = file.step();
    try {
      learner = EverydayLearner.of(file.state());
      smoothing = new Smoothing(file.state());
      book = file.book();
      lessons = newLessons();
    } catch (IllegalArgumentException error) {
      throw ModelFile.damaged(error.getMessage());
    }
    if (learner.activities() != file.baseActivities() || learner.features() != file.features()) {
      throw ModelFile.damaged("its networks are for other activities or features");
    }
    recording = file.recording() + (resume ? 0 : 1);
    position = resume ? file.position() : 0;
    pending = resume ? file.pending().length / CHANNELS : 0;
    System.arraycopy(file.pending(), 0, window, 0, pending * CHANNELS);
  }

  /** Returns a recogniser with the base that is in this jar, which knows nobody yet. */
  public static ActivityRecognizer builtIn() {
    return new ActivityRecognizer(builtInFile(), false);
  }

  static ModelFile builtInFile() {
    try (InputStream in = ActivityRecognizer.class.getResourceAsStream(BUILT_IN)) {
      if (in == null) {
        throw new IllegalStateException("The resource " + BUILT_IN + " is missing. Keep it.");
      }
      return ModelFile.read(in);
    } catch (IOException error) {
      throw new UncheckedIOException(error);
    }
  }

  /**
   * Opens a model of the everyday method, whose next recording comes after a break.
   *
   * @param path of a file from {@link #save} or from Python
   * @throws IllegalArgumentException if it is damaged, or is no such model
   */
  public static ActivityRecognizer load(Path path) throws IOException {
    try (InputStream in = Files.newInputStream(required(path))) {
      return load(in, false);
    } catch (IllegalArgumentException error) {
      throw new IllegalArgumentException("'" + path + "': " + error.getMessage(), error);
    }
  }

  /**
   * Does the same from a stream, which is left open.
   *
   * @param resume whether to go on from the very sample at which the model was saved
   */
  public static ActivityRecognizer load(InputStream in, boolean resume) throws IOException {
    return new ActivityRecognizer(ModelFile.read(required(in)), resume);
  }

  /** Returns the base's activities, and then the taught ones. */
  public synchronized List<String> activities() {
    return book.activities();
  }

  /** Turns learning from unlabelled windows on, as it is at first, or off. */
  public synchronized void setAdapting(boolean adapting) {
    this.adapting = adapting;
  }

  /**
   * Says whether the phone has a gyroscope, as is assumed at first. Its readings may come in a
   * batch after the accelerometer's, so the first result waits up to 35 s for them unless this is
   * false.
   */
  public synchronized void setHasGyroscope(boolean present) {
    expectingGyroscope = present;
  }

  /**
   * Takes samples at 50 Hz, in chunks of any size.
   *
   * @param samples rows of ax, ay, az and perhaps gx, gy, gz: in g with gravity and Android's sign,
   *     and in rad/s
   * @return the windows that they complete
   */
  public synchronized List<Result> push(double[][] samples) {
    Readings.checkRows(samples);
    for (double[] row : samples) {
      add(row);
    }
    return takeReady();
  }

  /** Marks a gap of so many seconds between pushed samples. No window spans it. */
  public synchronized void pause(double seconds) {
    if (!(seconds >= 0 && seconds < 1e12)) {
      throw new IllegalArgumentException("A pause of '" + seconds + "' s cannot be used.");
    }
    skip((long) Math.rint(seconds * RATE));
  }

  /**
   * Takes a reading of Android's {@code TYPE_ACCELEROMETER}, at any rate from 10 Hz up.
   *
   * @param nanos the event's timestamp
   * @param x in m/s², with gravity, as are the other axes
   * @return the windows that it completes
   * @throws IllegalArgumentException also after 25 readings that have all come too slowly
   */
  public synchronized List<Result> pushAcceleration(long nanos, double x, double y, double z) {
    double g = Readings.STANDARD_GRAVITY;
    Readings.checkAcceleration(x, y, z);
    sensors().add(false, nanos, x / g, y / g, z / g);
    return takeReady();
  }

  /**
   * Takes a reading of {@code TYPE_GYROSCOPE}, if the phone has one, on the same clock.
   *
   * @param nanos the event's timestamp
   * @param x in rad/s, as are the other axes
   * @return the windows that it completes
   */
  public synchronized List<Result> pushGyroscope(long nanos, double x, double y, double z) {
    Readings.checkRotation(x, y, z);
    sensors().add(true, nanos, x, y, z);
    return takeReady();
  }

  /** Is another name for {@link #pushGyroscope}. It does not take Android's rotation vector. */
  public List<Result> pushRotation(long nanos, double x, double y, double z) {
    return pushGyroscope(nanos, x, y, z);
  }

  /**
   * Ends the recording, and any timeline that {@link #follow} began. Later readings come after a
   * break, and may be on another clock.
   *
   * @return the windows that were waiting for a further reading
   */
  public synchronized List<Result> finish() {
    if (sensors != null) {
      sensors.finish();
      sensors = null;
    }
    endTimeline();
    skip(0);
    return takeReady();
  }

  /**
   * Says what was done when in a whole recording. It is more accurate than {@link #push}, since it
   * also uses what came after each moment. The recogniser stays as it is.
   *
   * @param samples an unbroken recording, in rows as {@link #push} takes them
   * @return its bouts, which touch, in seconds from its first sample
   */
  public List<Result> timeline(double[][] samples) {
    ActivityRecognizer copy;
    synchronized (this) {
      copy = new ActivityRecognizer(updatedFile(), false);
    }
    List<Result> bouts = new ArrayList<>();
    copy.follow(bouts::add);
    copy.push(samples);
    copy.finish();
    return bouts;
  }

  /**
   * Makes a timeline of all that is pushed from now until {@link #finish}, however long that is and
   * whatever gaps it has. It holds 22 hours of windows, in about 60 MB.
   *
   * @param receiver is given each bout once it is settled, inside the call that settles it. Its
   *     times are on the clock of the windows' results.
   */
  public void follow(Consumer<Result> receiver) {
    follow(receiver, Review.HELD * step / RATE / 3600);
  }

  /**
   * Does the same in less memory, and with bouts that come sooner.
   *
   * @param hours how much is held, at under 3 MB an hour. A moment is judged with at least seven
   *     eighths of that in view after it. Under 2, time that is not carried can be found late.
   */
  public synchronized void follow(Consumer<Result> receiver, double hours) {
    if (!(hours > 0 && hours <= 1000)) {
      throw new IllegalArgumentException("'" + hours + "' hours cannot be held. Give up to 1000.");
    }
    required(receiver);
    endTimeline();
    follower = new Follower(new Bouts(receiver), (int) Math.round(hours * 3600 * RATE / step));
  }

  /**
   * Adds a lesson. Samples that were taught before lose their earlier label, and an activity that
   * is left with no lesson goes. A lesson is safest after the recogniser has adapted to the person
   * for a while, since their other windows show what it must leave alone.
   *
   * @param activity one of {@link #activities} or a synonym, such as "sitting", to correct it; or a
   *     new name
   * @param samples an unbroken stretch of it, of 4 s or more, in rows as {@link #push} takes them
   */
  public synchronized void teach(String activity, double[][] samples) {
    Readings.checkRows(samples);
    double[] flat = new double[samples.length * CHANNELS];
    for (int row = 0; row < samples.length; row++) {
      System.arraycopy(samples[row], 0, flat, row * CHANNELS, samples[row].length);
    }
    String[] label = {required(activity)};
    Excerpt[] whole = {new Excerpt(flat, -1, label, new int[] {0}, new int[] {samples.length})};
    use(updatedFile().book().teach("ActivityRecognizer", whole));
  }

  /** Returns the lessons, oldest first. */
  public synchronized List<Lesson> lessons() {
    return book.lessons();
  }

  /**
   * Removes all the lessons of an activity, and the activity too unless it is the base's.
   *
   * @param activity named as for {@link #teach}
   * @throws IllegalArgumentException if it has no lesson
   */
  public synchronized void forget(String activity) {
    use(updatedFile().book().forget(required(activity)));
  }

  /** Removes the lesson with this {@link Lesson#number}. */
  public synchronized void forget(int number) {
    use(updatedFile().book().forget(number));
  }

  /**
   * Replaces a file, whole or not at all, with the model as it now is. If the file holds lessons or
   * adaptation that this recogniser did not load or save, it is first kept as {@code
   * NAME.replaced-1.model}, with a warning on standard error.
   */
  public synchronized void save(Path path) throws IOException {
    updatedFile().write(required(path));
  }

  /** Writes the model as it now is to a stream, which is left open. */
  public synchronized void save(OutputStream out) throws IOException {
    updatedFile().write(required(out));
  }

  private ModelFile updatedFile() {
    file.putPerson(learner.exportPerson());
    if (lessons != null) {
      file.putPerson(lessons.exportSmoothing());
    }
    file.setPlace(recording, position, Arrays.copyOf(window, pending * CHANNELS), learned);
    learned = 0;
    return file;
  }

  /** A timeline's states are the activities, so it is settled up to here before they change. */
  private void use(LessonBook changed) {
    Follower earlier = follower;
    if (earlier != null) {
      earlier.settle();
    }
    file.setBook(changed);
    book = changed;
    lessons = newLessons();
    follower = earlier == null ? null : new Follower(earlier.bouts, earlier.held);
  }

  private Lessons newLessons() {
    return book.lessons().isEmpty() ? null : new Lessons(book.activities().size(), file.state());
  }

  private void endTimeline() {
    Follower ended = follower;
    follower = null;
    if (ended != null) {
      ended.settle();
      ended.bouts.finish();
    }
  }

  /** A timeline that is being made, with the lessons as they were when it began. */
  private final class Follower {
    final Bouts bouts;
    final int held;
    private final Timeline timeline;

    Follower(Bouts bouts, int held) {
      this.bouts = bouts;
      this.held = held;
      Review review = learner.startReview(held);
      timeline =
          new Timeline(smoothing, review, lessons, book.activities().size(), WINDOW, step, 0);
    }

    /** Notes the latest sample, and the probabilities of the window if it completed one. */
    void add(double[] row, double[] probabilities) {
      long stop = position + pending;
      timeline.scan(stop - 1, row, row.length);
      long[] starts = probabilities.length == 0 ? new long[0] : new long[] {position};
      bouts.add(timeline.add(recording, stop - 1, stop, starts, probabilities), book.activities());
    }

    void settle() {
      double[] rest = timeline.finish();
      learner.endReview();
      if (lessons != null) {
        lessons.endReview();
      }
      bouts.add(rest, book.activities());
    }
  }

  private void add(double[] row) {
    Arrays.fill(window, pending * CHANNELS, (pending + 1) * CHANNELS, 0);
    System.arraycopy(row, 0, window, pending * CHANNELS, row.length);
    double[] probabilities = ++pending < WINDOW ? new double[0] : classify();
    try {
      if (follower != null) {
        follower.add(row, probabilities);
      }
    } finally { // The receiver of the bouts may throw.
      if (pending == WINDOW) {
        position += step;
        pending -= step;
        System.arraycopy(window, step * CHANNELS, window, 0, pending * CHANNELS);
      }
    }
  }

  private double[] classify() {
    double[] attributes = Frame.inContext(MotionFeatures.of(window, WINDOW), recording);
    Pipeline pipeline = new Pipeline(learner, lessons, attributes.length);
    double[] probabilities = pipeline.predict(attributes);
    int answer = Math.max(Votes.pick(probabilities), 0);
    boolean adapted = adapting && pipeline.learn(answer) != Votes.NO_ANSWER;
    String activity = book.activities().get(answer);
    double end = (position + WINDOW) / RATE;
    ready.add(new Result(position / RATE, end, activity, probabilities[answer], adapted));
    learned += adapted ? 1 : 0;
    return probabilities;
  }

  private void skip(long samples) {
    position += pending + samples;
    pending = 0;
    recording++;
  }

  private List<Result> takeReady() {
    List<Result> results = ready.isEmpty() ? Collections.emptyList() : new ArrayList<>(ready);
    ready.clear();
    return results;
  }

  private Sensors sensors() {
    if (sensors == null) {
      sensors =
          new Sensors(
              new Sensors.Sink() {
                @Override
                public void sample(double[] row) {
                  add(row);
                }

                @Override
                public void gap(long samples) {
                  skip(samples);
                }
              });
    }
    sensors.expectGyroscope(expectingGyroscope);
    return sensors;
  }
}
