"""R's rds files. They are parsed as data, so nothing in one can run."""

import bz2
import datetime
import gzip
import io
import lzma
import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np
import rdata

from sapbook.locks import limits
from sapbook.locks.files.sheet import Column, Sheet, observations, to_cells, to_labels
from sapbook.locks.files.statistical import declared_missing
from sapbook.locks.problems import refusal

_PACKERS: dict[bytes, Any] = {b"\x1f\x8b": gzip, b"BZh": bz2, b"\xfd7zXZ": lzma}
_CLASSES = ("data.frame", "factor", "Date", "POSIXct", "haven_labelled", "integer64")
_EPOCH = datetime.datetime(1970, 1, 1, tzinfo=datetime.UTC)
_CHUNK = 1 << 24


@dataclass(frozen=True)
class _Classed:
    values: Any
    attributes: Mapping[str, Any]


def read_rds(content: bytes, file: str, encoding: str | None) -> Sheet:
    with warnings.catch_warnings(action="ignore"):  # of each subclass, such as a tibble
        parsed = rdata.parser.parse_data(_unpack(content, file), extension=".rds")
        frame = rdata.conversion.convert(
            parsed, dict.fromkeys(_CLASSES, _Classed), default_encoding=encoding
        )
    if not isinstance(frame, _Classed) or "data.frame" not in frame.attributes["class"]:
        raise refusal(file, "must hold a data frame")
    limits.within(limits.COLUMNS, len(frame.values), "columns", file)
    return observations(file, [_column(str(name), v) for name, v in frame.values.items()], "r")


def _unpack(content: bytes, file: str) -> bytes:
    for start, packer in _PACKERS.items():
        if content.startswith(start):
            size = 0
            with packer.open(io.BytesIO(content)) as packed:
                while chunk := packed.read(_CHUNK):
                    size += len(chunk)
                    limits.within(limits.UNPACKED_BYTES, size, "bytes unpacked", file)
            return _unpack(packer.decompress(content), file)
    return content


def _column(name: str, vector: Any) -> Column:
    about = vector.attributes if isinstance(vector, _Classed) else {}
    stored = vector.values if isinstance(vector, _Classed) else vector
    classes = list(about.get("class", []))
    if "integer64" in classes:
        stored = np.ma.masked_equal(np.asarray(stored, float).view(np.int64), -(2**63))
    values = stored.tolist() if isinstance(stored, np.ndarray) else list(stored)
    if "factor" in classes:
        values = [None if at is None else about["levels"][at - 1] for at in values]
    elif "Date" in classes:
        values = [_moment(days and days * 86_400, datetime.UTC) for days in values]
    elif "POSIXct" in classes:
        zone = str(next(iter(about.get("tzone", [])), ""))
        values = [_moment(seconds, ZoneInfo(zone) if zone else datetime.UTC) for seconds in values]
    labels = {}
    if "labels" in about:
        named = about["labels"]
        labels = dict(zip(named.values.tolist(), named[named.dims[0]].values, strict=True))
    ranges = [{"lo": code, "hi": code} for code in np.asarray(about.get("na_values", [])).tolist()]
    if "na_range" in about:
        ranges.append({"lo": about["na_range"][0], "hi": about["na_range"][1]})
    return Column(name, name, to_cells(values), to_labels(labels), declared_missing(ranges))


def _moment(seconds: float | None, zone: datetime.tzinfo) -> datetime.datetime | None:
    if seconds is None or not np.isfinite(seconds):
        return None
    return (_EPOCH + datetime.timedelta(seconds=seconds)).astimezone(zone)
