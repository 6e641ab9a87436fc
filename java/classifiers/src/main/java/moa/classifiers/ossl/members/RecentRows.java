package moa.classifiers.ossl.members;

import java.io.Serializable;
import java.util.LinkedHashMap;

/**
 * Remembers something about each of the latest rows, so that a delayed label can be matched with
 * what was known when its row was predicted. MOA's instances have no identity, so a row is known by
 * a hash of its values.
 *
 * @param <T> what is remembered
 */
public final class RecentRows<T extends Serializable> implements Serializable {
  private static final long serialVersionUID = 1L;

  private static final int CAPACITY = 2000;

  private final LinkedHashMap<Long, T> rows = new LinkedHashMap<>();

  /** Starts empty. */
  public RecentRows() {}

  /** Returns the hash by which a row with these values is known. */
  public static long key(double[] values) {
    long hash = 0;
    for (double value : values) {
      hash = (hash + Double.doubleToLongBits(value) + 1) * 0x9E3779B97F4A7C15L;
      hash ^= hash >>> 29;
    }
    return hash;
  }

  /** Remembers a row as the newest, and forgets the oldest if there are too many. */
  public void put(long key, T memory) {
    rows.remove(key);
    rows.put(key, memory);
    if (rows.size() > CAPACITY) {
      rows.remove(rows.keySet().iterator().next());
    }
  }

  /** Returns and forgets what is remembered of a row, or returns null. */
  public T take(long key) {
    return rows.remove(key);
  }
}
