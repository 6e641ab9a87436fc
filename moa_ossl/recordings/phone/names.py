"""What a column's name says: its sensor, its axis and its unit."""

import re
import unicodedata

ACC, LINEAR, GRAVITY, GYRO = "accelerometer", "linear acceleration", "gravity", "gyroscope"

STEMS = {
    ACC: "totalacceleration gf gforce accelerometeracceleration accelerometer acceleration "
    "accel acc a",
    LINEAR: "linearacceleration linearaccelerometer linearacc linacc motionuseracceleration "
    "useracceleration",
    GRAVITY: "gravity motiongravity grav",
    GYRO: "gyrorotation gyroscope gyro gyr motionrotationrate rotationrate angularvelocity "
    "rotation w g",
}
"""Names in lower case, less their axis, unit and punctuation. Earlier ones are preferred."""
APPLE_STEMS = ("accelerometeracceleration", "motionuseracceleration", "useracceleration", "useracc")

_ACCELERATION = "acc(?!ura)|acel|beschleunig|versnell|ускор|加速度"
_WORDS = {
    None: "bias|drift|offset|magn|angularacc|jerk|vector|mean|std",
    GYRO: "g[yi]ro|gyr|rotationrate|angularvel|陀螺",
    LINEAR: rf"(lin|user|body|free).*({_ACCELERATION})|({_ACCELERATION}).*(lin|user|(no|without)g)",
    ACC: rf"({_ACCELERATION}).*(with|including)g",
    GRAVITY: "grav",
    "": _ACCELERATION,
}
_UNITS = {
    "m/s2": r"m/\(?s.+|m\W?s.{0,2}2|mps2|mss|met(er|re)s?(/|per)s.+",  # ² arrives in many encodings
    "g": r"g|gs|g's|g-?force",
    "mg": r"mg|milli-?g",
    "rad/s": r"rad(ians?|s)?((/|per)s(ec(ond)?)?|\W?s\W{1,3}1)|radp?s",
    "deg/s": r"(deg(rees?)?|\W|.°|o)((/|per)s(ec(ond)?)?|\W?s\W{1,3}1)|dps|degp?s",
    "s": r"s|secs?|seconds",
    "ms": r"ms|millis(econds)?",
    "us": r"[u\u00b5\u03bc]s|micros(econds)?",
    "ns": r"ns|nanos(econds)?",
}
_BRACKETED = re.compile(r"(.*?)\s*[(\[](.*)[)\]]", re.S)
_SUFFIXED = re.compile(
    r"(.*[xyz]|[xyz][_ ].*?)[_ ]+(?:in[_ ])?(m?g|m\S*s\S*2|mss|dps|(?:rad|deg)\S*s)"
)


def split_name(written: str) -> tuple[str, str | None]:
    """A column's plain name, and its unit as written.

    >>> split_name("X-Axis (deg/s)"), split_name("gyro_x_rad_s")
    (('x', 'deg/s'), ('gyrox', 'rads'))
    """
    name = unicodedata.normalize("NFKC", written).lower()
    # RADAR-base puts "value." before each name, and AWARE numbers the axes.
    name = re.sub(
        r"^double_values_([012])$", lambda n: "xyz"[int(n[1])], name.removeprefix("value.")
    )
    match = _BRACKETED.fullmatch(name) or _SUFFIXED.fullmatch(name)
    name, unit = (match[1], re.sub("[ _]", "", match[2])) if match else (name, None)
    # The axis may stand in the middle, as in accel_x_cal.
    words = re.split(r"[\W_]+", name)
    if len(axes := [word for word in words[1:-1] if word in ("x", "y", "z")]) == 1:
        name = "".join([*(word for word in words if word != axes[0]), axes[0]])
    return plain(name).replace("axis", ""), unit or None


def plain(name: str) -> str:
    return re.sub(r"[\W_]", "", name.lower())


def known_unit(text: str | None) -> str | None:
    return next((unit for unit, form in _UNITS.items() if re.fullmatch(form, text or "")), None)


def kind_by_words(name: str) -> str | None:
    """The sensor that a longer name speaks of, such as `bmi160accelerometer`."""
    kind = next((kind for kind, words in _WORDS.items() if re.search(words, name)), None)
    return ACC if kind == "" else kind
