"""Parquet, through arro3. pyarrow would change how pandas stores text in every notebook."""

import io
from typing import Any

from arro3.core import DataType
from arro3.io import read_parquet as read_batches

from sapbook.locks import limits
from sapbook.locks.files.sheet import Column, Sheet, observations, shortest_singles, to_cells


def read_parquet(content: bytes, file: str) -> Sheet:
    reader = read_batches(io.BytesIO(content), batch_size=10_000)
    names = reader.schema.names
    batches, rows, size = [], 0, 0
    for batch in reader:
        rows, size = rows + batch.num_rows, size + batch.nbytes
        limits.check_shape(rows, len(names), file)
        limits.within(limits.UNPACKED_BYTES, size, "bytes unpacked", file)
        batches.append(batch)
    columns = [
        Column(name, name, to_cells(v for batch in batches for v in _values(batch.column(at))))
        for at, name in enumerate(names)
    ]
    return observations(file, columns)


def _values(array: Any) -> list[Any]:
    if DataType.is_dictionary(array.type):
        array = array.cast(array.type.value_type)
    if DataType.is_decimal(array.type):
        return [text and float(text) for text in array.cast(DataType.string()).to_pylist()]
    values = array.to_pylist()
    return shortest_singles(values) if DataType.is_float32(array.type) else values
