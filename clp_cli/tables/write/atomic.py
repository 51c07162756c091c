"""Output files that appear whole or not at all."""

import errno
import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO

from clp_cli.base import platforms
from clp_cli.base.errors import FileError
from clp_cli.base.text import printable

_STANDARD_STREAMS = (1, 2)


class OutputClosed(BaseException):
    """Whoever reads standard output has stopped, as `head` does. That is no error."""


class OutputFile:
    """Writes beside the target, then renames. A pipe or a device is written directly."""

    def __init__(self, path: str) -> None:
        self.path = path
        self._stream: BinaryIO | None = None
        self._temporary: str | None = None
        self._descriptor = standard_stream(path)

    def check(self) -> None:
        """Raises now if the file cannot be written, and leaves nothing behind."""
        with self.explained():
            if self._descriptor is not None or platforms.is_named_device(self.path):
                return
            if not self._is_direct() or os.path.isdir(self.path):
                try:
                    self.stream()
                finally:
                    self.discard()
                platforms.check_replaceable(os.path.realpath(self.path))
            # Opening a pipe to try it would give its reader an end of file.
            elif not os.access(self.path, os.W_OK):
                raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))

    def stream(self) -> BinaryIO:
        if self._stream is None:
            self._stream = self._open()
        return self._stream

    def write(self, data: bytes) -> None:
        with self.explained():
            stream = self.stream()
            stream.write(data)
            stream.flush()

    def commit(self) -> None:
        with self.explained():
            stream = self.stream()
            stream.flush()
            if self._temporary:
                os.fsync(stream.fileno())
            stream.close()
            if self._temporary:
                os.replace(self._temporary, os.path.realpath(self.path))
        self._stream = self._temporary = None

    def discard(self) -> None:
        if self._stream is not None:
            with suppress(OSError):
                self._stream.close()
        if self._temporary:
            with suppress(OSError):
                os.unlink(self._temporary)
        self._stream = self._temporary = None

    @contextmanager
    def explained(self) -> Iterator[None]:
        """Reports a failure of the operating system under the file's own name."""
        try:
            yield
        except OSError as error:
            if self._descriptor == 1 and platforms.is_closed_pipe(error, 1):
                raise OutputClosed from None
            raise FileError(f"Cannot write {printable(self.path)}: {_cause(error)}.") from None

    def _is_direct(self) -> bool:
        if platforms.is_named_device(self.path):
            return True
        if self.path.startswith(("/dev/fd/", "/proc/self/fd/")):
            return True
        return os.path.exists(self.path) and not os.path.isfile(self.path)

    def _open(self) -> BinaryIO:
        if self._descriptor is not None:
            # Reopening would start a redirected stream's file again from its beginning.
            return open(os.dup(self._descriptor), "wb")
        if self._is_direct() or not os.path.basename(self.path):
            return open(self.path, "ab")
        target = os.path.realpath(self.path)
        mode = stat.S_IMODE(os.stat(target).st_mode) if os.path.exists(target) else None
        if mode is not None and not os.access(target, os.W_OK):
            raise PermissionError(errno.EACCES, "it is read-only")
        with suppress(FileNotFoundError):
            # Fails for a name that is too long, which the short temporary name would hide.
            os.stat(target)
        self._temporary = os.path.join(os.path.dirname(target), f".clp-{os.urandom(6).hex()}.tmp")
        stream = open(self._temporary, "xb")  # noqa: SIM115
        if mode is not None:
            with suppress(OSError):
                os.chmod(self._temporary, mode)
        return stream


def _cause(error: OSError) -> str:
    if platforms.is_in_use(error):
        return (
            "it is open in another program, such as Excel, or is protected. Close it there, or "
            "name another file"
        )
    if error.errno == errno.ENOENT:
        return "its folder does not exist"
    return error.strerror or str(error)


def standard_stream(path: str) -> int | None:
    """1 or 2 if the path leads to standard output or standard error."""
    if path == "-":
        return 1
    if platforms.is_named_device(path):
        return None
    return next((it for it in _STANDARD_STREAMS if platforms.are_one_file(path, it)), None)


def same_file(first: str, second: str) -> bool:
    """Whether writing the first path would replace the second, which need not exist yet."""
    if first == "-" or platforms.is_named_device(first) or platforms.is_named_device(second):
        return False
    if os.path.exists(first) and not os.path.isfile(first):
        return False
    if second == "-":
        return platforms.are_one_file(first, 0)
    return platforms.are_one_file(first, second) or _full_name(first) == _full_name(second)


def _full_name(path: str) -> str:
    return os.path.normcase(os.path.realpath(path))


def write_text(path: str, text: str) -> None:
    file = OutputFile(path)
    try:
        file.write(text.encode(errors="backslashreplace"))
        file.commit()
    finally:
        file.discard()
