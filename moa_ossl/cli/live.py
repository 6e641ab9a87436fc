"""The command that follows a phone over the local network."""

import re
import secrets
import sys
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Annotated
from zoneinfo import ZoneInfo

from typer import Argument, Option

from moa_ossl.bridge.jvm import start_jvm_meanwhile
from moa_ossl.cli import options as o
from moa_ossl.cli.interrupts import on_first_signal
from moa_ossl.cli.opening import load_model
from moa_ossl.cli.saving import Saver
from moa_ossl.errors import OsslError, warn
from moa_ossl.files import check_outputs, make_folder, name_for_replaced, names_a_file, sole_writer
from moa_ossl.io.hints import Hints
from moa_ossl.recognition.saving import holds_what_was_not_loaded

_WEAK_TOKEN = 12


def live(
    model: Annotated[
        Path, Argument(metavar="[MODEL]", help="The model file to start from, or the built-in one.")
    ] = Path("everyday"),
    lan: Annotated[
        bool, Option("--lan", help="Let phones on the local network connect, over plain HTTP.")
    ] = False,
    phyphox: Annotated[
        str | None,
        Option(
            metavar="ADDRESS",
            help="Fetch the readings from the phyphox app, at the address that it shows.",
        ),
    ] = None,
    save: Annotated[
        Path | None, o.file_option("Save the model here as it learns. This may be MODEL itself.")
    ] = None,
    output: Annotated[
        Path | None,
        o.file_option("Write the predictions as CSV, a row for each window.", "--output", "-o"),
    ] = None,
    record: Annotated[
        Path | None,
        Option(
            metavar="FOLDER",
            help="Keep the readings and your corrections here. The next run goes on from them.",
        ),
    ] = None,
    port: Annotated[
        int,
        Option(metavar="N", min=0, max=65535, help="The port to listen on. 0 takes a free one."),
    ] = 8000,
    token: Annotated[
        str | None,
        Option(
            metavar="TEXT",
            envvar="MOA_OSSL_TOKEN",
            help="The secret part of the addresses. Give the same one each time, so that the "
            "phone's URL stays valid. Default: a random one.",
        ),
    ] = None,
    adapt: Annotated[bool, Option(help="Let the model adapt to you, without any labels.")] = True,
    sign: Annotated[
        str | None,
        Option(
            metavar="WHOSE",
            help="The sign of Sensor Logger's acceleration: android (z > 0 when face up) or "
            "apple. Default: worked out from the readings.",
        ),
    ] = None,
    timezone: Annotated[
        str | None,
        Option(
            metavar="NAME",
            help="The day's time zone, such as Europe/Lisbon. Default: this computer's.",
        ),
    ] = None,
) -> None:
    """Recognise activities while a phone records.

    The phone sends its readings with the Sensor Logger app, or with phyphox if you pass --phyphox.
    A page in your browser shows your day, and lets you correct the model. Ctrl-C ends the run.

    \b
    Examples:
      moa-ossl live --lan --save mine.model
      moa-ossl live mine.model --lan --save mine.model --record my-data/me
      moa-ossl live --phyphox 192.168.0.7:8080 -o rows.csv
    """
    Hints(sign=sign, timezone=timezone)  # which checks both
    token = _token(token, lan)
    check_outputs([output, save])
    check_outputs([output], [model])
    if phyphox is not None and sign:
        raise OsslError("phyphox sends Android's sign from every phone. Leave out --sign.")
    if save and not names_a_file(save):
        raise OsslError(f"{save}: cannot be saved to again and again. Name a file.")
    start_jvm_meanwhile()
    import asyncio

    from moa_ossl.live.follower import Follower, LiveSettings
    from moa_ossl.live.outputs import Attempts, open_rows
    from moa_ossl.live.phyphox import phone_address
    from moa_ossl.live.server import listen, serve

    phone = None if phyphox is None else phone_address(phyphox)
    zone = ZoneInfo(timezone) if timezone else None
    settings = LiveSettings(None if sign is None else sign == "apple", zone, record, save)
    saver, trained = Saver(save), load_model(model)
    stream, attempts, signals = trained.stream(adapt), Attempts(), list[bool]()
    notice = _unloaded(save) if save and holds_what_was_not_loaded(save, trained.contents) else ""
    with ExitStack() as held:
        # A second run must be refused before it touches any of the first one's files.
        if record:
            make_folder(record)
            held.enter_context(sole_writer(record))
        listener, host = listen(port, lan)
        held.enter_context(listener)
        held.enter_context(saver)
        write_rows = held.enter_context(open_rows(output, attempts))
        follower = Follower(trained.contents, stream, settings, saver, write_rows, attempts)
        address, state = f"http://{host}/{token}/", follower.state()
        for warning in filter(None, [notice, *state["notices"]]):
            warn(warning)
        on_first_signal(lambda: signals.append(True))
        lines = [
            f"Open {address}",
            f"Reading phyphox at {phone}" if phone else f"Sensor Logger's push URL: {address}push",
            "Anyone on this network can read the traffic, which is plain HTTP."
            if lan
            else "Only this computer can connect. To let a phone in, pass --lan.",
            f"To keep these addresses next time, pass --token {token}",
            f"The model is kept in {save}." if save else "To keep what it learns, pass --save.",
        ]
        if follower.restored:
            lines.append(f"Restored {state['date']} from {record}.")
        o.show("\n".join([*lines, "Ctrl-C ends it."]), output)
        sys.stdout.flush()
        about = {
            "address": address,
            "lan": lan,
            "phyphox": phone,
            "saved": save,
            "zone": timezone,
            "record": record,
            "notice": notice,
        }
        asyncio.run(serve(follower, listener, token, phone, about, lambda: bool(signals)))
    with suppress(OSError):  # The terminal may have closed.
        saved = f" Saved {save}." if save else ""
        o.show(f"Windows: {follower.windows}.{saved}", output)


def _unloaded(save: Path) -> str:
    return (
        f"{save}: has lessons or adaptation that this run did not load. To go on from them, press "
        f"Ctrl-C now, and name it before the options: moa-ossl live {save} --save {save}. "
        f"Otherwise it is kept as {name_for_replaced(save)} at the first save."
    )


def _token(given: str | None, lan: bool) -> str:
    if given is None:
        from moa_ossl.live.guard import TOKEN_LENGTH, TOKEN_LETTERS

        return "".join(secrets.choice(TOKEN_LETTERS) for _ in range(TOKEN_LENGTH))
    if not re.fullmatch(r"[\w-]{1,128}", given, re.ASCII):
        raise OsslError("The token cannot be part of an address. Use letters, digits, - and _.")
    if lan and len(given) < _WEAK_TOKEN:
        warn(f"A token of under {_WEAK_TOKEN} characters can be guessed. Use a random one.")
    return given
