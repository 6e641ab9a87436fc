package moa.classifiers.ossl.recognizer;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipOutputStream;
import moa.classifiers.ossl.Lesson;
import moa.classifiers.ossl.arrays.StateArrays;
import moa.classifiers.ossl.everyday.MotionFeatures;
import moa.classifiers.ossl.teaching.LessonBook;

/**
 * A model file of the everyday method, in format 3 or 4: a zip of one JSON document and arrays of
 * little-endian doubles. What the recogniser has no use for is kept, and written back.
 */
public final class ModelFile {
  private static final int FORMAT_VERSION = 4;
  private static final int OLDEST_VERSION = 3;
  private static final String DOCUMENT = "model.json";
  private static final String SUFFIX = ".f64";
  private static final String BASE = "learner/";
  private static final String PERSON = "learner/person/";
  private static final String PENDING = "stream/pending";
  private static final int MOST_DOCUMENT_BYTES = 1 << 22;
  private static final List<String> SETTINGS =
      Arrays.asList("window", "overlap", "examples", "seed");

  /** For each version of the motion features, the hash of its columns' names. */
  private static final List<String> COLUMNS = Arrays.asList("cab3ab30186e6744", "63cd61dfd1042ae9");

  private final Map<String, Object> document;
  private final Map<String, double[]> arrays = new LinkedHashMap<>();
  private final Saver saver;

  private ModelFile(byte[] bytes) {
    Map<String, byte[]> files;
    try {
      files = Archive.unpack(bytes);
      byte[] text = files.remove(DOCUMENT);
      if (text == null || text.length > MOST_DOCUMENT_BYTES) {
        throw new ZipException("'" + DOCUMENT + "' is missing or too large");
      }
      document = object(Json.parse(new String(text, UTF_8)));
    } catch (ZipException | IllegalArgumentException error) {
      throw damaged(error.getMessage());
    }
    files.forEach(this::putArray);
    saver = new Saver(bytes);
  }

  private void putArray(String name, byte[] bytes) {
    double[] values = new double[bytes.length / Double.BYTES];
    ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).asDoubleBuffer().get(values);
    if (!name.endsWith(SUFFIX) || bytes.length % Double.BYTES != 0) {
      throw damaged("'" + name + "' is not an array of numbers");
    }
    arrays.put(name.substring(0, name.length() - SUFFIX.length()), values);
  }

  /**
   * Reads a stream to its end, and leaves it open.
   *
   * @throws IllegalArgumentException if it is damaged, or is no such model
   */
  public static ModelFile read(InputStream in) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    byte[] block = new byte[1 << 16];
    for (int count = in.read(block); count >= 0; count = in.read(block)) {
      if (bytes.size() > Archive.MOST_BYTES) {
        throw damaged("it is over 128 MiB");
      }
      bytes.write(block, 0, count);
    }
    ModelFile file = new ModelFile(bytes.toByteArray());
    file.check();
    return file;
  }

  /** A zip that cannot be read may be a damaged or a newer model, so that counts too. */
  static boolean holdsAPerson(byte[] bytes) {
    try {
      ModelFile file = new ModelFile(bytes);
      long version = whole(file.document.get("format_version"));
      return version > FORMAT_VERSION
          || file.adaptedWindows().signum() != 0
          || (version < OLDEST_VERSION
              ? "taught".equals(file.document.get("method"))
              : file.hasLessons());
    } catch (IllegalArgumentException error) {
      return bytes.length > 1 && bytes[0] == 'P' && bytes[1] == 'K';
    }
  }

  /** Returns the error for a file whose content is wrong in some way. */
  public static IllegalArgumentException damaged(String reason) {
    return new IllegalArgumentException(
        "The file is damaged, or is not a moa-ossl model file (" + reason + "). Restore it.");
  }

  private void check() {
    if (!"moa-ossl model".equals(document.get("format"))) {
      throw damaged("its format is '" + document.get("format") + "'");
    }
    long version = whole(document.get("format_version"));
    if (version < OLDEST_VERSION || version > FORMAT_VERSION) {
      throw new IllegalArgumentException(
          "The model file is in format version '"
              + version
              + (version > FORMAT_VERSION
                  ? "', from a newer moa-ossl. Upgrade moa-ossl."
                  : "'. Convert it with: moa-ossl model OLD --save NEW"));
    }
    if (!"everyday".equals(document.get("method"))) {
      throw new IllegalArgumentException(
          "The model is of the '"
              + document.get("method")
              + "' method, which runs only in Python. Use a model of the everyday method.");
    }
    Map<String, Object> features = part("features");
    long index = whole(features.get("version")) - 1;
    if (!"motion".equals(features.get("name"))
        || index < 0
        || index >= COLUMNS.size()
        || !COLUMNS.get((int) index).equals(features.get("columns"))) {
      throw new IllegalArgumentException(
          "The model needs the feature set '" + features + "', which this release does not have.");
    }
    checkArrays();
    checkActivities();
    checkWindows();
    as(String.class, part("base").get("name"));
    whole(part("base").get("version"));
    part("provenance");
  }

  private void checkArrays() {
    if (!arrays.containsKey(PENDING)) {
      throw damaged("'" + PENDING + "' is missing");
    }
    arrays.forEach(
        (name, values) -> {
          if (!StateArrays.areFinite(values)) {
            throw damaged("'" + name + "' holds a number that is not finite");
          }
        });
  }

  private void checkActivities() {
    List<String> activities = activities();
    long own = whole(part("base").get("activities"));
    List<String> taught = lessons().stream().map(Lesson::activity).collect(Collectors.toList());
    if (own > activities.size()
        || activities.size() > LessonBook.MOST_ACTIVITIES
        || new HashSet<>(activities).size() < activities.size()
        || !activities.containsAll(taught)
        || !taught.containsAll(activities.subList((int) own, activities.size()))) {
      throw damaged("its activities '" + activities + "' are not its base's and its lessons'");
    }
    if (!taught.isEmpty()
        && !person().containsKey("lesson_clips")
        && !person().containsKey("exemplars")) {
      throw damaged("its lessons' samples are missing");
    }
  }

  private void checkWindows() {
    int pending = pending().length;
    if (!SETTINGS.containsAll(part("settings").keySet())
        || whole(setting("window", MotionFeatures.WINDOW)) != MotionFeatures.WINDOW
        || !(overlap() >= 0 && overlap() < 1)
        || whole(document.get("channels")) != MotionFeatures.CHANNELS
        || pending % MotionFeatures.CHANNELS != 0
        || pending >= MotionFeatures.WINDOW * MotionFeatures.CHANNELS) {
      throw damaged("its windows are not the everyday method's");
    }
    recording();
    position();
  }

  /** Writes a zip to a stream, and leaves that open. */
  public void write(OutputStream out) throws IOException {
    out.write(bytes());
    out.flush();
  }

  /** Replaces a file, as {@link Saver} describes. */
  public void write(Path path) throws IOException {
    saver.save(path, bytes());
  }

  /** Packs the model, but only if {@link #read} would take it. */
  private byte[] bytes() throws IOException {
    document.put("format_version", BigDecimal.valueOf(FORMAT_VERSION));
    byte[] text = Json.write(document, new StringBuilder()).toString().getBytes(UTF_8);
    long total = arrays.values().stream().mapToLong(values -> values.length).sum() * Double.BYTES;
    if (text.length > MOST_DOCUMENT_BYTES || total + text.length > Archive.MOST_BYTES) {
      throw new IllegalStateException("The model is too large to open again. Forget some lessons.");
    }
    check();
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    try (ZipOutputStream zip = new ZipOutputStream(out)) {
      zip.setLevel(1);
      zip.putNextEntry(new ZipEntry(DOCUMENT));
      zip.write(text);
      for (Map.Entry<String, double[]> array : arrays.entrySet()) {
        ByteBuffer bytes = ByteBuffer.allocate(Double.BYTES * array.getValue().length);
        bytes.order(ByteOrder.LITTLE_ENDIAN).asDoubleBuffer().put(array.getValue());
        zip.putNextEntry(new ZipEntry(array.getKey() + SUFFIX));
        zip.write(bytes.array());
      }
    }
    return out.toByteArray();
  }

  /** Returns the base's activities, and then the taught ones. */
  public List<String> activities() {
    List<String> names = new ArrayList<>();
    list(document.get("activities")).forEach(name -> names.add(as(String.class, name)));
    return names;
  }

  /** Returns how many of those are the base's. */
  public int baseActivities() {
    return (int) whole(part("base").get("activities"));
  }

  /** Returns how many features its version of the feature set has. */
  public int features() {
    boolean first = whole(part("features").get("version")) == 1;
    return first ? MotionFeatures.FIRST_VERSION : MotionFeatures.COUNT;
  }

  /** Returns the samples from one window to the next. */
  public int step() {
    return (int) Math.max(1, Math.rint(MotionFeatures.WINDOW * (1 - overlap())));
  }

  private double overlap() {
    return as(BigDecimal.class, setting("overlap", 0.7)).doubleValue();
  }

  private Object setting(String name, Number otherwise) {
    return part("settings").getOrDefault(name, new BigDecimal(otherwise.toString()));
  }

  /** Returns the arrays of the base and of the person, by their own names. */
  public Map<String, double[]> state() {
    Map<String, double[]> state = folder(BASE);
    state.putAll(person());
    return state;
  }

  private Map<String, double[]> person() {
    return folder(PERSON);
  }

  private Map<String, double[]> folder(String prefix) {
    Map<String, double[]> found = new LinkedHashMap<>();
    arrays.forEach(
        (name, values) -> {
          if (name.startsWith(prefix) && name.indexOf('/', prefix.length()) < 0) {
            found.put(name.substring(prefix.length()), values);
          }
        });
    return found;
  }

  /** Adds or replaces some of the person's arrays. */
  public void putPerson(Map<String, double[]> state) {
    state.forEach((name, values) -> arrays.put(PERSON + name, values));
  }

  /** Returns whether anything was taught. */
  public boolean hasLessons() {
    return !lessons().isEmpty();
  }

  /** Returns its lessons, with their samples. */
  public LessonBook book() {
    String[] activities = activities().toArray(new String[0]);
    String[] own = Arrays.copyOf(activities, baseActivities());
    return new LessonBook(
        activities,
        own.length,
        new EverydayBase(own, step(), state(), recording()),
        lessons().toArray(new Lesson[0]),
        person());
  }

  /** Replaces its lessons. */
  public void setBook(LessonBook book) {
    LessonBook.ARRAYS.forEach(name -> arrays.remove(PERSON + name));
    putPerson(book.arrays());
    document.put("activities", new ArrayList<>(book.activities()));
    part("person").put("lessons", new ArrayList<>());
    book.lessons().forEach(this::append);
  }

  /** Returns a number that no lesson has. */
  public int nextLesson() {
    return 1 + lessons().stream().mapToInt(Lesson::number).max().orElse(0);
  }

  /** Lists a lesson, and its activity if that is new. */
  public void addLesson(String activity, double seconds) {
    append(new Lesson(nextLesson(), activity, "ActivityRecognizer", seconds));
    if (!activities().contains(activity)) {
      list(document.get("activities")).add(activity);
    }
  }

  private void append(Lesson lesson) {
    Map<String, Object> entry = new LinkedHashMap<>();
    entry.put("number", BigDecimal.valueOf(lesson.number()));
    entry.put("activity", lesson.activity());
    entry.put("source", lesson.source());
    entry.put("seconds", BigDecimal.valueOf(lesson.seconds()));
    list(part("person").get("lessons")).add(entry);
  }

  /** Returns the samples that the next window starts with, end to end. */
  public double[] pending() {
    return arrays.get(PENDING);
  }

  /** Returns how many unbroken stretches the model has been streamed. */
  public long recording() {
    return whole(part("stream").get("recording"));
  }

  /** Returns the number of the first pending sample. */
  public long position() {
    return whole(part("stream").get("position"));
  }

  /** Notes how far a stream has come, and how many more windows it has learned. */
  public void setPlace(long recording, long position, double[] pending, long learned) {
    part("stream").put("recording", BigDecimal.valueOf(recording));
    part("stream").put("position", BigDecimal.valueOf(position));
    arrays.put(PENDING, pending);
    part("provenance").put("adapted_windows", adaptedWindows().add(BigDecimal.valueOf(learned)));
  }

  private BigDecimal adaptedWindows() {
    Object count = part("provenance").get("adapted_windows");
    return count instanceof BigDecimal ? (BigDecimal) count : BigDecimal.ZERO;
  }

  private List<Lesson> lessons() {
    List<Lesson> lessons = new ArrayList<>();
    for (Object entry : list(part("person").get("lessons"))) {
      Map<String, Object> fields = object(entry);
      if (whole(fields.get("number")) > Integer.MAX_VALUE) {
        throw damaged("a lesson has the number '" + fields.get("number") + "'");
      }
      lessons.add(
          new Lesson(
              (int) whole(fields.get("number")),
              as(String.class, fields.get("activity")),
              as(String.class, fields.get("source")),
              as(BigDecimal.class, fields.get("seconds")).doubleValue()));
    }
    return lessons;
  }

  private Map<String, Object> part(String name) {
    return object(document.get(name));
  }

  @SuppressWarnings("unchecked") // Json makes no other kind of map.
  private static Map<String, Object> object(Object value) {
    return as(Map.class, value);
  }

  @SuppressWarnings("unchecked")
  private static List<Object> list(Object value) {
    return as(List.class, value);
  }

  private static long whole(Object value) {
    BigDecimal number = as(BigDecimal.class, value);
    if (number.scale() != 0 || number.signum() < 0 || number.precision() > 15) {
      throw damaged("'" + value + "' is not a whole number");
    }
    return number.longValue();
  }

  private static <T> T as(Class<T> kind, Object value) {
    if (!kind.isInstance(value)) {
      throw damaged("its document has '" + value + "' in the wrong place");
    }
    return kind.cast(value);
  }
}
