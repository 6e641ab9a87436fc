"""Opening the recording or the model that a command line names."""

from pathlib import Path

from moa_ossl.cli.standard_input import read_standard_input
from moa_ossl.files import STANDARD_STREAM
from moa_ossl.io.hints import Hints
from moa_ossl.recognition.model import Model
from moa_ossl.recordings.opening import read_recording
from moa_ossl.recordings.signal import Signal


def open_recording(path: Path, hints: Hints) -> Signal:
    return read_standard_input(hints) if path == STANDARD_STREAM else read_recording(path, hints)


def load_model(path: Path) -> Model:
    """A model file, or the built-in model by its name."""
    return Model.everyday() if path == Path("everyday") and not path.is_file() else Model.load(path)
