"""Real recordings of stillness: sensors on tables, phones on chests, and two nights on a wrist."""

import tempfile
import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy.spatial.transform import Rotation

from moa_ossl.datasets.recording import Dataset, Recording
from moa_ossl.io.units import RATE, with_idle_gyroscope
from moa_ossl.recognition import activities as a
from moa_ossl.recordings.opening import read_recording

TRUTHS = {"table": a.NOT_CARRIED, "worn": a.SITTING, "night": a.SITTING}
"""The zip's folders, and the label that holds for the whole of each file in them."""
_LEVEL_DEGREES = 15
_PUSH_DEGREES = (0.7, 2, 5)


def load_folder(archive: Path, folder: str) -> Dataset:
    """Each file is one sensor, and is labelled as a whole."""
    recordings = []
    with zipfile.ZipFile(archive) as files, tempfile.TemporaryDirectory() as scratch:
        for name in sorted(n for n in files.namelist() if n.startswith(f"{folder}/")):
            chunks = read_recording(files.extract(name, scratch))
            samples = with_idle_gyroscope(np.vstack([chunk.samples for chunk in chunks]))
            recordings.append(Recording(name, name, samples, np.array([[0, 0, len(samples)]])))
    return Dataset(folder, (TRUTHS[folder],), tuple(recordings))


def is_level(recording: Recording) -> bool:
    up = recording.samples[:, :3].mean(axis=0)
    return bool(abs(up[2]) > np.linalg.norm(up) * np.cos(np.radians(_LEVEL_DEGREES)))


def pushed(tables: Dataset) -> Dataset:
    """Each table once for each angle, with no gyroscope and a simulated push after 30 s."""
    recordings = []
    for recording in tables.without_gyroscope().recordings:
        for degrees in _PUSH_DEGREES:
            samples, name = recording.samples.copy(), f"{recording.name} by {degrees}"
            push = Rotation.from_euler("y", degrees, degrees=True)
            samples[30 * RATE :] = push.apply(samples[30 * RATE :])
            recordings.append(replace(recording, name=name, user=name, samples=samples))
    return tables.with_recordings(recordings)
