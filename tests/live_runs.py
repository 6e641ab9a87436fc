"""Runs of `live` without the network, as its tests start and feed them."""

from dataclasses import replace
from datetime import UTC

from phones import NOON, android, pushes

from moa_ossl import Model
from moa_ossl.cli.saving import Saver
from moa_ossl.live.follower import Follower, LiveSettings
from moa_ossl.live.sensor_logger import parse


def sent(samples, at=0, number=0, **options):
    messages = map(parse, pushes(android(samples, NOON + at), **options))
    return [replace(message, number=number + message.number) for message in messages]


def start(folder, loaded=True, zone=UTC, recording=True, saving=True):
    """As the command does, with the model that the last run saved if it is `loaded`."""
    (record := folder / "me").mkdir(exist_ok=True)
    saved = folder / "m.model"
    model = Model.load(saved) if loaded and saved.exists() else Model.everyday()
    saved = saved if saving else None
    chosen = LiveSettings(zone=zone, record=record if recording else None, save=saved)
    return Follower(model.contents, model.stream(True), chosen, Saver(saved), lambda _: None)


def lessons(folder):
    return [lesson.activity for lesson in Model.load(folder / "m.model").lessons]


def forget(folder, lesson):
    Model.load(folder / "m.model").forget(lesson).save(folder / "m.model")


def listed(follower):
    return [one["label"] for one in follower.state()["corrections"]]


def delete_rows(folder, text):
    for path in folder.glob("me/*.labels.csv"):
        rows = path.read_text().splitlines(keepends=True)
        if any(text in row for row in rows):
            path.write_text("".join(row for row in rows if text not in row))
