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
import java.util.Set;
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

  /** Two signals are the same stretch where this many samples in a row agree to a thousandth g. */
  private static final int SAME_RUN = 50;

  private List<Clip> clips = new ArrayList<>();

  /** Unbroken samples of one lesson, at least a window long. */
  private static final class Clip {
    final int lesson;
    final int label;
    final int kind;
    final double[] samples;

    Clip(int lesson, int label, int kind, double[] samples) {
      this.lesson = lesson;
      this.label = label;
      this.kind = kind;
      this.samples = samples;
    }

    int length() {
      return samples.length / CHANNELS;
    }

    int windows() {
      return (length() - WINDOW) / STEP + 1;
    }

    Clip part(int from, int to) {
      return new Clip(
          lesson, label, kind, Arrays.copyOfRange(samples, from * CHANNELS, to * CHANNELS));
    }
  }

  /** Reads what {@link #export} wrote. Arrays that are absent count as empty. */
  public LessonSamples(Map<String, double[]> state) {
    double[] samples = state.getOrDefault("lesson_samples", new double[0]);
    int at = 0;
    for (double[] row : StateArrays.rows(state, "lesson_clips", CLIP_COLUMNS)) {
      if (row[3] < WINDOW || row[3] * CHANNELS > samples.length - at) {
        throw new IllegalArgumentException("The state's 'lesson_clips' do not fit its samples.");
      }
      int stop = at + (int) row[3] * CHANNELS;
      clips.add(
          new Clip(
              (int) row[0], (int) row[1], (int) row[2], Arrays.copyOfRange(samples, at, stop)));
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
    return state;
  }

  /** Takes stretches out of every lesson that holds them, before they are labelled again. */
  public void erase(double[][] stretches) {
    Set<Long> runs = sharedRuns(stretches);
    List<Clip> kept = new ArrayList<>();
    for (Clip clip : clips) {
      BitSet same = shared(clip, runs);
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
    Set<Long> runs = sharedRuns(signal);
    return clips.stream().anyMatch(clip -> shared(clip, runs).cardinality() == clip.length());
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
    for (double[] stretch : stretches) {
      if (stretch.length >= WINDOW * CHANNELS) {
        // Single precision is all that a sensor has, and it halves the compressed size.
        double[] rounded = Vectors.doubles(Vectors.singles(stretch, 0, stretch.length));
        clips.add(new Clip(lesson, label, kind, rounded));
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
      shares.merge(clip.lesson, clip.windows(), Integer::sum);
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
    long total = own.stream().mapToInt(Clip::windows).sum();
    List<Clip> windows = new ArrayList<>();
    int before = 0;
    for (Clip clip : own) {
      while (windows.size() < count) {
        long place = (2 * windows.size() + 1) * total / (2 * count) - before;
        if (place >= clip.windows()) {
          break;
        }
        int start = (int) (place * (clip.length() - WINDOW) / Math.max(clip.windows() - 1, 1));
        windows.add(clip.part(start, start + WINDOW));
      }
      before += clip.windows();
    }
    return windows;
  }

  /** Marks the samples of a clip that lie in one of these runs. */
  private static BitSet shared(Clip clip, Set<Long> runs) {
    BitSet same = new BitSet();
    long[] hashes = runHashes(clip.samples);
    for (int start = 0; start < hashes.length; start++) {
      if (runs.contains(hashes[start])) {
        same.set(start, start + SAME_RUN);
      }
    }
    return same;
  }

  /** Returns the runs that both some clip and one of the signals have. */
  private Set<Long> sharedRuns(double[]... signals) {
    long[] kept =
        clips.stream().flatMapToLong(c -> Arrays.stream(runHashes(c.samples))).sorted().toArray();
    return Arrays.stream(signals)
        .flatMapToLong(signal -> Arrays.stream(runHashes(signal)))
        .filter(hash -> Arrays.binarySearch(kept, hash) >= 0)
        .boxed()
        .collect(Collectors.toSet());
  }

  /** Returns a rolling hash (Karp and Rabin, 1987) of the acceleration in each run. */
  private static long[] runHashes(double[] samples) {
    long multiplier = 0x9E3779B97F4A7C15L;
    int length = samples.length / CHANNELS;
    long[] prefixes = new long[length + 1];
    long shift = 1;
    for (int t = 0; t < length; t++) {
      prefixes[t + 1] = prefixes[t];
      for (int axis = 0; axis < 3; axis++) {
        // The offset keeps values with few decimals away from the edge between two steps.
        float value = (float) samples[t * CHANNELS + axis];
        prefixes[t + 1] = prefixes[t + 1] * multiplier + Math.round(1000.0 * value + 1.0 / 3);
        shift *= t < SAME_RUN ? multiplier : 1;
      }
    }
    long[] hashes = new long[Math.max(length - SAME_RUN + 1, 0)];
    for (int start = 0; start < hashes.length; start++) {
      hashes[start] = prefixes[start + SAME_RUN] - prefixes[start] * shift;
    }
    return hashes;
  }
}
