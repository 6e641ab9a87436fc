"""The apps whose exports are recognised."""

from collections.abc import Sequence

from moa_ossl.io.source import Entry
from moa_ossl.io.table import SourceTable
from moa_ossl.recordings.phone.apps.app import App
from moa_ossl.recordings.phone.apps.phyphox import Phyphox
from moa_ossl.recordings.phone.apps.platforms import (
    InPlatformUnits,
    PhysicsToolbox,
    RadarBase,
    SensorLog,
)
from moa_ossl.recordings.phone.apps.research import ActiGraph, Geneactiv, Wisdm
from moa_ossl.recordings.phone.apps.sensor_logger import SensorLogger
from moa_ossl.recordings.phone.columns import Header

APPS = (
    SensorLogger("Sensor Logger", "secondselapsed"),
    SensorLog("SensorLog", "loggingtime", "accelerometeraccelerationx", "recordtime"),
    App("AndroSensor", "timesincestartinms"),
    PhysicsToolbox("Physics Toolbox", "gfx", "at", on_iphones=True),
    App("Science Journal", "relativetime", on_iphones=True),
    InPlatformUnits("Beiwe", "utctime", on_iphones=True),
    InPlatformUnits("AWARE", "doublevalues0", on_iphones=True),
    RadarBase("RADAR-base", "keyprojectid", on_iphones=True),
    ActiGraph("ActiGraph"),
    Geneactiv("GENEActiv"),
    Wisdm("WISDM"),
    Phyphox("phyphox"),
)
_ANY_OTHER = App("plain CSV")


def name_columns(table: SourceTable) -> list[str]:
    return next(filter(None, (app.name_columns(table) for app in APPS)), [])


def recognise(header: Header, entries: Sequence[Entry]) -> App:
    return next((app for app in APPS if app.wrote(header, entries)), _ANY_OTHER)
