"""Saying what a result was made from."""

from collections.abc import Mapping
from typing import Any

SIMULATED = "SIMULATED recordings: these figures say nothing about the paper."


def summary(record: Mapping[str, Any], hash_length: int = 12) -> str:
    data, used = record["data"], record["versions"]
    return (
        f"Data: {data['name']}, {data['users']} users, SHA-256 {data['sha256'][:hash_length]}. "
        f"moa-ossl {used['moa_ossl']}, MOA {used['moa']}, Java {used['java']}."
    )
