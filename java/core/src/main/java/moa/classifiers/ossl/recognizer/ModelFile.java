package moa.classifiers.ossl.recognizer;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipInputStream;
import java.util.zip.ZipOutputStream;
import moa.classifiers.ossl.everyday.MotionFeatures;

/**
 * A model file of the everyday method, in format 3: a zip of one JSON document and arrays of
 * little-endian doubles. What the recogniser has no use for is kept, and written back.
 */
public final class ModelFile {
  private static final int FORMAT_VERSION = 3;
  private static final String DOCUMENT = "model.json";
  private static final String SUFFIX = ".f64";
  private static final String BASE = "learner/";
  private static final String PERSON = "learner/person/";
  private static final String PENDING = "stream/pending";
  private static final int MOST_BYTES = 1 << 27;

  /** For each version of the motion features, the hash of its columns' names. */
  private static final List<String> COLUMNS = Arrays.asList("cab3ab30186e6744", "63cd61dfd1042ae9");

  private final Map<String, Object> document;
  private final Map<String, double[]> arrays;

  private ModelFile(Map<String, Object> document, Map<String, double[]> arrays) {
    this.document = document;
    this.arrays = arrays;
  }

  /**
   * Reads a stream to its end, and leaves it open.
   *
   * @throws IllegalArgumentException if it is damaged, or is no such model
   */
  public static ModelFile read(InputStream in) throws IOException {
    ModelFile file;
    try {
      file = unzip(new ZipInputStream(in));
    } catch (ZipException | EOFException | IllegalArgumentException error) {
      throw damaged(error.getMessage());
    }
    file.check();
    return file;
  }

  /** Returns the error for a file whose content is wrong in some way. */
  public static IllegalArgumentException damaged(String reason) {
    return new IllegalArgumentException(
        "The file is damaged, or is not a moa-ossl model file (" + reason + "). Restore it.");
  }

  private static ModelFile unzip(ZipInputStream zip) throws IOException {
    Object document = null;
    Map<String, double[]> arrays = new LinkedHashMap<>();
    byte[] block = new byte[1 << 16];
    long total = 0;
    for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
      ByteArrayOutputStream bytes = new ByteArrayOutputStream();
      for (int count = zip.read(block); count >= 0; count = zip.read(block)) {
        if ((total += count) > MOST_BYTES) {
          throw new ZipException("it unpacks to over 128 MiB");
        }
        bytes.write(block, 0, count);
      }
      String name = entry.getName();
      if (name.equals(DOCUMENT)) {
        document = Json.parse(new String(bytes.toByteArray(), UTF_8));
        continue;
      }
      double[] values = new double[bytes.size() / Double.BYTES];
      ByteBuffer buffer = ByteBuffer.wrap(bytes.toByteArray()).order(ByteOrder.LITTLE_ENDIAN);
      buffer.asDoubleBuffer().get(values);
      if (!name.endsWith(SUFFIX)
          || bytes.size() % Double.BYTES != 0
          || !Arrays.stream(values).allMatch(Double::isFinite)) {
        throw new ZipException("'" + name + "' is not an array of finite numbers");
      }
      arrays.put(name.substring(0, name.length() - SUFFIX.length()), values);
    }
    if (document == null || !arrays.containsKey(PENDING)) {
      throw new ZipException("'" + (document == null ? DOCUMENT : PENDING) + "' is missing");
    }
    return new ModelFile(object(document), arrays);
  }

  private void check() {
    if (!"moa-ossl model".equals(document.get("format"))) {
      throw damaged("its format is '" + document.get("format") + "'");
    }
    long version = whole(document.get("format_version"));
    if (version != FORMAT_VERSION) {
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
    List<String> activities = activities();
    long own = whole(part("base").get("activities"));
    List<Object> taught = new ArrayList<>();
    lessons().forEach(lesson -> taught.add(object(lesson).get("activity")));
    int pending = pending().length;
    if (own > activities.size()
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
    if (whole(part("settings").get("window")) != MotionFeatures.WINDOW
        || whole(document.get("channels")) != MotionFeatures.CHANNELS
        || pending % MotionFeatures.CHANNELS != 0
        || pending >= MotionFeatures.WINDOW * MotionFeatures.CHANNELS
        || step() > MotionFeatures.WINDOW) {
      throw damaged("its windows are not the everyday method's");
    }
    part("provenance");
  }

  /** Writes a zip to a stream, and leaves that open. */
  public void write(OutputStream out) throws IOException {
    ZipOutputStream zip = new ZipOutputStream(out);
    zip.setLevel(1);
    zip.putNextEntry(new ZipEntry(DOCUMENT));
    zip.write(Json.write(document, new StringBuilder()).toString().getBytes(UTF_8));
    // The pending samples come last, so a file that is cut short always lacks them.
    arrays.put(PENDING, arrays.remove(PENDING));
    for (Map.Entry<String, double[]> array : arrays.entrySet()) {
      ByteBuffer bytes = ByteBuffer.allocate(Double.BYTES * array.getValue().length);
      bytes.order(ByteOrder.LITTLE_ENDIAN).asDoubleBuffer().put(array.getValue());
      zip.putNextEntry(new ZipEntry(array.getKey() + SUFFIX));
      zip.write(bytes.array());
    }
    zip.finish();
    zip.flush();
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

  /** Returns the samples from one window to the next. */
  public int step() {
    double overlap = as(BigDecimal.class, part("settings").get("overlap")).doubleValue();
    return (int) Math.max(1, Math.rint(MotionFeatures.WINDOW * (1 - overlap)));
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

  /** Returns a number that no lesson has. */
  public int nextLesson() {
    return 1
        + (int) lessons().stream().mapToLong(n -> whole(object(n).get("number"))).max().orElse(0);
  }

  /** Lists a lesson, and its activity if that is new. */
  public void addLesson(String activity, double seconds) {
    Map<String, Object> lesson = new LinkedHashMap<>();
    lesson.put("number", BigDecimal.valueOf(nextLesson()));
    lesson.put("activity", activity);
    lesson.put("source", "ActivityRecognizer");
    lesson.put("seconds", BigDecimal.valueOf(seconds));
    lessons().add(lesson);
    if (!activities().contains(activity)) {
      list(document.get("activities")).add(activity);
    }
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
    Object earlier = part("provenance").get("adapted_windows");
    BigDecimal before = earlier instanceof BigDecimal ? (BigDecimal) earlier : BigDecimal.ZERO;
    part("provenance").put("adapted_windows", before.add(BigDecimal.valueOf(learned)));
  }

  private List<Object> lessons() {
    return list(part("person").get("lessons"));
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
