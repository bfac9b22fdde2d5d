"""Files that pymoo downloads arrive whole or not at all.

pymoo writes into its cache as it reads, and trusts whatever it finds there later. Here a cached
file counts only beside a checksum, which is written when all of it has arrived.
"""

import contextlib
import hashlib
import http.client
import io
import json
import socket
import time
import urllib.error
import urllib.request
import uuid
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from pymoo.util.remote import Remote

from mobench.registry.known_fronts.front import NoFront

SILENCE = 10.0
"""Seconds without a byte."""
PATIENCE = 60.0
"""Seconds for a whole file."""


@contextlib.contextmanager
def whole_downloads(allowed: bool = True) -> Iterator[None]:
    failures: list[NoFront] = []

    def load(remote: Remote, *parts: str, to: str = "numpy") -> Any:
        if not allowed:
            raise NoFront("its front has to be downloaded")
        if failures and not isinstance(failures[-1].__cause__, urllib.error.HTTPError):
            raise failures[-1]  # another name would wait for the same server
        try:
            return _load(remote.server + "/".join(parts), Path(str(remote.folder), *parts), to)
        except NoFront as failure:
            failures.append(failure)
            raise

    original, timeout = Remote.load, socket.getdefaulttimeout()
    Remote.load = load  # type: ignore[method-assign, assignment]
    socket.setdefaulttimeout(SILENCE)  # for a problem that downloads by other means
    try:
        yield
    except Exception as error:
        if failures and not isinstance(error, NoFront):  # ZCAT hides the cause
            raise failures[0] from None
        raise
    finally:
        Remote.load = original  # type: ignore[method-assign]
        socket.setdefaulttimeout(timeout)


def _load(url: str, file: Path, to: str) -> Any:
    checksum = file.with_name(f"{file.name}.sha256")
    with contextlib.suppress(OSError):
        if _digest(content := file.read_bytes()) == checksum.read_bytes():
            return _parse(content, file, to)
    try:
        content = _fetch(url)
        parsed = _parse(content, file, to)
    except (OSError, ValueError, http.client.HTTPException) as error:
        reason = f"{url} could not be downloaded whole ({error})"
        if file.exists():
            reason += f", and {file} may be cut short; if it is whole, give it as reference_front"
        raise NoFront(reason) from error
    with contextlib.suppress(*([] if to == "path" else [OSError])):  # the cache may be read-only
        _write(file, content)
        _write(checksum, _digest(content))
    return parsed


def _fetch(url: str) -> bytes:
    deadline, content = time.monotonic() + PATIENCE, bytearray()
    with urllib.request.urlopen(url, timeout=SILENCE) as response:
        length = response.headers.get("Content-Length")
        if length is None and not getattr(response, "chunked", False):
            raise OSError("the server does not say where the file ends")
        while block := response.read1(1 << 16):
            content += block
            if time.monotonic() > deadline:
                raise TimeoutError(f"it took over {PATIENCE:g} seconds")
    if length is not None and len(content) != int(length):
        raise OSError(f"{len(content)} of {length} bytes arrived")
    if not content.strip():
        raise OSError("it is empty")
    return bytes(content)


def _parse(content: bytes, file: Path, to: str) -> Any:
    if to == "numpy":
        return np.loadtxt(io.BytesIO(content))
    return json.loads(content) if to == "json" else str(file)


def _digest(content: bytes) -> bytes:
    return hashlib.sha256(content).hexdigest().encode()


def _write(file: Path, content: bytes) -> None:
    file.parent.mkdir(parents=True, exist_ok=True)
    draft = file.with_name(f"{file.name}.{uuid.uuid4().hex}")
    try:
        draft.write_bytes(content)
        draft.replace(file)
    finally:
        draft.unlink(missing_ok=True)
