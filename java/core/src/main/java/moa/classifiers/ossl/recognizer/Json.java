package moa.classifiers.ossl.recognizer;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * JSON as maps, lists, strings, booleans, nulls and {@link BigDecimal}s, which keep every digit.
 *
 * <p>The recogniser runs on {@code java.base} alone, and that has no JSON.
 */
final class Json {
  private static final int DEEPEST = 64;
  private static final String ESCAPED = "\"\\/bfnrt";
  private static final String UNESCAPED = "\"\\/\b\f\n\r\t";

  private final String text;
  private int at;

  private Json(String text) {
    this.text = text;
  }

  static Object parse(String text) {
    Json parser = new Json(text);
    Object value = parser.value(0);
    if (!text.substring(parser.at).trim().isEmpty()) {
      throw parser.damaged();
    }
    return value;
  }

  private Object value(int depth) {
    if (depth > DEEPEST) {
      throw damaged();
    }
    if (takes('{')) {
      Map<String, Object> map = new LinkedHashMap<>();
      while (goesOn('}', map.isEmpty())) {
        String key = string();
        require(':');
        map.put(key, value(depth + 1));
      }
      return map;
    }
    if (takes('[')) {
      List<Object> list = new ArrayList<>();
      while (goesOn(']', list.isEmpty())) {
        list.add(value(depth + 1));
      }
      return list;
    }
    return peek() == '"' ? string() : word();
  }

  private boolean goesOn(char end, boolean first) {
    if (takes(end)) {
      return false;
    }
    if (!first) {
      require(',');
    }
    return true;
  }

  private String string() {
    require('"');
    StringBuilder out = new StringBuilder();
    for (char c = next(); c != '"'; c = next()) {
      if (c != '\\') {
        out.append(c);
      } else if ((c = next()) == 'u') {
        out.append((char) Integer.parseInt("" + next() + next() + next() + next(), 16));
      } else if (ESCAPED.indexOf(c) >= 0) {
        out.append(UNESCAPED.charAt(ESCAPED.indexOf(c)));
      } else {
        throw damaged();
      }
    }
    return out.toString();
  }

  private Object word() {
    int from = at;
    while (at < text.length() && ",]} \t\r\n".indexOf(text.charAt(at)) < 0) {
      at++;
    }
    String word = text.substring(from, at);
    if (word.equals("true") || word.equals("false")) {
      return Boolean.valueOf(word);
    }
    if (!word.equals("null") && !word.matches("-?\\d{1,40}(\\.\\d{1,40})?([eE][-+]?\\d{1,3})?")) {
      throw damaged();
    }
    return word.equals("null") ? null : new BigDecimal(word);
  }

  /** Passes over white space, and returns the character after it. */
  private char peek() {
    char c = next();
    while (c <= ' ') {
      c = next();
    }
    at--;
    return c;
  }

  private char next() {
    if (at >= text.length()) {
      throw damaged();
    }
    return text.charAt(at++);
  }

  private boolean takes(char wanted) {
    boolean found = peek() == wanted;
    at += found ? 1 : 0;
    return found;
  }

  private void require(char wanted) {
    if (!takes(wanted)) {
      throw damaged();
    }
  }

  private IllegalArgumentException damaged() {
    return new IllegalArgumentException("its JSON breaks off at character '" + at + "'");
  }

  /** Writes in ASCII alone. */
  static StringBuilder write(Object value, StringBuilder out) {
    String separator = "";
    if (value instanceof Map) {
      out.append('{');
      for (Map.Entry<?, ?> entry : ((Map<?, ?>) value).entrySet()) {
        write(entry.getValue(), write(entry.getKey(), out.append(separator)).append(": "));
        separator = ", ";
      }
      return out.append('}');
    }
    if (value instanceof List) {
      out.append('[');
      for (Object item : (List<?>) value) {
        write(item, out.append(separator));
        separator = ", ";
      }
      return out.append(']');
    }
    if (!(value instanceof String)) {
      return out.append(value);
    }
    out.append('"');
    for (char c : ((String) value).toCharArray()) {
      boolean plain = c >= ' ' && c <= '~' && c != '"' && c != '\\';
      out.append(plain ? String.valueOf(c) : String.format(Locale.ROOT, "\\u%04x", (int) c));
    }
    return out.append('"');
  }
}
