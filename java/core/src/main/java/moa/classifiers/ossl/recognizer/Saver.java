package moa.classifiers.ossl.recognizer;

import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFileAttributeView;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.UUID;

/**
 * Replaces model files as the Python package does: whole or not at all, through links, with their
 * permissions, and without destroying lessons or adaptation that this model did not come from.
 */
final class Saver {
  private static final int MOST_LINKS = 40;

  private final byte[] loaded;
  private final Map<Path, byte[]> written = new HashMap<>();

  /** Takes the content of the file that the model was read from. */
  Saver(byte[] source) {
    loaded = digest(source);
  }

  void save(Path path, byte[] content) throws IOException {
    Path target = path.toAbsolutePath();
    for (int links = 0; links < MOST_LINKS && Files.isSymbolicLink(target); links++) {
      target = target.resolveSibling(Files.readSymbolicLink(target));
    }
    if (Files.exists(target) && !Files.isRegularFile(target)) {
      Files.write(target, content); // A pipe or a device is written to, and never replaced.
      return;
    }
    target = target.getParent().toRealPath().resolve(target.getFileName());
    if (Files.exists(target)) {
      byte[] old = Files.readAllBytes(target);
      byte[] digest = digest(old);
      boolean known = Arrays.equals(digest, loaded) || Arrays.equals(digest, written.get(target));
      if (!known && ModelFile.holdsAPerson(old)) {
        Path kept = unusedNameBeside(target);
        write(kept, old, target);
        System.err.println(
            "warning: "
                + path
                + ": held lessons or adaptation that this model did not load. It is replaced, and"
                + " the old file is kept as "
                + kept
                + ".");
      }
    }
    write(target, content, target);
    written.put(target, digest(content));
  }

  private static void write(Path target, byte[] content, Path permissionsOf) throws IOException {
    Path partial = Files.createFile(target.resolveSibling("." + UUID.randomUUID() + ".part"));
    try {
      try (FileOutputStream out = new FileOutputStream(partial.toFile())) {
        PosixFileAttributeView view =
            Files.getFileAttributeView(partial, PosixFileAttributeView.class);
        if (view != null && Files.exists(permissionsOf)) {
          view.setPermissions(Files.getPosixFilePermissions(permissionsOf));
        }
        out.write(content);
        out.getFD().sync();
      }
      Files.move(partial, target, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(partial);
    }
  }

  private static Path unusedNameBeside(Path file) {
    String name = file.getFileName().toString();
    int dot = name.lastIndexOf('.') > 0 ? name.lastIndexOf('.') : name.length();
    for (int n = 1; ; n++) {
      Path other =
          file.resolveSibling(name.substring(0, dot) + ".replaced-" + n + name.substring(dot));
      if (!Files.exists(other, LinkOption.NOFOLLOW_LINKS)) {
        return other;
      }
    }
  }

  private static byte[] digest(byte[] content) {
    try {
      return MessageDigest.getInstance("SHA-256").digest(content);
    } catch (NoSuchAlgorithmException error) {
      throw new IllegalStateException("Every Java platform must have SHA-256.", error);
    }
  }
}
