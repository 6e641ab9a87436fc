"""A simulated day, pushed as Sensor Logger would to a page in Chromium: latency and memory."""

import json
import shutil
import signal
import subprocess
import tempfile
import time
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlsplit

import numpy as np
from measure import OURS, print_table
from playwright.sync_api import Page, sync_playwright

import moa_ossl
from moa_ossl.io.units import GRAVITY

RATE, BATCH_SECONDS, TIMED_MESSAGES = 100, 30, 60
MIDNIGHT, STEP = 1_717_200_000 * 10**9, 10**9 // RATE
"""In nanoseconds."""
HOURS = (1, 12, 24)
_NOTE_WHEN_SHOWN = """
    window.shown = {};
    const now = document.getElementById("now");
    new MutationObserver(() => (window.shown[now.dataset.end] ??= Date.now()))
        .observe(now, { attributeFilter: ["data-end"] });
"""


class Phone:
    """It repeats a simulated recording of all the activities."""

    def __init__(self, address: str) -> None:
        self._url, self.seconds, self._number = urlsplit(address), 0, 0
        self._connection = HTTPConnection(self._url.netloc)
        samples = moa_ossl.simulate(users=1, seconds=40).recordings[0].samples.repeat(2, axis=0)
        self._values = [
            [json.dumps(dict(zip("xyz", row, strict=True))) for row in part.tolist()]
            for part in (samples[:, :3] * GRAVITY, samples[:, 3:])
        ]

    def push(self, seconds: int) -> float:
        """Returns when the message began to be sent."""
        readings = (
            f'{{"name":"{name}","time":{MIDNIGHT + n * STEP},"values":{own[n % len(own)]}}}'
            for name, own in zip(("totalacceleration", "gyroscope"), self._values, strict=True)
            for n in range(self.seconds * RATE, (self.seconds + seconds) * RATE)
        )
        head = f'"messageId":{self._number},"sessionId":"day","deviceId":"phone"'
        body, began = f'{{{head},"payload":[{",".join(readings)}]}}', time.time()
        self.post("push", body)
        self.seconds, self._number = self.seconds + seconds, self._number + 1
        return began

    def post(self, route: str, body: str) -> None:
        headers = {"Content-Type": "application/json"}
        self._connection.request("POST", self._url.path + route, body, headers)
        if (answer := self._connection.getresponse().read()) != b"OK":
            raise SystemExit(answer.decode())


def latencies(phone: Phone, page: Page, rows: Path) -> list[float]:
    """For each message that adds a row, the milliseconds until the page has that row's answer."""
    found = []
    for _ in range(TIMED_MESSAGES):
        size, sent = rows.stat().st_size, phone.push(1)
        if rows.stat().st_size > size:
            end = float(rows.read_text().rsplit("\n", 2)[1].split(",")[1])
            shown = page.wait_for_function("end => window.shown[end]", arg=end).json_value()
            found.append(shown - 1000 * sent)
        time.sleep(0.15)
    return found


def megabytes(process: int) -> float:
    status = Path(f"/proc/{process}/status").read_text()
    return int(status.split("VmRSS:")[1].split()[0]) / 1024


def main() -> None:
    with tempfile.TemporaryDirectory() as name, sync_playwright() as playwright:
        options = ["--port", "0", "--timezone", "UTC", "-o", "rows.csv", "--save", "m.model"]
        command = [*OURS, "live", *options, "--record", "data"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, cwd=name) as server:
            try:
                address = next(iter(server.stdout or ())).split()[1]
                page = playwright.chromium.launch(
                    executable_path=shutil.which("chromium")
                ).new_page()
                phone, times, sizes = Phone(address), [], []
                for hours in (0, *HOURS):
                    while phone.seconds < 3600 * hours - TIMED_MESSAGES:
                        phone.push(BATCH_SECONDS)
                    page.goto(address)
                    page.evaluate(_NOTE_WHEN_SHOWN)
                    times.append(latencies(phone, page, Path(name, "rows.csv")))
                    sizes.append(megabytes(server.pid))
                    page.goto("about:blank")
                began = time.perf_counter()
                phone.post("correct", json.dumps({"start": 60, "end": 180, "activity": "rowing"}))
                lesson = time.perf_counter() - began
            finally:
                server.send_signal(signal.SIGINT)
                server.communicate()
    print_table(
        "Hours, Median ms to the page, Longest, Resident MB",
        [
            (hours, f"{np.median(ms):.0f}", f"{max(ms):.0f}", f"{mb:.0f} ({mb / sizes[1]:.2f}x)")
            for hours, ms, mb in zip((0, *HOURS), times, sizes, strict=True)
        ],
    )
    print(f"A lesson of two minutes was learned and saved in {lesson:.2f} s.")


if __name__ == "__main__":
    main()
