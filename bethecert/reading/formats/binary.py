"""The files of numpy, MATLAB, HDF5 and Excel, known by their first bytes."""

import io
import zipfile
from collections.abc import Callable

from bethecert.algebra.errors import InputError
from bethecert.reading.decoding import MAX_BYTES
from bethecert.reading.formats import hdf5, mat, numpy_files, workbook
from bethecert.reading.formats.loading import Loader
from bethecert.reading.input_limits import text_steps
from bethecert.reading.nodes import Node

_MOST_WRAPPINGS = 3
_FOREIGN = {
    b"\xd0\xcf\x11\xe0": "is an old Excel or Word file: save it as .xlsx or .csv",
    b"%PDF": "is a PDF file: copy the numbers into a text file",
    b"PAR1": "is a Parquet file: pass its data frame to bethecert.check, or save it as .csv",
    **dict.fromkeys((b"<table", b"<div", b"<html", b"<!DOC", b"<?xml"), "is HTML or XML: save the table as .csv"),
    b"Octave-1-": "is in Octave's own binary format: use save -v7",
    **dict.fromkeys((b"\x80\x02", b"\x80\x03", b"\x80\x04", b"\x80\x05"), numpy_files.PICKLED),
}


def read_binary(content: bytes) -> tuple[Node | bytes, Loader]:
    """A tree or the bytes of a text, and the loader with its remarks. A file of none of these kinds is text."""
    loader, wrappings = Loader(len(content), MAX_BYTES), 0
    while content.startswith(b"\x1f\x8b"):
        if (wrappings := wrappings + 1) > _MOST_WRAPPINGS:
            raise InputError(f"the input is packed with gzip more than {_MOST_WRAPPINGS} times over: unpack it")
        with loader.reading("gzip"):
            content = loader.gunzipped(content)
    for mark, cause in _FOREIGN.items():
        if content.startswith(mark):
            raise InputError(f"the input {cause}")
    if found := _format(content):
        with loader.reading(found[0]):
            return found[1](content, loader), loader
    if wrappings:
        loader.spend(text_steps(content), "packed text")
    return content, loader


def _format(content: bytes) -> tuple[str, Callable[[bytes, Loader], Node | bytes]] | None:
    if content.startswith(numpy_files.MAGIC):
        return ".npy", numpy_files.read_npy
    if content.startswith(b"PK\x03\x04"):
        return ".npz or .xlsx", _read_zip
    if content[124:128] in (b"\0\1IM", b"\1\0MI"):
        return ".mat", mat.read_version_5
    if hdf5.start_of(content) is not None:
        return "HDF5", hdf5.read_hdf5
    if mat.is_version_4(content):
        return ".mat", mat.read_version_4
    return None


def _read_zip(content: bytes, loader: Loader) -> Node | bytes:
    archive = zipfile.ZipFile(io.BytesIO(content))
    members = archive.infolist()
    if any(member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in members):
        raise InputError("the input is a zip archive that is packed in an unusual way: unpack it")
    if before := min((member.header_offset for member in members), default=0):
        loader.unread.append(f"the first {before:,} bytes, perhaps an earlier archive, are not read: split the file")
    loader.ends_at(content.rindex(b"PK\x05\x06") + 22 + len(archive.comment), content)
    if "xl/workbook.xml" in archive.namelist():
        return workbook.read_workbook(archive, loader)
    if not any(member.filename.endswith(".npy") for member in members):
        raise InputError("the input is a zip archive, but neither .npz nor .xlsx: unpack it, or save it as .csv")
    return numpy_files.read_npz(archive, loader)
