package moa.classifiers.ossl.everyday;

import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;

/** The everyday activities, and which of a model's activities a person's label stands for. */
public final class ActivityNames {
  /** What a timeline calls the time for which a model has no answer. */
  public static final String NO_ANSWER = "(no answer)";

  // White space is spelled out, since Android's patterns lack the flag for Unicode classes.
  private static final Pattern SPACES = Pattern.compile("[\\s\\p{Z}\\x1c-\\x1f\\x85]+");
  private static final Pattern CONTROLS = Pattern.compile("\\p{Cc}");

  private static final List<String> DEFINED = new ArrayList<>();

  /** The everyday activities, in their bases' order. */
  public static final List<String> EVERYDAY = Collections.unmodifiableList(DEFINED);

  private static final Map<String, String[]> MEANINGS = new HashMap<>();
  private static final Map<String, Integer> MOTION_CLASSES = new HashMap<>();

  static {
    define("WALKING", 1, "walk", "walking on treadmill", "walking on inclined treadmill");
    define("WALKING_UPSTAIRS", 2, "upstairs", "stairs up");
    define("WALKING_DOWNSTAIRS", 2, "downstairs", "stairs down");
    define("RUNNING", 3, "run", "jogging", "jog");
    define("CYCLING", 4, "cycle", "bike", "biking", "cycling upright", "cycling recumbent");
    define("STANDING", Exemplars.AT_REST, "stand", "standing in lift");
    define(
        "SITTING_OR_LYING",
        Exemplars.AT_REST,
        "sitting,sit,lying,laying,lying on back,lying on right side".split(","));
    define("NOT_CARRIED", Exemplars.NEW_KIND);
    define("UNKNOWN", Exemplars.NEW_KIND);
    MEANINGS.put("stairs", new String[] {"WALKING_UPSTAIRS", "WALKING_DOWNSTAIRS"});
  }

  private ActivityNames() {}

  private static void define(String activity, int motionClass, String... synonyms) {
    DEFINED.add(activity);
    MOTION_CLASSES.put(activity, motionClass);
    MEANINGS.put(plain(activity), new String[] {activity});
    for (String synonym : synonyms) {
      MEANINGS.put(plain(synonym), new String[] {activity});
    }
  }

  /** Returns a label less its control characters and stray spaces, with its accents composed. */
  public static String tidy(String label) {
    String printable = CONTROLS.matcher(SPACES.matcher(label).replaceAll(" ")).replaceAll("");
    return Normalizer.normalize(printable, Normalizer.Form.NFC).replaceAll(" +", " ").trim();
  }

  /** Returns a name less its letter case and the marks between its words. */
  public static String plain(String name) {
    return caseless(SPACES.matcher(name).replaceAll("").replace("_", "").replace("-", ""));
  }

  /** Going by way of capitals makes a sharp s equal to a double s, as case folding does. */
  public static String caseless(String name) {
    return name.toUpperCase(Locale.ROOT).toLowerCase(Locale.ROOT);
  }

  /** Returns the class that has exactly this name, or else those that have it in plain form. */
  public static String[] matches(String name, String[] classes) {
    if (Arrays.asList(classes).contains(name)) {
      return new String[] {name};
    }
    String plain = plain(name);
    return Arrays.stream(classes).filter(c -> plain(c).equals(plain)).toArray(String[]::new);
  }

  /** Returns the everyday activities that a name stands for: none, one, or both ways on stairs. */
  public static String[] meaning(String name) {
    return MEANINGS.getOrDefault(plain(name), new String[0]).clone();
  }

  /** Returns the classes of an everyday base that a name stands for, synonyms included. */
  public static String[] everydayMatches(String name, String[] classes) {
    String[] same = matches(name, classes);
    return same.length > 0 ? same : meaning(name);
  }

  /** Returns the motion class of the activity with this name, as {@link Exemplars} takes it. */
  public static int motionClass(String name) {
    String[] meant = meaning(name);
    return meant.length > 0 ? MOTION_CLASSES.get(meant[0]) : Exemplars.NEW_KIND;
  }
}
