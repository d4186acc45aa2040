"""A Modelica tokenizer that shares nothing with moxml's, so that it can check it."""

import codecs
import re

_TOKEN = re.compile(
    r"""
      [ \t\r\n\f\v\x1a]+ | //[^\r\n]* | /\*.*?\*/
    | (?P<token>
        "[^"\\]*(?:\\.[^"\\]*)*"
      | '[^'\\]*(?:\\.[^'\\]*)*'
      | [A-Za-z_][A-Za-z_0-9]*
      | (?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?
      | \.[-+*/^] | := | == | <> | <= | >=
      | [-+*/^=<>()\[\]{},;:.]
      )
    | (?P<stray>.)
    """,
    re.VERBOSE | re.DOTALL,
)

# Python leaves five bytes of Windows-1252 undefined; they stand for the controls of that number.
_WINDOWS_1252 = "".join(
    bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(256)
)


def decode(source: bytes) -> str:
    if source.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return source.decode("utf-16")
    source = source.removeprefix(codecs.BOM_UTF8)
    try:
        return source.decode("utf-8")
    except UnicodeDecodeError:
        return codecs.charmap_decode(source, "strict", _WINDOWS_1252)[0]


def tokens(source: str | bytes) -> list[str]:
    """The tokens as they are spelt, without white space and comments."""
    text = decode(source) if isinstance(source, bytes) else source
    found = []
    for match in _TOKEN.finditer(text):
        if match["stray"]:
            raise ValueError(f"no token starts at {text[match.start() :][:20]!r}")
        if match["token"]:
            found.append(match["token"])
    return found
