"""The workers of a Dask scheduler."""

import logging
import math
import re
import time
import warnings
from collections.abc import Callable
from concurrent.futures import CancelledError, Future
from typing import Any, TypeVar

import preywatch
from basics.errors import InputError
from preywatch.parallel import portable, versions
from preywatch.parallel.pool import WorkerDied

T = TypeVar("T")

ADDRESS = re.compile(r"((tcp|tls|wss?)://)?([\w.-]+|\[[\da-fA-F:.]+\]):(?P<port>\d{1,5})/?")
CONNECT_SECONDS, RECOUNT_SECONDS = 10, 2
DASK_LOGS = [logging.getLogger(f"distributed.{part}") for part in ("client", "batched")]


class Cluster:
    """A connection to a scheduler that is already running. Closing it leaves that running."""

    def __init__(self, address: str) -> None:
        found = ADDRESS.fullmatch(str(address))
        if not found or not 0 < int(found["port"]) < 2**16:
            raise InputError(
                f"scheduler: {address!r} is not an address. Give the one that `dask scheduler` "
                "prints, in the form tcp://HOST:PORT."
            )
        self._address, self._client = address, _connect(address.rstrip("/"))
        self._threads: int | None = None
        self._counted_at = -math.inf
        for log in DASK_LOGS:
            log.addFilter(self._is_worth_showing)
        self._compared: set[str] = set()  # the workers whose versions are known
        self._caution: str | None = None
        try:
            self._compare_versions()
        except BaseException:
            self.close()
            raise

    @property
    def size(self) -> int:
        if self._client.status != "running":
            raise self._lost()
        if time.monotonic() - self._counted_at > RECOUNT_SECONDS:  # workers come and go
            try:
                workers = self._client.nthreads()
            except OSError:
                raise self._lost() from None
            if workers.keys() - self._compared:
                self._compare_versions()
            threads = sum(workers.values())
            if threads == 0 and self._threads != 0:
                logging.getLogger("preywatch").warning(
                    "The scheduler has no workers. Waiting for one: dask worker %s", self._address
                )
            self._threads, self._counted_at = threads, time.monotonic()
        return self._threads or 1

    def submit(self, task: Callable[[], T]) -> Future[T]:
        wrapped = portable.wrap(task)
        try:
            # With pure=False each task has a key of its own. Dask's `retries` stays at 0: it is
            # for exceptions, while the tasks of a dead worker are always handed to another.
            theirs = self._client.submit(wrapped, pure=False)
        except Exception:
            if self._client.status != "running":
                raise self._lost() from None
            raise
        ours: Future[Any] = Future()
        theirs.add_done_callback(ours.set_result)
        return ours

    def result(self, future: Future[Any]) -> Any:
        from distributed import KilledWorker
        from distributed.comm import CommClosedError

        try:
            return portable.unwrap(future.result().result())  # our future's result is Dask's future
        except KilledWorker as error:
            raise WorkerDied(error.allowed_failures + 1) from None
        except (CancelledError, CommClosedError):
            raise self._lost() from None
        except ImportError as error:
            raise OSError(
                f"A Dask worker cannot do the work ({error}). "
                f"Install Preywatch {preywatch.__version__} on every worker."
            ) from None

    def close(self) -> None:
        try:
            self._client.close()
        finally:
            for log in DASK_LOGS:
                log.removeFilter(self._is_worth_showing)

    def _compare_versions(self) -> None:
        try:
            report = self._client.get_versions(packages=versions.COMPUTING)
        except OSError:
            raise self._lost() from None
        self._compared = set(report["workers"])
        versions.check_python(report)
        if (caution := versions.caution(report)) and caution != self._caution:
            self._caution = caution
            logging.getLogger("preywatch").warning(caution)

    def _is_worth_showing(self, record: logging.LogRecord) -> bool:
        """Dask logs tracebacks for a lost scheduler, which one sentence of ours explains."""
        return not record.exc_info

    def _lost(self) -> ConnectionError:
        return ConnectionError(f"The scheduler at {self._address} was lost. Start it again.")


def _connect(address: str) -> Any:
    try:
        from distributed import Client
        from distributed.versions import VersionMismatchWarning
    except ImportError:
        raise InputError(
            "scheduler: this needs Dask, which is the extra preywatch[cluster]. "
            'In the folder that you installed from, run: pip install ".[cluster]"'
        ) from None
    try:
        # Hide Dask's table of versions, since we say the same in a sentence.
        with warnings.catch_warnings(action="ignore", category=VersionMismatchWarning):
            return Client(address, timeout=CONNECT_SECONDS, set_as_default=False, name="preywatch")
    except OSError:
        raise ConnectionError(
            f"No Dask scheduler answered at {address} within {CONNECT_SECONDS} seconds. "
            "Check the address, or start one with `dask scheduler`."
        ) from None
    except (TypeError, ValueError, RuntimeError) as error:  # such as TLS with no certificates
        raise InputError(f"scheduler: Dask cannot use {address}. {error}") from None
