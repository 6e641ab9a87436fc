package moa.classifiers.ossl.everyday;

import static moa.classifiers.ossl.everyday.MotionFeatures.CHANNELS;
import static moa.classifiers.ossl.everyday.MotionFeatures.RATE;
import static moa.classifiers.ossl.everyday.MotionFeatures.WINDOW;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import moa.classifiers.ossl.Lesson;

/**
 * A person's lessons, beside a base of any method: every rule for teaching, naming and forgetting.
 *
 * <p>A book never changes. Each operation returns another, or throws an {@link
 * IllegalArgumentException} whose message can be shown to the person.
 */
public final class LessonBook {
  /** The most activities that a model may have, its base's included. */
  public static final int MOST_ACTIVITIES = 100;

  /** The names of the person's arrays that are the lessons', and not the adaptation's. */
  public static final List<String> ARRAYS =
      Collections.unmodifiableList(
          Arrays.asList(
              ("lesson_clips lesson_samples lesson_starts exemplars claims taught_recording"
                      + " feature_mean feature_scale background")
                  .split(" ")));

  private static final int EXEMPLAR_WIDTH =
      Exemplars.Point.HEAD + MotionFeatures.FIRST_VERSION - MotionFeatures.GEOMETRY;

  private final List<String> base;
  private final Function<String, String[]> baseMatches;
  private final List<String> activities;
  private final List<Lesson> lessons;
  private final LessonSamples samples;

  /** The lessons of a file of format 2: rows of standard scores, each beginning with its class. */
  private final double[][] exemplars;

  /**
   * Reads a model's lessons.
   *
   * @param activities the base's, and then the taught ones
   * @param own how many of those are the base's
   * @param baseMatches from a label to the base's activities that it stands for
   * @param arrays as {@link #arrays} gives them
   */
  public LessonBook(
      String[] activities,
      int own,
      Function<String, String[]> baseMatches,
      Lesson[] lessons,
      Map<String, double[]> arrays) {
    this(
        Arrays.asList(activities).subList(0, own),
        baseMatches,
        Arrays.asList(activities),
        Arrays.asList(lessons),
        new LessonSamples(arrays),
        StateArrays.rows(arrays, "exemplars", EXEMPLAR_WIDTH));
    Map<Integer, Integer> labels = new HashMap<>();
    this.lessons.forEach(one -> labels.put(one.number(), this.activities.indexOf(one.activity())));
    if (labels.size() < lessons.length || !samples.haveLabels(labels)) {
      throw new IllegalArgumentException("The lessons' samples are not those of its lessons.");
    }
  }

  private LessonBook(
      List<String> base,
      Function<String, String[]> baseMatches,
      List<String> activities,
      List<Lesson> lessons,
      LessonSamples samples,
      double[][] exemplars) {
    this.base = base;
    this.baseMatches = baseMatches;
    this.activities = Collections.unmodifiableList(activities);
    this.lessons = Collections.unmodifiableList(lessons);
    this.samples = samples;
    this.exemplars = exemplars;
  }

  /** Returns the base's activities, and then the taught ones. */
  public List<String> activities() {
    return activities;
  }

  /** Returns the lessons, oldest first. */
  public List<Lesson> lessons() {
    return lessons;
  }

  /** Returns the arrays that a model file keeps of them. */
  public Map<String, double[]> arrays() {
    Map<String, double[]> arrays = samples.export();
    arrays.put("exemplars", StateArrays.flatten(exemplars));
    return lessons.isEmpty() ? new LinkedHashMap<>() : arrays;
  }

  /** Returns how much of a lesson's signal is kept. */
  public double secondsKept(int lesson) {
    return samples.length(lesson) / RATE;
  }

  /** Returns whether a signal holds a whole clip of some lesson. */
  public boolean occursIn(double[] signal, long start) {
    return samples.occursIn(signal, start);
  }

  /** Returns the activity that a label corrects, or else the name of a new one. */
  public String nameOf(String label) {
    String name = activities.contains(label) ? label : ActivityNames.tidy(label);
    if (name.isEmpty() || name.equals(ActivityNames.NO_ANSWER)) {
      throw new IllegalArgumentException("The activity '" + label + "' needs another name.");
    }
    return nameAmong(activities, name);
  }

  private String nameAmong(List<String> known, String name) {
    List<String> same = matches(known, name);
    if (same.size() == 1) {
      return same.get(0);
    }
    // A label such as "stairs" says less than the base does, and so is an activity of its own.
    return known.stream()
        .filter(activity -> ActivityNames.caseless(activity).equals(ActivityNames.caseless(name)))
        .findFirst()
        .orElse(name);
  }

  /** A taught activity answers only to its own name, but the base's may have synonyms. */
  private List<String> matches(List<String> known, String name) {
    List<String> same = new ArrayList<>(Arrays.asList(baseMatches.apply(name)));
    String[] taught = known.subList(base.size(), known.size()).toArray(new String[0]);
    same.addAll(Arrays.asList(ActivityNames.matches(name, taught)));
    return same;
  }

  /**
   * Adds a lesson for each activity that is labelled for a whole window or more. Samples that were
   * taught before lose their earlier label.
   *
   * @param labels one for each stretch
   * @param stretches each holds unbroken samples, end to end
   * @param starts the number of each stretch's first sample in its recording, or -1 if not known
   */
  public LessonBook teach(String source, String[] labels, double[][] stretches, long[] starts) {
    LessonSamples kept = samples.copy();
    kept.erase(stretches, starts);
    List<String> names = new ArrayList<>(activities);
    Map<String, List<Integer>> usable = new LinkedHashMap<>();
    for (int s = 0; s < labels.length; s++) {
      String name = nameAmong(names, nameOf(labels[s]));
      if (stretches[s].length >= WINDOW * CHANNELS) {
        usable.computeIfAbsent(name, key -> new ArrayList<>()).add(s);
        addIfNew(names, name);
      }
    }
    if (usable.isEmpty()) {
      throw new IllegalArgumentException(
          "The longest stretch has '"
              + Arrays.stream(stretches).mapToInt(s -> s.length / CHANNELS).max().orElse(0)
              + "' samples. Label stretches of 4 s or more, which is 200.");
    }
    List<Lesson> all = new ArrayList<>(lessons);
    usable.forEach(
        (name, own) -> {
          int number = 1 + all.stream().mapToInt(Lesson::number).max().orElse(0);
          kept.add(
              number,
              names.indexOf(name),
              ActivityNames.motionClass(name),
              own.stream().map(s -> stretches[s]).toArray(double[][]::new),
              own.stream().mapToLong(s -> starts[s]).toArray());
          long length = own.stream().mapToLong(s -> stretches[s].length / CHANNELS).sum();
          all.add(new Lesson(number, name, source, length / RATE));
        });
    return new LessonBook(base, baseMatches, names, all, kept, exemplars).gathered(this, all);
  }

  /** Removes the lesson with this number. */
  public LessonBook forget(int number) {
    return without(String.valueOf(number), lesson -> lesson.number() == number);
  }

  /** Removes all the lessons of the activities that this name stands for. */
  public LessonBook forget(String activity) {
    List<String> named = matches(activities, ActivityNames.tidy(activity));
    named.add(activity);
    return without("'" + activity + "'", lesson -> named.contains(lesson.activity()));
  }

  private LessonBook without(String quoted, Predicate<Lesson> unwanted) {
    if (lessons.stream().noneMatch(unwanted)) {
      String known = lessons.stream().map(Lesson::toString).collect(Collectors.joining(", "));
      throw new IllegalArgumentException(
          "The model has no lesson "
              + quoted
              + (lessons.isEmpty() ? ". It was never taught." : ". Choose from: " + known + "."));
    }
    return gathered(this, lessons.stream().filter(unwanted.negate()).collect(Collectors.toList()));
  }

  /**
   * Gives these lessons to another base.
   *
   * @param target that base's book, whose own lessons do not count
   * @param from the arrays that hold the standardiser which the lessons were taught with
   * @param to those that hold the other base's
   */
  public LessonBook movedTo(
      LessonBook target, Map<String, double[]> from, Map<String, double[]> to) {
    double[][] rescaled = new double[exemplars.length][];
    int size = EXEMPLAR_WIDTH - Exemplars.Point.HEAD;
    for (int row = 0; row < rescaled.length; row++) {
      rescaled[row] = exemplars[row].clone();
      new Standardiser(from, size).rescale(rescaled[row], new Standardiser(to, size));
    }
    return new LessonBook(base, baseMatches, activities, lessons, samples, rescaled)
        .gathered(target, lessons);
  }

  /**
   * Makes a book of some of these lessons for the base of a target, and numbers the activities
   * anew. A lesson whose samples are all gone is dropped, and so is an activity with no lesson.
   */
  private LessonBook gathered(LessonBook target, List<Lesson> wanted) {
    List<String> names = new ArrayList<>(target.base);
    List<Lesson> kept = new ArrayList<>();
    Map<Integer, Integer> labels = new HashMap<>();
    List<double[]> rows = new ArrayList<>();
    for (Lesson lesson : wanted) {
      int former = lesson.seconds() > 0 ? -1 : activities.indexOf(lesson.activity());
      List<double[]> own =
          Arrays.stream(exemplars)
              .filter(row -> row[0] == former)
              .map(double[]::clone)
              .collect(Collectors.toList());
      if (samples.length(lesson.number()) > 0 || !own.isEmpty()) {
        String name = target.nameAmong(names, lesson.activity());
        int label = addIfNew(names, name);
        kept.add(new Lesson(lesson.number(), name, lesson.source(), lesson.seconds()));
        labels.put(lesson.number(), label);
        own.forEach(row -> row[0] = label);
        rows.addAll(own);
      }
    }
    if (names.size() > MOST_ACTIVITIES) {
      throw new IllegalArgumentException(
          "The model would have '"
              + names.size()
              + "' activities, but the most is "
              + MOST_ACTIVITIES
              + ". Forget some first.");
    }
    double[][] table = rows.toArray(new double[0][]);
    return new LessonBook(
        target.base, target.baseMatches, names, kept, samples.relabelled(labels), table);
  }

  private static int addIfNew(List<String> names, String name) {
    if (!names.contains(name)) {
      names.add(name);
    }
    return names.indexOf(name);
  }
}
