"""What a model or a result was made from."""

import platform
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any, Protocol

from moa_ossl.bridge.jvm import versions
from moa_ossl.datasets.recording import Dataset
from moa_ossl.methods.interface import Method
from moa_ossl.version import __version__

SIMULATED = "SIMULATED recordings: these figures say nothing about the paper."


class _Stream(Protocol):
    """Any other data than recordings."""

    def describe(self) -> dict[str, Any]: ...


def provenance(dataset: Dataset | _Stream, settings: Mapping[str, Any]) -> dict[str, Any]:
    return {
        "data": describe(dataset) if isinstance(dataset, Dataset) else dataset.describe(),
        "settings": dict(settings),
        "versions": {"moa_ossl": __version__, **versions(), "python": platform.python_version()},
    }


def describe(dataset: Dataset) -> dict[str, Any]:
    return {
        "name": dataset.name,
        "source": dataset.source,
        "sha256": dataset.sha256,
        "users": len(dataset.users),
        "user_names": list(dataset.users),
        "recordings": len(dataset.recordings),
        "gyroscope": gyroscope_in(dataset),
        "placements": sorted({recording.placement for recording in dataset.recordings} - {""}),
        "simulated": dataset.simulated,
        **({"parts": list(map(describe, dataset.parts))} if dataset.parts else {}),
    }


def describe_method(method: Method, dataset: Dataset) -> dict[str, Any]:
    sensors = {"accelerometer_only": gyroscope_in(dataset) == "none"}
    return {"method": method.name, **asdict(method), **sensors}


def gyroscope_in(dataset: Dataset) -> str:
    found = {bool(recording.samples[:, 3:].any()) for recording in dataset.recordings}
    return "some" if len(found) > 1 else "all" if any(found) else "none"


def summary(record: Mapping[str, Any], hash_length: int = 12) -> str:
    data, used = record["data"], record["versions"]
    base = f" Base: {name_base(record['base'], hash_length)}." if "base" in record else ""
    return (
        f"Data: {data['name']}, {_extent(record)}, SHA-256 {data['sha256'][:hash_length]}. "
        f"moa-ossl {used['moa_ossl']}, MOA {used['moa']}, Java {used['java']}.{base}"
    )


def _extent(record: Mapping[str, Any]) -> str:
    data, settings = record["data"], record.get("settings", {})
    if "instances" in data:
        return (
            f"{data['instances']:,} instances, {data['attributes']} attributes, "
            f"{data['classes']} classes of {data['class']!r}"
        )
    chosen = [
        f"{verb} on users {settings[key]}"
        for verb, key in (("tested", "users"), ("trained", "train_users"))
        if settings.get(key)
    ]
    users = ", ".join(chosen) or f"{data['users']} users"
    return f"{users}, no gyroscope" if data["gyroscope"] == "none" else users


def name_base(base: Mapping[str, Any], hash_length: int = 12) -> str:
    return f"{base['name']}, version {base['version']}, SHA-256 {base['sha256'][:hash_length]}"
