"""The ZIP archive of a workbook, and the XML parts in it.

Parts are streamed through expat. openpyxl builds a whole row before its size can be checked, knows
only one of the two sets of namespaces, and shows a formula or its result but never both.
"""

import posixpath
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from io import BytesIO
from pyexpat import ExpatError, ParserCreate
from urllib.parse import unquote
from zipfile import BadZipFile, ZipFile

from clp_cli.base.errors import DataError
from clp_cli.base.limits import MAX_LINE_LENGTH, MAX_UNPACKED_BYTES
from clp_cli.base.text import printable

Attributes = dict[str, str]

_BLOCK = 1 << 16
#: A workbook's XML is about ten elements deep.
_DEEPEST = 200
_ENCRYPTED = 1
_RESAVE = "Open it in a spreadsheet program, and save it as XLSX or CSV."


class Handler:
    """Gets each element by its name without a prefix, so any namespace will do."""

    def start(self, tag: str, attributes: Attributes) -> None:
        pass

    def end(self, tag: str, text: str) -> None:
        """`text` is what stands between the previous tag and this one."""


class _Listing(Handler):
    def __init__(self) -> None:
        self.links: dict[str, tuple[str, str]] = {}

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag == "Relationship":
            kind = attributes.get("Type", "").rpartition("/")[2]
            self.links[attributes.get("Id", "")] = kind, attributes.get("Target", "")


class Package:
    def __init__(self, name: str, data: bytes, poll: Callable[[], None]) -> None:
        self.name = name
        self._poll = poll
        with self._unpacking():
            self._archive = ZipFile(BytesIO(data))
        members = self._archive.infolist()
        self._members = {_key(member.filename): member for member in members}
        if any(member.flag_bits & _ENCRYPTED for member in members):
            raise DataError(f"{name} is a ZIP archive with a password. Save it without one.")
        if sum(member.file_size for member in members) > MAX_UNPACKED_BYTES:
            raise DataError(
                f"{name} unpacks to more than {MAX_UNPACKED_BYTES:,} bytes, which is the limit "
                "for a workbook. If it is genuine, save the sheet as CSV."
            )

    def has(self, part: str) -> bool:
        return _key(part) in self._members

    def links(self, part: str) -> dict[str, tuple[str, str]]:
        """The kind and the path of each part that this one refers to; "" is the package itself."""
        folder, base = posixpath.split(part)
        path, listing = posixpath.join(folder, "_rels", f"{base}.rels"), _Listing()
        if self.has(path):
            self.read(path, listing)
        return {
            key: (kind, posixpath.normpath(posixpath.join(folder, target.replace("\\", "/"))))
            for key, (kind, target) in listing.links.items()
        }

    def read(self, part: str, handler: Handler, done: Callable[[], bool] = bool) -> None:
        """Reads to the end of the part, or until `done`."""
        feed, blocks = _feeder(handler), self.blocks(part)
        try:
            for block in blocks:
                feed(block)
                if done():
                    return
            feed(b"")
        except (ExpatError, ValueError, LookupError) as error:
            # Only the checksum at the end tells damage from a part that was written wrongly.
            for _ in blocks:
                pass
            raise self._invalid(f"{part}: {error}") from None

    def _invalid(self, why: str) -> DataError:
        return DataError(f"{self.name} is no valid workbook ({printable(why[:150])}). {_RESAVE}")

    def blocks(self, part: str) -> Iterator[bytes]:
        if not self.has(part):
            raise self._invalid(f"it lacks its part {part}")
        with self._unpacking(), self._archive.open(self._members[_key(part)]) as stream:
            while block := stream.read(_BLOCK):
                self._poll()
                yield block

    @contextmanager
    def _unpacking(self) -> Iterator[None]:
        try:
            yield
        except NotImplementedError:
            raise DataError(f"{self.name} is packed in a way that clp lacks. {_RESAVE}") from None
        except (BadZipFile, zlib.error, EOFError, OSError, ValueError, OverflowError) as error:
            why = printable(str(error)[:100])
            raise DataError(f"{self.name} is damaged or cut short ({why}).") from None


def _key(part: str) -> str:
    return unquote(part).replace("\\", "/").lstrip("/").lower()


def _feeder(handler: Handler) -> Callable[[bytes], None]:
    """Takes a part block by block, and an empty block at its end."""
    parser = ParserCreate()
    parser.buffer_text = True
    pieces: list[str] = []
    depth = fed = last_tag = 0

    def start(tag: str, attributes: Attributes) -> None:
        nonlocal depth
        depth += 1
        pieces.clear()
        handler.start(tag.rpartition(":")[2] if ":" in tag else tag, attributes)

    def end(tag: str) -> None:
        nonlocal depth, last_tag
        depth -= 1
        last_tag = fed
        handler.end(tag.rpartition(":")[2] if ":" in tag else tag, "".join(pieces))
        pieces.clear()

    def refuse_entities(*_: object) -> None:
        raise ValueError("it defines XML entities")

    def feed(block: bytes) -> None:
        nonlocal fed
        fed += len(block)
        parser.Parse(block, not block)
        if depth > _DEEPEST:
            raise ValueError("its XML is nested too deeply")
        if fed - last_tag > MAX_LINE_LENGTH:
            raise ValueError(f"a cell or tag is past the limit of {MAX_LINE_LENGTH:,} characters")

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = pieces.append
    parser.EntityDeclHandler = refuse_entities
    return feed
