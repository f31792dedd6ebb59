"""Users' text and TOML files, however an editor saved them."""

import codecs
import re
import tomllib
import unicodedata
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from olg_support.errors import InputError

MAX_TOML_BYTES = 1_000_000
MAX_TOML_DEPTH = 20

# Western text has neither three high bytes in a row nor the bytes that lead Japanese kana and are unused in cp1252.
_NOT_WESTERN = re.compile(
    r"[\udc80-\udcff](?:[\udc80-\udcff]{2}|[^\x00-\x7f\udc80-\udcff]|(?<=[^\x00-\x7f\udc80-\udcff].)"
    r"|(?<=[\udc81\udc83\udc8d\udc8f\udc90\udc9d]))"
)
_TOML_HINTS = [
    (r"^\s*```", "Remove the ``` lines around the text."),
    (r"[\u201c\u201d\u2018\u2019]", 'Use straight quotes ("), not curly ones.'),
    (r"\xa0", "The line has a no-break space. Type its spaces again."),
    (r"\u2212|[=,]\s*\u2013", "Write the minus sign as a plain hyphen (-)."),
    (r'=\s*"[^"]*\\', "A backslash starts an escape. Write paths with / or inside 'single quotes'."),
    (r"\d\s*%", "Write a percentage as a fraction: 0.025 for 2.5%."),
    (r"=\s*[-+]?\d+,\d+\s*(?:[,}#]|$)", "Write numbers with a decimal point and no thousands separator: 1.5."),
    (r"=\s*[-+]?\.\d", "Put a zero before the decimal point: 0.5."),
    (r"^\s*[\w.-]+\s*:|[{,]\s*\d+\s*:", "Join a key and its value with =, not a colon."),
    (r"=\s*(?:True|False|TRUE|FALSE)\b", "Write true and false in lower case."),
    (r"=\s*(?!true|false|inf|nan)[^\W\d]", 'Put text in quotes: name = "text".'),
    (r"\{[^}]*$|,\s*\}", "A { ... } table stays on one line, and has no comma after its last entry."),
    (r'^[^"]*"[^"]*$', "Close the quotes."),
    (r"=\s*$", "Give the key a value."),
]


def read_bytes(path: str | Path, max_bytes: int) -> bytes:
    """The content of a file that exists, is not empty and is within `max_bytes`."""
    path = Path(path)
    try:
        if path.is_dir():
            raise InputError(f"{path} is a folder. Give the name of a file.")
        with path.open("rb") as file:
            content = file.read(max_bytes + 1)
    except FileNotFoundError:
        nearest = get_close_matches(path.name, [neighbour.name for neighbour in path.parent.glob("*")], 1, 0.75)
        hint = f'Did you mean "{nearest[0]}"?' if nearest and nearest[0] != path.name else "Check the name and folder."
        raise InputError(f"{path}: no such file. {hint}") from None
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot read {path}: {getattr(error, 'strerror', None) or error}.") from error
    if len(content) > max_bytes:
        raise InputError(f"{path} is larger than the limit of {max_bytes / 1e6:g} MB. Keep only the part you need.")
    if not content:
        raise InputError(f"{path} is empty. Save or export it again.")
    return content


def _marked_encoding(content: bytes) -> str | None:
    if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):  # before UTF-16, whose mark starts this one
        return "utf-32"
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    start = content[:400]
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):  # unmarked UTF-16 has a zero in every other byte
        if start[offset::2].count(0) > len(start) / 3 > 4 * start[1 - offset :: 2].count(0):
            return encoding
    return None


def _utf8_or_western(content: bytes, path: str | Path) -> str:
    """UTF-8, with any other byte taken as Windows-1252 unless the bytes around it belong to another script."""
    text = content.decode("utf-8", "surrogateescape")
    if foreign := _NOT_WESTERN.search(text):
        raise InputError(
            f"{path}, line {text.count(chr(10), 0, foreign.start()) + 1}: the encoding is neither UTF-8 nor Western "
            'European. Save the file as UTF-8 or, for a table, name its encoding (such as encoding = "cp1251").'
        )
    return re.sub("[\udc80-\udcff]", lambda stray: bytes([ord(stray[0]) - 0xDC00]).decode("cp1252", "replace"), text)


def decode_text(content: bytes, path: str | Path, encoding: str | None = None) -> str:
    """`content` as text with plain line ends. A byte-order mark outranks `encoding`."""
    encoding = None if content.startswith(codecs.BOM_UTF8) else _marked_encoding(content) or encoding
    if encoding is None and (content.startswith((b"PK\x03\x04", b"%PDF", b"\x1f\x8b")) or b"\0\0\0" in content[:400]):
        raise InputError(f"{path} is not a text file. Unpack it, or save it as plain text.")
    try:
        text = content.decode(encoding) if encoding else _utf8_or_western(content, path)
    except LookupError:
        raise InputError(f'{path}: "{encoding}" is not an encoding. Try "utf-8", "cp1252" or "cp1251".') from None
    except UnicodeError as error:
        raise InputError(f"{path} is not valid {encoding} ({error}). Save it again as UTF-8.") from error
    text = re.sub(r"\r+\n?", lambda ends: "\n" if ends[0][-1] == "\n" else "\n" * len(ends[0]), text)
    text = text.replace("\ufeff", "").rstrip("\x1a\0")
    if not text.strip():
        raise InputError(f"{path} is empty. Save or export it again.")
    return unicodedata.normalize("NFC", text)


def read_text(path: str | Path, max_bytes: int = MAX_TOML_BYTES, encoding: str | None = None) -> str:
    """A file in UTF-8, UTF-16, UTF-32 or Windows-1252 (or `encoding`), with any line ends."""
    return decode_text(read_bytes(path, max_bytes), path, encoding)


def _syntax_error(text: str, source: str | Path, error: ValueError) -> InputError:
    cause, _, place = str(error).partition(" (at ")
    lines = text.rstrip().split("\n")
    found = re.match(r"line (\d+)", place)
    number = min(int(found[1]), len(lines)) if found else len(lines)
    line = lines[number - 1].strip(" \t")[:300]
    if re.search("overwrite|twice|Duplicate|redefine|mutate", cause):
        hint = "Give each key once. A section that repeats needs double brackets: [[name]]."
    else:
        usual = "Each line is key = value or a [section], with its quotes and brackets closed."
        hint = next((hint for pattern, hint in _TOML_HINTS if re.search(pattern, line)), usual)
    shown = "".join(letter if letter.isprintable() else " " for letter in line[:120])
    return InputError(f"{source}, line {number}: not valid TOML ({cause[:200]}). {hint}\n    {shown}")


def parse_toml(text: str, source: str | Path) -> dict[str, Any]:
    """The tables of a TOML text. Messages name it as `source`."""
    too_deep = InputError(f"{source}: keys or brackets nest more than {MAX_TOML_DEPTH} deep. Flatten them.")
    # The parser's time and memory grow with the square of a dotted key's length, so those are refused before it runs.
    part = r"""[ \t]*+(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+\."""
    if re.search(rf"(?:^|[\[{{,])(?:{part}){{{5 * MAX_TOML_DEPTH}}}", text, re.MULTILINE):
        raise too_deep
    try:
        document = tomllib.loads(text)
    except RecursionError:
        raise too_deep from None
    except ValueError as error:
        raise _syntax_error(text, source, error) from None
    level: list[Any] = [document]
    for _ in range(MAX_TOML_DEPTH + 1):
        containers = [each.values() if isinstance(each, dict) else each for each in level]
        level = [child for children in containers for child in children if isinstance(child, dict | list)]
    if level:
        raise too_deep
    if not document:
        raise InputError(f"{source} is empty apart from comments. Remove the # before the lines that should apply.")
    return document


def read_toml(path: str | Path) -> dict[str, Any]:
    return parse_toml(read_text(path), path)
