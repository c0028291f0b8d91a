"""Bytes to text."""

import codecs
import re

from sapbook.locks.problems import Findings, Problem, refusal

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "UTF-32",
    codecs.BOM_UTF32_BE: "UTF-32",
    codecs.BOM_UTF16_LE: "UTF-16",
    codecs.BOM_UTF16_BE: "UTF-16",
}
ASSUMED = "cp1252"
# Western text has an accent here and there. These are another script, or UTF-8 that is damaged.
_NOT_WESTERN = re.compile(rb"[\x80-\xff]{3}|[\xc2-\xdf][\x80-\xbf]")
_ADVICE = "save it as UTF-8 or, for a data file, give its `encoding` in lock.yml"


def decode(content: bytes, file: str, declared: str | None, findings: Findings) -> str:
    """What the file marks comes first, then valid UTF-8, then `declared`, then Windows-1252."""
    encoding = _marked(content)
    if encoding is None:
        try:
            return content.decode("utf-8").lstrip("\ufeff")
        except UnicodeDecodeError:
            encoding = "UTF-8" if content.startswith(codecs.BOM_UTF8) else declared
    if encoding is None:
        if foreign := _NOT_WESTERN.search(content):
            line = content.count(b"\n", 0, foreign.start()) + 1
            raise refusal(file, f"is neither valid UTF-8 nor Western text: {_ADVICE}", line)
        encoding = ASSUMED
        rule = f"is not UTF-8, and was read as {ASSUMED}: confirm it with `encoding` in lock.yml"
        findings.problems.append(Problem(file, rule, warning=True))
    try:
        text = content.decode(encoding)
    except UnicodeError as error:
        line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        rule = f"cannot be read as {encoding}: {_ADVICE}"
        raise refusal(file, rule, line) from error
    findings.convert(file, f"Files decoded from {encoding}")
    return text.lstrip("\ufeff")


def _marked(content: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero half of each Latin letter.
    start = content[:400]
    for encoding, halves in [("UTF-16-LE", start[1::2]), ("UTF-16-BE", start[::2])]:
        if halves.count(0) > len(halves) / 2:
            return encoding
    return None
