package moa.classifiers.ossl;

import static moa.classifiers.ossl.everyday.MotionFeatures.CHANNELS;
import static moa.classifiers.ossl.everyday.MotionFeatures.WINDOW;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import moa.classifiers.ossl.everyday.EverydayLearner;
import moa.classifiers.ossl.everyday.Frame;
import moa.classifiers.ossl.everyday.LessonSamples;
import moa.classifiers.ossl.everyday.Lessons;
import moa.classifiers.ossl.everyday.MotionFeatures;
import moa.classifiers.ossl.online.Pipeline;
import moa.classifiers.ossl.recognizer.ModelFile;
import moa.classifiers.ossl.recognizer.Sensors;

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
 * <p>It gives the rows of {@code moa-ossl classify --adapt}, and shares its model files. It needs
 * no class of MOA's, and finds none by name. It is thread-safe: calls take turns. Bad input throws
 * an {@link IllegalArgumentException}, and changes nothing.
 */
public final class ActivityRecognizer {
  private static final String BUILT_IN = "/moa/classifiers/ossl/everyday.model";
  private static final double RATE = 50;
  private static final double STANDARD_GRAVITY = 9.80665;

  // Phones' sensors saturate at 16 to 32 g, and at 35 to 70 rad/s.
  private static final double MOST_G = 100;
  private static final double MOST_RAD_PER_S = 80;

  private static final int MOST_ACTIVITIES = 100;

  private final ModelFile file;
  private final EverydayLearner learner;
  private final int step;
  private final double[] window = new double[WINDOW * CHANNELS];
  private final List<Result> ready = new ArrayList<>();
  private List<String> activities;
  private Lessons lessons;
  private Sensors sensors;
  private boolean adapting = true;
  private int pending;
  private long recording;
  private long position;
  private long learned;

  /** One window's answer. */
  public static final class Result {
    private final long first;
    private final String activity;
    private final double confidence;
    private final boolean learned;

    private Result(long first, String activity, double confidence, boolean learned) {
      this.first = first;
      this.activity = activity;
      this.confidence = confidence;
      this.learned = learned;
    }

    /** Returns when the window starts, in seconds from the first sample. */
    public double start() {
      return first / RATE;
    }

    /** Returns when it ends, four seconds later. The activity is that of its middle. */
    public double end() {
      return (first + WINDOW) / RATE;
    }

    /** Returns one of {@link ActivityRecognizer#activities}. */
    public String activity() {
      return activity;
    }

    /** Returns that activity's probability. */
    public double confidence() {
      return confidence;
    }

    /** Returns whether the recogniser adapted to this window. */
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
    activities = file.activities();
    try {
      learner = EverydayLearner.of(file.state());
      lessons = file.hasLessons() ? new Lessons(activities.size(), file.state()) : null;
    } catch (IllegalArgumentException error) {
      throw ModelFile.damaged(error.getMessage());
    }
    if (learner.activities() != file.baseActivities()) {
      throw ModelFile.damaged("its networks have '" + learner.activities() + "' activities");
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
      return ModelFile.read(new BufferedInputStream(in));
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
    try (InputStream in = new BufferedInputStream(Files.newInputStream(required(path)))) {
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
    return Collections.unmodifiableList(activities);
  }

  /** Turns learning from unlabelled windows on, as it is at first, or off. */
  public synchronized void setAdapting(boolean adapting) {
    this.adapting = adapting;
  }

  /**
   * Takes samples at 50 Hz, in chunks of any size.
   *
   * @param samples rows of ax, ay, az and perhaps gx, gy, gz: in g with gravity and Android's sign,
   *     and in rad/s
   * @return the windows that they complete
   */
  public synchronized List<Result> push(double[][] samples) {
    check(samples);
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
   */
  public synchronized List<Result> pushAcceleration(long nanos, double x, double y, double z) {
    check(MOST_G * STANDARD_GRAVITY, "m/s2", x, y, z);
    sensors().add(false, nanos, x / STANDARD_GRAVITY, y / STANDARD_GRAVITY, z / STANDARD_GRAVITY);
    return takeReady();
  }

  /**
   * Takes a reading of {@code TYPE_GYROSCOPE}, if the phone has one, on the same clock.
   *
   * @param nanos the event's timestamp
   * @param x in rad/s, as are the other axes
   * @return the windows that it completes
   */
  public synchronized List<Result> pushRotation(long nanos, double x, double y, double z) {
    check(MOST_RAD_PER_S, "rad/s", x, y, z);
    sensors().add(true, nanos, x, y, z);
    return takeReady();
  }

  /**
   * Ends the sensors' readings. Any later ones come after a break, and may be on another clock.
   *
   * @return the windows that were waiting for a further reading
   */
  public synchronized List<Result> finish() {
    if (sensors != null) {
      sensors.finish();
      sensors = null;
    }
    skip(0);
    return takeReady();
  }

  /**
   * Adds a lesson. Samples that were taught before lose their earlier label.
   *
   * @param activity one of {@link #activities}, in any letter case, to correct it; or a new name
   * @param samples an unbroken stretch of it, of 4 s or more, in rows as {@link #push} takes them
   */
  public synchronized void teach(String activity, double[][] samples) {
    check(samples);
    String name = ownName(required(activity).trim());
    if (name.isEmpty() || name.chars().anyMatch(Character::isISOControl)) {
      throw new IllegalArgumentException("The activity '" + activity + "' needs a plain name.");
    }
    int label = activities.contains(name) ? activities.indexOf(name) : activities.size();
    if (samples.length < WINDOW || label >= MOST_ACTIVITIES) {
      throw new IllegalArgumentException(
          "A lesson of '"
              + samples.length
              + "' samples of '"
              + name
              + "' cannot be taught. Give 200 or more, and keep to 100 activities.");
    }
    double[][] stretch = {new double[samples.length * CHANNELS]};
    for (int row = 0; row < samples.length; row++) {
      System.arraycopy(samples[row], 0, stretch[0], row * CHANNELS, samples[row].length);
    }
    LessonSamples kept = new LessonSamples(file.state());
    kept.erase(stretch);
    kept.add(file.nextLesson(), label, learner.motionClass(label), stretch);
    Map<String, double[]> arrays = kept.export();
    arrays.put("claims", new double[0]); // What the earlier lessons made of the latest windows.
    file.putPerson(arrays);
    file.addLesson(name, samples.length / RATE);
    activities = file.activities();
    lessons = new Lessons(activities.size(), file.state());
  }

  /** Replaces a file, whole or not at all, with the model as it now is. */
  public synchronized void save(Path path) throws IOException {
    Path target = Files.exists(required(path)) ? path.toRealPath() : path.toAbsolutePath();
    Path partial = Files.createTempFile(target.getParent(), ".", ".part");
    try {
      try (FileOutputStream out = new FileOutputStream(partial.toFile())) {
        save(new BufferedOutputStream(out));
        out.getFD().sync();
      }
      Files.move(partial, target, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(partial);
    }
  }

  /** Writes the model as it now is to a stream, which is left open. */
  public synchronized void save(OutputStream out) throws IOException {
    required(out);
    file.putPerson(learner.exportPerson());
    if (lessons != null) {
      file.putPerson(lessons.exportSmoothing());
    }
    file.setPlace(recording, position, Arrays.copyOf(window, pending * CHANNELS), learned);
    learned = 0;
    file.write(out);
  }

  private void add(double[] row) {
    Arrays.fill(window, pending * CHANNELS, (pending + 1) * CHANNELS, 0);
    System.arraycopy(row, 0, window, pending * CHANNELS, row.length);
    if (++pending < WINDOW) {
      return;
    }
    double[] attributes = Frame.inContext(MotionFeatures.of(window, WINDOW), recording);
    Pipeline pipeline = new Pipeline(learner, lessons, attributes.length);
    double[] probabilities = pipeline.predict(attributes);
    int answer = Math.max(Votes.pick(probabilities), 0);
    boolean adapted = adapting && pipeline.learn(answer) != Votes.NO_ANSWER;
    ready.add(new Result(position, activities.get(answer), probabilities[answer], adapted));
    learned += adapted ? 1 : 0;
    position += step;
    pending -= step;
    System.arraycopy(window, step * CHANNELS, window, 0, pending * CHANNELS);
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
    return sensors;
  }

  private String ownName(String name) {
    return activities.stream()
        .filter(own -> plain(own).equals(plain(name)))
        .findFirst()
        .orElse(name);
  }

  /** Returns a name less its letter case and the marks between its words. */
  static String plain(String name) {
    return name.replaceAll("[\\s_-]+", "").toLowerCase(Locale.ROOT);
  }

  private static void check(double[][] samples) {
    for (int row = 0; row < required(samples).length; row++) {
      double[] values = samples[row];
      boolean sound = values != null && (values.length == 3 || values.length == CHANNELS);
      for (int c = 0; sound && c < values.length; c++) {
        sound = Math.abs(values[c]) <= (c < 3 ? MOST_G : MOST_RAD_PER_S);
      }
      if (!sound) {
        throw new IllegalArgumentException(
            "Row "
                + row
                + " is '"
                + Arrays.toString(values)
                + "'. Give 3 or 6 finite values, in g and rad/s, and mark a gap with pause().");
      }
    }
  }

  private static void check(double most, String unit, double x, double y, double z) {
    if (!(Math.abs(x) <= most && Math.abs(y) <= most && Math.abs(z) <= most)) {
      throw new IllegalArgumentException(
          "The reading '[" + x + ", " + y + ", " + z + "]' is not one in " + unit + ".");
    }
  }

  private static <T> T required(T value) {
    if (value == null) {
      throw new IllegalArgumentException("An argument is 'null'.");
    }
    return value;
  }
}
