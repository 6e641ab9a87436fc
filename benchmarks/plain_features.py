"""HAPT to windows in plain NumPy, for the two baselines. It shares no code with moa_ossl."""

import zipfile
from typing import Any

import numpy as np


def read_windows(path: str) -> tuple[Any, Any, Any]:
    """Features, samples per activity, and user, for each window."""
    features, counts, users = [], [], []
    with zipfile.ZipFile(path) as archive:
        names = {name.rsplit("/")[-1]: name for name in archive.namelist()}
        labels = np.loadtxt(archive.open(names["labels.txt"]), dtype=int)
        for experiment, user in np.unique(labels[:, :2], axis=0):
            files = [f"{sensor}_exp{experiment:02}_user{user:02}.txt" for sensor in ("acc", "gyro")]
            signal = np.hstack([np.loadtxt(archive.open(names[file])) for file in files])
            activity = np.full(len(signal), -1)
            for _, _, label, first, last in labels[labels[:, 0] == experiment]:
                activity[first - 1 : last] = label - 1
            signal, activity = signal[activity >= 0], activity[activity >= 0]
            rows = np.arange(0, len(signal) - 199, 60)[:, None] + np.arange(200)
            features.append(np.hstack([_sensor(signal[rows, :3]), _sensor(signal[rows, 3:])]))
            counts.append([np.bincount(window, minlength=12) for window in activity[rows]])
            users.append(np.full(len(rows), user))
    return np.concatenate(features), np.concatenate(counts), np.concatenate(users)


def _sensor(windows: Any) -> Any:
    mean, deviation = windows.mean(axis=1), windows.std(axis=1, ddof=1)
    scores = (windows - mean[:, None]) / deviation[:, None]
    pairs = ((0, 1), (1, 2), (0, 2))
    pearson = [(scores[..., a] * scores[..., b]).sum(axis=1) / 199 for a, b in pairs]
    return np.column_stack([mean, mean.mean(axis=1), deviation, *pearson])
