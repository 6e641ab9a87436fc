"""Stand-ins for the two apps, which replay an export in its wire format on loopback."""

import http.client
import json
import re
import signal
import subprocess
import threading
import time
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qsl, urlsplit

import numpy as np
import pandas as pd
from helpers import COMMAND, G

NOON = 1_717_243_200
"""On 1 June 2024, in UTC."""


def wait_for(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "it did not happen in time"
        time.sleep(0.02)
    return found


def pushes(sensors, session="first", device="phone", period=1):
    """Sensor Logger's messages, from each sensor's nanoseconds and its x, y and z."""
    first, payloads = min(times[0] for times, _ in sensors.values()), {}
    for name, (times, values) in sensors.items():
        for at, (x, y, z) in zip(times.tolist(), values.tolist(), strict=True):
            reading = {"name": name, "time": at, "values": {"z": z, "y": y, "x": x}}
            payloads.setdefault(int((at - first) // (period * 10**9)), []).append(reading)
    return [
        {"messageId": number, "sessionId": session, "deviceId": device, "payload": payloads[key]}
        for number, key in enumerate(sorted(payloads))
    ]


def exported_sensors(folder):
    files = [path for path in folder.glob("*.csv") if path.stem not in ("Metadata", "Annotation")]
    tables = {path.stem.lower(): pd.read_csv(path) for path in sorted(files)}
    return {name: (t["time"].to_numpy(), t[list("xyz")].to_numpy()) for name, t in tables.items()}


def android(samples, start=NOON):
    times = int(start * 1000) * 10**6 + np.arange(len(samples)) * 20_000_000
    sensors = {"totalacceleration": (times, samples[:, :3] * G)}
    return sensors | ({"gyroscope": (times, samples[:, 3:])} if samples.shape[1] > 3 else {})


def with_gravity_apart(samples, sign, start=NOON):
    sensors = android(samples, start)
    times, total = sensors.pop("totalacceleration")
    gravity = np.broadcast_to(total[:50].mean(axis=0), total.shape)
    parts = {"accelerometer": total - gravity, "gravity": gravity}
    return sensors | {name: (times, sign * values) for name, values in parts.items()}


class Live:
    """The command, in a process of its own."""

    def __init__(self, *options, cwd=None):
        self.process = subprocess.Popen(
            [*COMMAND, "live", "--port", "0", "--timezone", "UTC", *map(str, options)],
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            cwd=cwd,
        )
        opening = re.match(r"Open (\S+)", self.process.stdout.readline())
        assert opening, self.process.communicate()[1]
        self.address = opening[1]
        self.url = urlsplit(self.address)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        if self.process.returncode is None:
            self.process.kill()
            self.process.communicate()

    def ask(self, route, body=None, headers=None, prefix=None):
        connection = http.client.HTTPConnection(self.url.netloc, timeout=60)
        data = json.dumps(body).encode() if isinstance(body, dict | list) else body
        headers = {"Content-Type": "application/json"} | (headers or {})
        try:
            path = (prefix or self.url.path) + route
            connection.request("GET" if body is None else "POST", path, data, headers)
            response = connection.getresponse()
            return response.status, response.read().decode()
        finally:
            connection.close()

    def push(self, messages):
        for message in messages:
            assert self.ask("push", message) == (200, "OK")

    def state(self):
        return json.loads(self.ask("state")[1])

    def stop(self, how=signal.SIGINT, status=0):
        self.process.send_signal(how)
        errors = self.process.communicate(timeout=60)[1]
        assert (self.process.returncode, "Traceback" in errors) == (status, False), errors
        return errors


class Phyphox:
    """Its remote interface, as Android's behaves. Readings up to `reached` have been measured."""

    def __init__(self):
        self.session, self.online, self.lock = 0, True, threading.Lock()
        self.open({})
        phone = self

        class Handler(BaseHTTPRequestHandler):
            def do_GET(self):
                if phone.online:
                    url = urlsplit(self.path)
                    with phone.lock:
                        answer = phone.answer(url.path, parse_qsl(url.query, True))
                    self.send_response(200)
                    self.end_headers()
                    self.wfile.write(json.dumps(answer).encode())

            def log_message(self, *_):
                pass

        self._server = HTTPServer(("127.0.0.1", 0), Handler)
        self.address = f"127.0.0.1:{self._server.server_port}"
        threading.Thread(target=self._server.serve_forever, daemon=True).start()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._server.shutdown()
        self._server.server_close()

    def open(self, tables, events=None, same_experiment=False):
        """`tables` has each source's rows of time, x, y and z."""
        with self.lock:
            self.tables, self.events = tables, events or [("START", 0, NOON)]
            self.session += not same_experiment
            self.reached, self.polls = -np.inf, 0

    def measure_until(self, seconds):
        """Returns once those readings have been fetched, and another poll has begun."""
        with self.lock:
            self.reached, self.polls = seconds, 0
        wait_for(lambda: self.polls > 1)

    def answer(self, path, query):
        events = [event for event in self.events if event[1] <= self.reached]
        if events and events[-1][:2] == ("START", self.reached):
            events.pop()  # It is still paused.
        names = {s: [f"{s[:3]} {axis}" for axis in "txyz"] for s in self.tables}
        if path == "/time":
            return [
                dict(zip(("event", "experimentTime", "systemTime"), e, strict=True)) for e in events
            ]
        if path == "/config":
            outputs = {s: [{name[-1]: name} for name in own] for s, own in names.items()}
            inputs = [{"source": s, "outputs": own} for s, own in outputs.items()]
            return {"inputs": [{"source": "bluetooth"}, *inputs], "export": []}
        self.polls += 1
        buffers = {
            name: table[table[:, 0] <= self.reached + 0.02, column]
            for source, table in self.tables.items()
            for column, name in enumerate(names[source])
        }
        found = {}
        for name, asked in filter(lambda pair: pair[0] in buffers, query):
            values, mode, (threshold, _, reference) = buffers[name], "full", asked.partition("|")
            if not asked or (asked != "full" and float(threshold) < 0):
                values, mode = values[-1:], "single"
            elif asked != "full":
                least = float(threshold) + 10 ** np.floor(np.log10(float(threshold) / 1e7 + 1e-99))
                values, mode = values[buffers[reference or name] > least], "partial"
            printed = [None if np.isnan(value) else float(f"{value:.7e}") for value in values]
            found[name] = {"size": 0, "updateMode": mode, "buffer": printed}
        measuring = bool(events) and events[-1][0] == "START"
        return {
            "buffer": found,
            "status": {"session": f"{self.session:06x}", "measuring": measuring},
        }


def exported_experiment(folder):
    """A phyphox export's tables and events."""
    tables = {
        name.lower(): pd.read_csv(folder / f"{name}.csv", sep=None, engine="python").to_numpy()
        for name in ("Accelerometer", "Gyroscope")
    }
    times = folder / "meta" / "time.csv"
    rows = pd.read_csv(times).to_numpy()[:, :3] if times.exists() else []
    return tables, list(map(tuple, rows))
