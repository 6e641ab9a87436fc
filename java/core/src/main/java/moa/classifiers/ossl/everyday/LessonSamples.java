package moa.classifiers.ossl.everyday;

import static moa.classifiers.ossl.everyday.MotionFeatures.CHANNELS;
import static moa.classifiers.ossl.everyday.MotionFeatures.WINDOW;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * The raw samples of a person's lessons. A lesson is what was labelled as one activity at one time.
 *
 * <p>An activity's lessons share {@link #WINDOWS_PER_ACTIVITY} windows equally. A lesson with more
 * samples than its share can hold keeps that many windows, evenly spread, and nothing else.
 */
public final class LessonSamples {
  /** The most windows that an activity keeps. */
  public static final int WINDOWS_PER_ACTIVITY = 80;

  private static final int STEP = 30;
  private static final int CLIP_COLUMNS = 4;

  private List<Clip> clips = new ArrayList<>();

  private LessonSamples() {}

  /** Reads what {@link #export} wrote. Arrays that are absent count as empty. */
  public LessonSamples(Map<String, double[]> state) {
    double[] samples = state.getOrDefault("lesson_samples", new double[0]);
    double[][] rows = StateArrays.rows(state, "lesson_clips", CLIP_COLUMNS);
    // Files of format 3 do not say where in its recording a clip lay.
    double[] starts =
        state.containsKey("lesson_starts")
            ? StateArrays.read(state, "lesson_starts", rows.length)
            : null;
    int at = 0;
    for (double[] row : rows) {
      if (row[3] < WINDOW || row[3] * CHANNELS > samples.length - at) {
        throw new IllegalArgumentException("The state's 'lesson_clips' do not fit its samples.");
      }
      int stop = at + (int) row[3] * CHANNELS;
      long start = starts == null ? Clip.NO_START : (long) starts[clips.size()];
      double[] own = Arrays.copyOfRange(samples, at, stop);
      clips.add(new Clip((int) row[0], (int) row[1], (int) row[2], start, own));
      at = stop;
    }
    if (at > 0 || samples.length > 0) {
      StateArrays.read(state, "lesson_samples", at);
    }
  }

  /** Returns the samples, and a row for each clip: its lesson, class, motion class and length. */
  public Map<String, double[]> export() {
    Map<String, double[]> state = new LinkedHashMap<>();
    state.put(
        "lesson_clips",
        clips.stream()
            .flatMapToDouble(
                c -> Arrays.stream(new double[] {c.lesson, c.label, c.kind, c.length()}))
            .toArray());
    state.put(
        "lesson_samples",
        StateArrays.flatten(clips.stream().map(clip -> clip.samples).toArray(double[][]::new)));
    state.put("lesson_starts", clips.stream().mapToDouble(clip -> clip.start).toArray());
    return state;
  }

  LessonSamples copy() {
    LessonSamples copy = new LessonSamples();
    copy.clips.addAll(clips);
    return copy;
  }

  /**
   * Returns only the lessons whose numbers are keys here, each with the class that is its value.
   */
  LessonSamples relabelled(Map<Integer, Integer> labels) {
    LessonSamples kept = new LessonSamples();
    for (Clip c : clips) {
      if (labels.containsKey(c.lesson)) {
        kept.clips.add(new Clip(c.lesson, labels.get(c.lesson), c.kind, c.start, c.samples));
      }
    }
    return kept;
  }

  boolean haveLabels(Map<Integer, Integer> labels) {
    return clips.stream().allMatch(clip -> labels.getOrDefault(clip.lesson, -1) == clip.label);
  }

  /** Returns how many of a lesson's samples are kept. */
  int length(int lesson) {
    return clips.stream().filter(clip -> clip.lesson == lesson).mapToInt(Clip::length).sum();
  }

  /** Takes stretches out of every lesson that holds them, before they are labelled again. */
  public void erase(double[][] stretches) {
    erase(stretches, noStarts(stretches));
  }

  void erase(double[][] stretches, long[] starts) {
    List<Clip> kept = new ArrayList<>();
    for (Clip clip : clips) {
      BitSet same = clip.sharedWith(stretches, starts);
      same.set(clip.length());
      for (int from = same.nextClearBit(0); from < clip.length(); ) {
        int to = same.nextSetBit(from);
        if (to - from >= WINDOW) {
          kept.add(clip.part(from, to));
        }
        from = same.nextClearBit(to);
      }
    }
    clips = kept;
  }

  /** Returns whether a signal holds a whole clip of some lesson. */
  public boolean occursIn(double[] signal) {
    return occursIn(signal, Clip.NO_START);
  }

  boolean occursIn(double[] signal, long start) {
    double[][] signals = {signal};
    return clips.stream()
        .anyMatch(c -> c.sharedWith(signals, new long[] {start}).cardinality() == c.length());
  }

  /**
   * Adds a lesson, and thins out its activity's lessons to make room for it.
   *
   * @param lesson a number that no other lesson has
   * @param label its class
   * @param kind that class's motion class, as {@link Exemplars} takes it
   * @param stretches each holds samples end to end. Those shorter than a window are left out.
   */
  public void add(int lesson, int label, int kind, double[][] stretches) {
    add(lesson, label, kind, stretches, noStarts(stretches));
  }

  void add(int lesson, int label, int kind, double[][] stretches, long[] starts) {
    for (int s = 0; s < stretches.length; s++) {
      if (stretches[s].length >= WINDOW * CHANNELS) {
        // Single precision is all that a sensor has, and it halves the compressed size.
        double[] rounded = Vectors.doubles(Vectors.singles(stretches[s], 0, stretches[s].length));
        clips.add(new Clip(lesson, label, kind, starts[s], rounded));
      }
    }
    Map<Integer, Integer> shares = shares();
    List<Clip> kept = new ArrayList<>();
    byLesson()
        .forEach(
            (number, own) -> {
              int share = shares.get(number);
              boolean fits = own.stream().mapToInt(Clip::length).sum() <= share * WINDOW;
              kept.addAll(fits ? own : spreadWindows(own, share));
            });
    clips = kept;
  }

  /** Gives each lesson's windows to the exemplars. */
  void teach(Exemplars exemplars, Standardiser standardiser) {
    Map<Integer, Integer> shares = shares();
    for (List<Clip> own : byLesson().values()) {
      for (Clip window : spreadWindows(own, shares.get(own.get(0).lesson))) {
        double[] features = MotionFeatures.of(window.samples, WINDOW);
        exemplars.keep(
            new Frame(Frame.inContext(features, 0), standardiser), window.label, window.kind);
      }
    }
  }

  private Map<Integer, List<Clip>> byLesson() {
    return clips.stream()
        .collect(Collectors.groupingBy(c -> c.lesson, LinkedHashMap::new, Collectors.toList()));
  }

  /**
   * Returns each lesson's number of windows, by max-min fairness: what a short lesson cannot use
   * goes to the longer ones. Past one lesson for each window, the oldest get none.
   */
  private Map<Integer, Integer> shares() {
    Map<Integer, Integer> shares = new LinkedHashMap<>();
    Map<Integer, List<Integer>> lessonsOf = new LinkedHashMap<>();
    for (Clip clip : clips) {
      if (!shares.containsKey(clip.lesson)) {
        lessonsOf.computeIfAbsent(clip.label, label -> new ArrayList<>()).add(clip.lesson);
      }
      shares.merge(clip.lesson, windows(clip), Integer::sum);
    }
    for (List<Integer> lessons : lessonsOf.values()) {
      while (lessons.size() > WINDOWS_PER_ACTIVITY) {
        shares.put(lessons.remove(0), 0);
      }
      lessons.sort(Comparator.comparing(shares::get));
      for (int i = 0, left = WINDOWS_PER_ACTIVITY; i < lessons.size(); i++) {
        left -= shares.merge(lessons.get(i), left / (lessons.size() - i), Math::min);
      }
    }
    return shares;
  }

  private static List<Clip> spreadWindows(List<Clip> own, int count) {
    long total = own.stream().mapToInt(LessonSamples::windows).sum();
    List<Clip> windows = new ArrayList<>();
    int before = 0;
    for (Clip clip : own) {
      while (windows.size() < count) {
        long place = (2 * windows.size() + 1) * total / (2 * count) - before;
        if (place >= windows(clip)) {
          break;
        }
        int start = (int) (place * (clip.length() - WINDOW) / Math.max(windows(clip) - 1, 1));
        windows.add(clip.part(start, start + WINDOW));
      }
      before += windows(clip);
    }
    return windows;
  }

  private static int windows(Clip clip) {
    return (clip.length() - WINDOW) / STEP + 1;
  }

  private static long[] noStarts(double[][] stretches) {
    return Arrays.stream(stretches).mapToLong(stretch -> Clip.NO_START).toArray();
  }
}
