package moa.classifiers.ossl.recognizer;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.zip.CRC32;
import java.util.zip.DataFormatException;
import java.util.zip.Inflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;

/**
 * Unpacks a zip in memory by its central directory, with the checks that Python's reader makes.
 *
 * <p>{@code ZipInputStream} never reads that directory, and so takes a damaged name for another
 * entry's. {@code ZipFile} needs a file, and checks neither the names nor the checksums. The
 * offsets here are those of PKWARE's APPNOTE, section 4.3.
 */
final class Archive {
  static final int MOST_BYTES = 1 << 27;

  private static final int END_RECORD = 0x06054b50;
  private static final int DIRECTORY_HEADER = 0x02014b50;
  private static final int LOCAL_HEADER = 0x04034b50;
  private static final int NEWEST_VERSION = 63;
  private static final int ENCRYPTED_OR_PATCHED = 0x61;

  private final ByteBuffer zip;

  private Archive(byte[] bytes) {
    zip = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }

  /** Returns the files by name, less the folders and the hidden files that archivers add. */
  static Map<String, byte[]> unpack(byte[] bytes) throws ZipException {
    try {
      return new Archive(bytes).files();
    } catch (IndexOutOfBoundsException | DataFormatException error) {
      throw new ZipException("it is cut off, or cannot be unpacked");
    }
  }

  private Map<String, byte[]> files() throws ZipException, DataFormatException {
    int end = zip.limit() - 22;
    while (zip.getInt(end) != END_RECORD) {
      end--;
    }
    int directory = zip.getInt(end + 16);
    require(directory + zip.getInt(end + 12) == end, "its directory is misplaced");
    Map<Integer, String> headers = new LinkedHashMap<>();
    for (int at = directory; at < end; at += 46 + u16(at + 28) + u16(at + 30) + u16(at + 32)) {
      require(zip.getInt(at) == DIRECTORY_HEADER, "its directory is damaged");
      headers.put(at, text(at + 46, Math.min(u16(at + 28), end - at - 46)));
    }
    require(headers.size() == u16(end + 10), "its directory is incomplete");
    int[] offsets = headers.keySet().stream().mapToInt(at -> zip.getInt(at + 42)).toArray();
    Map<String, byte[]> files = new LinkedHashMap<>();
    long total = 0;
    for (int at : headers.keySet()) {
      String name = headers.get(at);
      int local = zip.getInt(at + 42);
      int next = Arrays.stream(offsets).filter(offset -> offset > local).min().orElse(directory);
      total += zip.getInt(at + 24) & 0xffffffffL;
      require(total <= MOST_BYTES, "it unpacks to over 128 MiB");
      byte[] content = content(at, name, next);
      if (!name.matches(".*/|(.*/)?(\\.|__MACOSX/).*")) {
        require(files.put(name, content) == null, "it has '" + name + "' twice");
      }
    }
    return files;
  }

  /** Reads the entry with the directory's header {@code at}, which must end before the next. */
  private byte[] content(int at, String name, int next) throws ZipException, DataFormatException {
    int local = zip.getInt(at + 42);
    int packed = zip.getInt(at + 20);
    int first = local + 30 + u16(local + 26) + u16(local + 28);
    String fault = "'" + name + "' is damaged";
    require(zip.getInt(local) == LOCAL_HEADER && packed >= 0 && packed <= next - first, fault);
    require(name.equals(text(local + 30, u16(local + 26))), fault);
    require((u16(at + 6) & 0xff) <= NEWEST_VERSION, fault);
    require((u16(at + 8) & ENCRYPTED_OR_PATCHED) == 0, fault);
    byte[] content = new byte[zip.getInt(at + 24)];
    if (u16(at + 10) == ZipEntry.STORED) {
      require(packed >= content.length, fault);
      System.arraycopy(zip.array(), first, content, 0, content.length);
    } else {
      require(u16(at + 10) == ZipEntry.DEFLATED, fault);
      Inflater inflater = new Inflater(true);
      try {
        inflater.setInput(zip.array(), first, packed);
        require(inflater.inflate(content) == content.length, fault);
      } finally {
        inflater.end();
      }
    }
    CRC32 checksum = new CRC32();
    checksum.update(content);
    require((int) checksum.getValue() == zip.getInt(at + 16), fault);
    return content;
  }

  private int u16(int at) {
    return zip.getShort(at) & 0xffff;
  }

  private String text(int at, int length) {
    return new String(zip.array(), at, length, UTF_8);
  }

  private static void require(boolean sound, String fault) throws ZipException {
    if (!sound) {
      throw new ZipException(fault);
    }
  }
}
