"""The functions on text. Positions count from 1, and 0 means "not found"."""

import re
import string
from collections.abc import Callable
from functools import lru_cache

from clp_cli.sas.builtins.formats import as_text
from clp_cli.sas.builtins.function import LIKE_FIRST, USUAL_LENGTH, Function
from clp_cli.sas.builtins.values import Number, Unsupported, Value, is_missing, sort_key
from clp_cli.sas.limits import MAX_TEXT_LENGTH

_WORD_DELIMITERS = " !$%&()*+,-./;<^|"
_CLASSES = {
    "a": string.ascii_letters,
    "c": "".join(map(chr, range(32))),
    "d": string.digits,
    "f": string.ascii_letters + "_",
    "h": "\t",
    "l": string.ascii_lowercase,
    "n": string.ascii_letters + string.digits + "_",
    "p": string.punctuation,
    "s": string.whitespace,
    "u": string.ascii_uppercase,
}


def _modifiers(written: str, known: str) -> str:
    modifiers = written.lower().replace(" ", "")
    if unknown := modifiers.strip(known + "o"):
        raise Unsupported(f"The modifier {unknown[0].upper()} is not supported in this function.")
    return modifiers


@lru_cache(maxsize=256)
def _character_class(listed: str, written: str, others: str = "") -> str:
    """A pattern for one of the characters that a list and its modifiers stand for."""
    modifiers = _modifiers(written, "".join(_CLASSES) + "ikt" + others)
    listed = listed.rstrip(" ") if "t" in modifiers else listed
    listed += "".join(_CLASSES.get(modifier, "") for modifier in modifiers)
    listed += listed.swapcase() if "i" in modifiers else ""
    if not listed:
        return "(?s:.)" if "k" in modifiers else "(?!)"
    return f"[{'^' if 'k' in modifiers else ''}{re.escape(listed)}]"


def _words(text: str, delimiters: str | None, modifiers: str) -> list[str]:
    if not delimiters:
        delimiters = "" if modifiers.lower().strip(" bmor") else _WORD_DELIMITERS
    words = re.split(_character_class(delimiters, modifiers, "bmr"), text)
    words = words if "m" in modifiers.lower() else list(filter(None, words))
    return [word.strip(" ") for word in words] if "r" in modifiers.lower() else words


def scan(text: str, count: Number, delimiters: str | None = None, modifiers: str = "") -> str:
    words, index = _words(text, delimiters, modifiers), int(count or 0)
    index = -abs(index) if "b" in modifiers.lower() else index
    return words[index - (index > 0)] if 0 < abs(index) <= len(words) else ""


def verify(text: str, *allowed: str) -> int:
    rest = text.lstrip("".join(allowed))
    return len(text) - len(rest) + 1 if rest else 0


def _count_words(text: str = "", delimiters: str | None = None, modifiers: str = "") -> int:
    return len(_words(text, delimiters, modifiers))


def _compress(text: str, listed: str | None = None, modifiers: str = "") -> str:
    listed = ("" if modifiers else " ") if listed is None else listed
    return re.sub(_character_class(listed, modifiers), "", text)


def _substr(text: str, position: Number, length: Number = None) -> str:
    """A length that is out of range gives the rest of the text, as in SAS."""
    if position is None or position < 1:
        return ""
    rest = text[int(position) - 1 :]
    return rest[: int(length)] if length and length >= 1 else rest


def _substrn(text: Value, position: Number, length: Number = MAX_TEXT_LENGTH) -> str:
    start = int(position or 0) - 1
    return as_text(text)[max(0, start) : max(0, start + max(0, int(length or 0)))]


def _search_terms(text: str, part: str, options: tuple[Value, ...]) -> tuple[str, str]:
    modifiers = _modifiers("".join(it for it in options if isinstance(it, str)), "it")
    if "t" in modifiers:
        text, part = text.rstrip(" "), part.rstrip(" ")
    return (text.lower(), part.lower()) if "i" in modifiers else (text, part)


def _find(text: str, part: str, *options: Value) -> int:
    text, part = _search_terms(text, part, options)
    start = int(next((it or 0 for it in options if not isinstance(it, str)), 1))
    if not part or not start:
        return 0
    return 1 + (
        text.find(part, start - 1) if start > 0 else text.rfind(part, 0, len(part) - start - 1)
    )


def _count(text: str, part: str, *options: Value) -> int:
    text, part = _search_terms(text, part, options)
    return text.count(part) if part else 0


def _position(pattern: str, text: str, start: Number = 1) -> int:
    first = int(start or 0)
    found = [match.start() + 1 for match in re.finditer(pattern, text)] if first else []
    if first < 0:
        return max((at for at in found if at <= -first), default=0)
    return min((at for at in found if at >= first), default=0)


def _finder(modifiers: str) -> Function:
    return Function("c|n", lambda *given: _position(_character_class("", modifiers), *given))


def _index_word(text: str, word: str, delimiters: str = " ") -> int:
    other = _character_class(delimiters, "k")
    word = re.escape(word.strip(delimiters + " "))
    return _position(f"(?<!{other}){word}(?!{other})", text.rstrip(" ")) if word else 0


def _find_word(text: str, word: str, delimiters: Value = _WORD_DELIMITERS, how: str = "") -> int:
    """With the modifier E, counts words instead of characters."""
    if not isinstance(delimiters, str):
        raise Unsupported("FINDW takes no position to start from.")
    how = _modifiers(how, "eipst")
    text, word = _search_terms(text, word, tuple(set(how) & set("it")))
    other = _character_class(delimiters, how + "k", "e")
    at = _position(f"(?<!{other}){re.escape(word)}(?!{other})", text) if word else 0
    return len(re.findall(f"{other}+", text[:at])) if "e" in how else at


def _translate(text: str, *pairs: str) -> str:
    table: dict[int, str] = {}
    for new, old in zip(pairs[::2], pairs[1::2], strict=False):
        table |= zip(map(ord, old), new.ljust(len(old)), strict=False)
    return text.translate(table)


def _replace(text: str, old: str, new: str) -> str:
    most = MAX_TEXT_LENGTH // max(1, len(new)) + 1
    return text.replace(old, new, most) if old else text


def _repeat(text: str, extra: Number) -> str:
    if extra is None or extra < 0:
        return ""
    return text * min(int(extra) + 1, MAX_TEXT_LENGTH // max(1, len(text)) + 1)


def _dequote(text: str) -> str:
    quoted = re.match(r"""(['"])((?:(?!\1).|\1\1)*)""", text.lstrip(" "))
    return quoted[2].replace(quoted[1] * 2, quoted[1]) if quoted else text


def _joiner(trim: Callable[[str], str]) -> Function:
    return Function("a*", lambda *items: "".join(trim(as_text(it)) for it in items), USUAL_LENGTH)


def _catx(separator: str, *items: Value) -> str:
    return separator.join(filter(None, (as_text(item).strip(" ") for item in items)))


def which(wanted: Value, *items: Value) -> Number:
    if is_missing(wanted):
        return None
    return next((at for at, it in enumerate(items, 1) if sort_key(it) == sort_key(wanted)), 0)


def choose(index: Number, *items: Value) -> Value:
    if index is None or not 0 < abs(int(index)) <= len(items):
        return "" if isinstance(items[0], str) else None
    return items[int(index) - (index > 0)]


def if_else(condition: Number, true: Value, false: Value, *missing: Value) -> Value:
    return missing[0] if condition is None and missing else true if condition else false


def _reshaping(compute: Callable[..., str], parameters: str = "c") -> Function:
    return Function(parameters, compute, LIKE_FIRST)


FUNCTIONS = {
    "ANYALNUM": _finder("ad"),
    "ANYALPHA": _finder("a"),
    "ANYDIGIT": _finder("d"),
    "ANYSPACE": _finder("s"),
    "BYTE": Function("n", lambda code: " " if code is None else chr(int(code) % 256), 1),
    "CAT": _joiner(str),
    "CATS": _joiner(lambda text: text.strip(" ")),
    "CATT": _joiner(lambda text: text.rstrip(" ")),
    "CATX": Function("ca*", _catx, USUAL_LENGTH),
    "CHAR": Function("cn", lambda text, at: _substr(text, at, 1) or " ", 1),
    "CHOOSEC": Function("nc*", choose, USUAL_LENGTH),
    "COALESCEC": Function(
        "c*", lambda *texts: next((it for it in texts if it.strip(" ")), ""), USUAL_LENGTH
    ),
    "COMPBL": _reshaping(lambda text: re.sub("  +", " ", text)),
    "COMPRESS": _reshaping(_compress, "c|cc"),
    "COUNT": Function("cc|c", _count),
    "COUNTC": Function("cc|c", lambda text, *rest: len(text) - len(_compress(text, *rest))),
    "COUNTW": Function("|ccc", _count_words),
    "DEQUOTE": _reshaping(_dequote),
    "FIND": Function("cc|aa", _find),
    "FINDC": Function(
        "cc|c", lambda text, listed, how="": _position(_character_class(listed, how), text)
    ),
    "FINDW": Function("cc|ac", _find_word),
    "FIRST": Function("c", lambda text: text[:1] or " ", 1),
    "IFC": Function("ncc|c", if_else, USUAL_LENGTH),
    "INDEX": Function("cc", _find),
    "INDEXC": Function(
        "cc*", lambda text, *lists: _position(_character_class("".join(lists), ""), text)
    ),
    "INDEXW": Function("cc|c", _index_word),
    "LEFT": _reshaping(lambda text: text.lstrip(" ").ljust(len(text))),
    "LENGTH": Function("c", lambda text: len(text.rstrip(" ")) or 1),
    "LENGTHC": Function("c", len),
    "LENGTHN": Function("c", lambda text: len(text.rstrip(" "))),
    "LOWCASE": _reshaping(str.lower),
    "NOTALPHA": _finder("ak"),
    "NOTDIGIT": _finder("dk"),
    "PROPCASE": _reshaping(
        lambda text: re.sub(r"[^ /\-(.\t]+", lambda word: word[0].capitalize(), text)
    ),
    "QUOTE": Function(
        "c|c", lambda text, mark='"': mark + text.replace(mark, mark * 2) + mark, USUAL_LENGTH
    ),
    "RANK": Function("c", lambda text: ord(text[:1] or " ")),
    "REPEAT": Function("cn", _repeat, USUAL_LENGTH),
    "REVERSE": _reshaping(lambda text: text[::-1]),
    "RIGHT": _reshaping(lambda text: text.rstrip(" ").rjust(len(text))),
    "SCAN": _reshaping(scan, "cn|cc"),
    "STRIP": _reshaping(lambda text: text.strip(" ")),
    "SUBSTR": _reshaping(_substr, "cn|n"),
    "SUBSTRN": _reshaping(_substrn, "an|n"),
    "TRANSLATE": _reshaping(_translate, "ccc*"),
    "TRANSTRN": Function("ccc", _replace, USUAL_LENGTH),
    "TRANWRD": Function(
        "ccc", lambda text, old, new: _replace(text, old, new or " "), USUAL_LENGTH
    ),
    "TRIM": _reshaping(lambda text: text.rstrip(" ") or " "),
    "TRIMN": _reshaping(lambda text: text.rstrip(" ")),
    "UPCASE": _reshaping(str.upper),
    "VERIFY": Function("cc*", verify),
    "WHICHC": Function("cc*", which),
}
