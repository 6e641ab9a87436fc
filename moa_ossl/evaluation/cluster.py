"""Running folds on Dask distributed. Each worker process starts its own JVM on first use."""

import pickle
import warnings
from collections.abc import Callable, Generator, Sequence
from typing import Any, TypeVar

from moa_ossl.bridge.jvm import versions
from moa_ossl.errors import OsslError
from moa_ossl.version import __version__

Key = TypeVar("Key")
Result = TypeVar("Result")

_CONNECT_SECONDS = 10
_WORKER_SECONDS = 60


def on_cluster(
    work: Callable[[Key], Result], keys: Sequence[Key], address: str
) -> Generator[tuple[Key, Result]]:
    try:
        import distributed
    except ImportError:
        raise OsslError("--scheduler needs Dask. Run: pip install 'dask[distributed]'") from None
    dask: Any = distributed
    try:
        pickled = pickle.dumps(work)
    except Exception as error:  # A user's learner can refuse in any way.
        raise OsslError(
            f"A learner cannot be sent to the cluster ({error}). Name it as module:callable."
        ) from None
    try:
        client = dask.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError):
        raise OsslError(
            f"{address}: no Dask scheduler answers there. Start one with `dask scheduler`, and "
            "give its address as tcp://HOST:PORT."
        ) from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_WORKER_SECONDS)
        except TimeoutError:
            raise OsslError(f"{address}: has no workers. Run `dask worker {address}`.") from None
        with warnings.catch_warnings():
            # The windows travel as a task, not by scatter, so the scheduler can send them again
            # if the workers that held them die. Dask frowns at the size.
            warnings.filterwarnings("ignore", "Sending large graph")
            shared = client.submit(pickle.loads, pickled, pure=False)
        futures = {
            client.submit(_run, shared, pickle.dumps(key), _release(), priority=-rank): key
            for rank, key in enumerate(keys)
        }
        try:
            for future in dask.as_completed(futures, loop=client.loop):
                if isinstance(result := future.result(), OsslError):
                    raise result
                yield futures[future], result
        except OsslError:
            raise
        except Exception as error:  # a worker can fail in any way, and Dask re-raises it here
            raise OsslError(
                f"{address}: the cluster failed ({type(error).__name__}: {error}). Check that it "
                "is up, and run `moa-ossl doctor` on its workers."
            ) from None


def _release() -> str:
    return f"moa-ossl {__version__} with MOA {versions()['moa']}"


def _run(work: Callable[[Any], Result], key: bytes, release: str) -> Result | OsslError:
    try:
        if _release() != release:
            raise OsslError(
                f"A worker runs {_release()}, not {release}. Install the same version on every "
                "machine."
            )
        return work(pickle.loads(key))
    except OsslError as error:
        return OsslError(str(error))  # without the Java exception behind it, which cannot travel
