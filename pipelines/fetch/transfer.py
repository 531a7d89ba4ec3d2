"""HTTP with patience: rate limits, retries, resumed and checked downloads, and no key in any message."""

import time
import zipfile
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any
from urllib.parse import quote_plus, urlsplit

import requests

from warehouse import __version__
from warehouse.errors import RunError
from warehouse.workspace import move_into_place, read_json, write_json

_ATTEMPTS = 6
_TIMEOUT_S = (30, 300)
_LONGEST_WAIT_S = 3700
# A long reason is cut in the middle: the Climate Data Store repeats the whole request before it says what went wrong.
_REASON_START = 150
_REASON_END = 500
# NREL answers HTTP 400 with these words while its own servers are at fault.
_PASSING_FAULT = "data processing failure"
Check = Callable[[Path], bool]


class Refused(Exception):
    """The provider understood, and said no. `reason` is all that it said, and the message a shortened form."""

    def __init__(self, status: int, reason: str) -> None:
        super().__init__(f"HTTP {status}: {_shortened(reason)}")
        self.status = status
        self.reason = reason


class _TemporaryFailure(Exception):
    """Worth another attempt, after at least `wait_s`."""

    def __init__(self, reason: str, wait_s: float = 0) -> None:
        super().__init__(reason)
        self.wait_s = wait_s


class Client:
    """All traffic with one provider."""

    def __init__(self, limits: dict[int, float], ledger: Path, say: Callable[[str], None]) -> None:
        """`limits` are the calls allowed in so many seconds. `ledger` records past calls, for a rerun to count too."""
        self._limits = limits
        self._ledger = ledger
        self._say = say
        self._secrets: list[str] = []
        self._session = requests.Session()
        self._session.headers.update({"User-Agent": f"offing/{__version__}", "Accept-Encoding": "identity"})
        self.calls: float = 1  # what the next request counts as
        self.attempts = _ATTEMPTS  # how often it is tried

    def secret(self, value: str) -> str:
        """Returns a key or an address as it is, and hides it in every later message."""
        self._secrets += [value, quote_plus(value)]
        return value

    def _redacted(self, text: object) -> str:
        text = str(text)
        for secret in self._secrets:
            text = text.replace(secret, "[hidden]")
        return " ".join(text.split())

    def wait(self, seconds: float) -> None:
        """Sleeps, or stops the run if the wait is much over an hour."""
        if seconds > _LONGEST_WAIT_S:
            raise RunError(
                f"The provider's limit is used up for {seconds / 3600:.0f} hours. Run again then; what is "
                "downloaded is kept."
            )
        if seconds > 30:
            self._say(f"Waiting {seconds:.0f} s for the provider.")
        time.sleep(seconds)

    def _pace(self) -> None:
        """Waits until one more request fits within every limit, and enters it in the ledger."""
        if not self._limits:
            return
        past = [call for call in read_json(self._ledger) or [] if call[0] > time.time() - max(self._limits)]
        for span_s, allowed in self._limits.items():
            used = self.calls
            for at, calls in reversed(past):
                used += calls
                if used > allowed:
                    self.wait(max(at + span_s - time.time(), 0))
                    break
        write_json(self._ledger, [*past, [time.time(), self.calls]])

    def _retrying(self, url: str, attempt: Callable[[], Any]) -> Any:
        """What `attempt` returns, tried again with doubling waits while the network or the server fails."""
        for number in range(1, self.attempts + 1):
            self._pace()
            try:
                return attempt()
            except (requests.RequestException, _TemporaryFailure) as error:
                reason = _shortened(self._redacted(error))
                asked_s = getattr(error, "wait_s", 0)
            if number < self.attempts:
                self.wait(max(asked_s, 2.0**number))
        raise RunError(
            f"{urlsplit(url).hostname} failed {self.attempts} times ({reason}). Run again later; what is "
            "downloaded is kept."
        )

    def _send(self, method: str, url: str, **options: Any) -> requests.Response:
        """One exchange. Raises `_TemporaryFailure` or `Refused` unless it succeeds."""
        response = self._session.request(method, url, timeout=_TIMEOUT_S, stream=True, **options)
        if response.status_code < 300:
            return response
        reason = self._redacted(_reason(response))
        if response.status_code in (408, 429) or response.status_code >= 500 or _PASSING_FAULT in reason.lower():
            raise _TemporaryFailure(f"HTTP {response.status_code}: {reason}", _asked_wait_s(response, reason))
        raise Refused(response.status_code, reason)

    def json(self, method: str, url: str, **options: Any) -> Any:
        """The decoded answer. Follows no redirect, which could carry a key in a header to another host."""
        return self._retrying(url, lambda: self._send(method, url, allow_redirects=False, **options).json())

    def download(self, url: str, file: Path, is_whole: Check, params: dict[str, Any] | None = None) -> Path:
        """Saves `url` as `file`, which appears only once `is_whole` accepts it. A broken transfer resumes."""
        partial = file.with_name(f"{file.name}.part")
        mark = file.with_name(f"{file.name}.version")

        def attempt() -> None:
            version = read_json(mark) if partial.is_file() else None
            headers = {"Range": f"bytes={partial.stat().st_size}-", "If-Range": version} if version else {}
            try:
                response = self._send("GET", url, params=params, headers=headers)
            except Refused as refusal:
                if refusal.status != 416:
                    raise
                partial.unlink(missing_ok=True)
                raise _TemporaryFailure("it could not resume") from None
            write_json(mark, response.headers.get("ETag") or response.headers.get("Last-Modified"))
            with response, partial.open("ab" if response.status_code == 206 else "wb") as stream:
                for block in response.iter_content(1 << 14):
                    stream.write(block)
            if not is_whole(partial):
                partial.unlink()
                raise _TemporaryFailure("the file was cut short or was not the data asked for")

        self._retrying(url, attempt)
        mark.unlink()
        move_into_place(partial, file)
        return file


def _reason(response: requests.Response) -> str:
    """What an error says: the words of the Climate Data Store's or Open-Meteo's JSON, or else the whole body."""
    try:
        body = response.json()
    except ValueError:
        return response.text
    fields = body if isinstance(body, dict) else {}
    parts = [str(fields[key]).rstrip(". ") for key in ("title", "traceback", "detail", "reason") if fields.get(key)]
    return ". ".join(parts) or response.text


def _shortened(reason: str) -> str:
    if len(reason) <= _REASON_START + _REASON_END:
        return reason
    return f"{reason[:_REASON_START]} [...] {reason[-_REASON_END:]}"


def _asked_wait_s(response: requests.Response, reason: str) -> float:
    """How long the provider wants to be left alone."""
    after = response.headers.get("Retry-After", "")
    if after.isdigit():
        return float(after)
    if response.status_code != 429:
        return 0
    # Open-Meteo says it only in words, and resets its counts in the first minute of each UTC hour and day.
    for words, span_s in (("try again tomorrow", 86_400), ("try again in the next hour", 3600)):
        if words in reason:
            return span_s - (time.time() - 60) % span_s
    return 60


def is_whole_binary(file: Path) -> bool:
    """Whether a file is a complete NetCDF, GRIB or ZIP, and not a part of one or a page of error text."""
    with file.open("rb") as stream:
        start = stream.read(4)
        stream.seek(max(file.stat().st_size - 256, 0))
        end = stream.read().rstrip(b"\0")
    try:
        if start == b"PK\x03\x04":
            with zipfile.ZipFile(file) as archive:
                return archive.testzip() is None
        if start in (b"CDF\x01", b"CDF\x02"):
            from scipy.io import netcdf_file

            netcdf_file(file, mmap=False).close()
        elif start == b"\x89HDF":
            import netCDF4

            netCDF4.Dataset(file).close()
        else:
            return start == b"GRIB" and end.endswith(b"7777")
    except (OSError, ValueError, IndexError, TypeError, zipfile.BadZipFile, zlib.error):
        return False
    return True
