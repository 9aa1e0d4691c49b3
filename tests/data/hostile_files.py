"""Small files that ask for much work, for the tests and the benchmarks.

`CASES` maps each builder to the words of the refusal, or to the verdicts for N = 6.
"""

import gzip
import io
import struct
import zipfile
import zlib

import h5py
import numpy as np
import scipy.io

PAIR = [-0.6881909602355868, 0.6881909602355868]
ROW = b"-0.688191 0.688191\n"
CASES = {}


def case(outcome):
    def register(build):
        CASES[build.__name__] = build, outcome
        return build

    return register


def zipped(members, method=zipfile.ZIP_DEFLATED):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", method) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return stream.getvalue()


def workbook(*sheets, strings="", listed=None, after="", prologue=""):
    """From the XML of each sheet's rows. Style 1 is a date."""
    links = [(f"s{at}", "worksheet", f"worksheets/{at}.xml") for at in range(len(sheets))]
    links += [("t", "sharedStrings", "/xl/strings.xml"), ("y", "styles", "styles.xml")]
    names = "".join(f'<sheet name="{k}" r:id="s{at}"/>' for k, at in enumerate(listed or range(len(sheets))))
    relations = "".join(f'<Relationship Id="{key}" Type="r/{kind}" Target="{path}"/>' for key, kind, path in links)
    members = {
        "xl/workbook.xml": f'<workbook xmlns:r="r"><sheets>{names}</sheets></workbook>',
        "xl/_rels/workbook.xml.rels": f"<Relationships>{relations}</Relationships>",
        "xl/strings.xml": f"{prologue}<sst>{strings}</sst>",
        "xl/styles.xml": '<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>',
    }
    for at, rows in enumerate(sheets):
        members[f"xl/worksheets/{at}.xml"] = f"<worksheet><sheetData>{rows}</sheetData>{after}</worksheet>"
    return zipped(members)


def hdf5(fill):
    def build():
        with h5py.File(stream := io.BytesIO(), "w") as file:
            fill(file)
        return stream.getvalue()

    build.__name__ = fill.__name__
    return build


def npy_header(kind, shape):
    stream = io.BytesIO()
    np.lib.format.write_array_header_1_0(stream, {"descr": kind, "fortran_order": False, "shape": shape})
    return stream.getvalue()


def mat(kind, shape, body=b""):
    """One compressed variable of this class, named roots."""
    head = struct.pack("<8I", 6, 8, kind, 0, 5, 8, *shape) + struct.pack("<II8s", 1, 5, b"roots")
    packed = zlib.compress(struct.pack("<II", 14, len(head + body)) + head + body)
    return b"MATLAB 5.0".ljust(124) + b"\0\1IM" + struct.pack("<II", 15, len(packed)) + packed


CELLS = "<c><v>-0.688191</v></c><c><v>0.688191</v></c>"


@case(["regular"])
def last_cells():
    return workbook('<row r="1048576"><c r="XFC1048576"><v>-0.688191</v></c><c><v>0.688191</v></c></row>')


@case("far cells")
def far_columns():
    return workbook('<row><c r="XFD1"><v>0.5</v></c></row>' * 5000)


@case("far cells")
def far_rows_in_many_sheets():
    return workbook(f'<row r="1048576">{CELLS}</row>', listed=[0] * 1000)


@case("too much work")
def one_sheet_listed_often():
    return workbook("<row/>" * 10_000, listed=[0] * 2000)


@case("strings")
def shared_strings():
    return workbook('<row><c t="s"><v>0</v></c></row>' * 10_000, strings=f"<si><t>{'0.5 ' * 8000}</t></si>")


@case("sheets")
def unused_strings():
    return workbook(f"<row>{CELLS}</row>", strings="<si/>" * 2_000_000)


@case(["regular"])
def merged_range():
    return workbook(f"<row>{CELLS}</row>", after='<mergeCells><mergeCell ref="A2:XFD1048576"/></mergeCells>')


@case("entities")
def xml_entities():
    nested = "".join(f'<!ENTITY e{k + 1} "{f"&e{k};" * 10}">' for k in range(9))
    return workbook("", strings="<si><t>&e9;</t></si>", prologue=f'<!DOCTYPE sst [<!ENTITY e0 "1">{nested}]>')


@case(["regular"])
def gzip_members():
    return gzip.compress(b"") * 100_000 + gzip.compress(ROW)


@case("packed data")
def gzip_of_spaces():
    return gzip.compress(b" " * 2**20) * 250


@case("packed text")
def gzip_of_lines():
    return gzip.compress(b"\n" * 3_000_000 + ROW)


@case("packed data")
def gzip_of_gzip():
    return gzip.compress(gzip_of_spaces())


@case("1,000,000,000 numbers")
def npy_of_empty_rows():
    return npy_header("<f8", (10**9, 0))


@case("numbers")
def npy_of_one_long_string():
    return npy_header("<U500000000", ())


@case("too much work")
def npz_of_zeros():
    return zipped({"roots.npy": npy_header("<f8", (900_000, 2)) + bytes(14_400_000)})


@case("unusual way")
def npz_in_bzip2():
    return zipped({"roots.npy": bytes(10**6)}, zipfile.ZIP_BZIP2)


@case(["regular"])
def npz_beside_a_matrix():
    np.savez_compressed(stream := io.BytesIO(), roots=[PAIR], H=np.zeros((2000, 2000)))
    return stream.getvalue()


@case(["regular"])
def mat_beside_a_matrix_in_a_struct():
    scipy.io.savemat(stream := io.BytesIO(), {"out": {"H": np.zeros((2000, 2000)), "roots": PAIR}}, do_compression=True)
    return stream.getvalue()


@case("as many entries")
def mat_cell_that_claims_much():
    return mat(1, (40_000, 40_000))


@case("cells and fields")
def mat_of_empty_cells():
    return mat(1, (1_900_000, 1), struct.pack("<II", 14, 0) * 1_900_000)


@case("no roots")
def mat_struct_with_no_fields():
    return mat(2, (40_000, 40_000), struct.pack("<HHIII", 5, 4, 32, 1, 0))


@case("groups and links")
@hdf5
def shared_groups(file):
    inner = file.create_group("H/0")
    for level in range(1, 22):
        outer = file.create_group(f"H/{level}")
        outer["a"] = outer["b"] = inner
        inner = outer
    file["roots"] = inner


@case("cells and links")
@hdf5
def shared_cells(file):
    inner = file.create_dataset("#refs#/0", data=[[0.5]])
    for level in range(1, 8):
        inner = file.create_dataset(f"#refs#/{level}", data=[[inner.ref] * 50], dtype=h5py.ref_dtype)
        inner.attrs["MATLAB_class"] = np.bytes_("cell")
    file["roots"] = inner


@case("too much work")
@hdf5
def shared_array(file):
    file["roots/0"] = np.ones((500, 2))
    for at in range(1, 1000):
        file[f"roots/{at}"] = file["roots/0"]


@case("arrays")
@hdf5
def unwritten_array(file):
    file.create_dataset("roots", (900_000, 2), float)


@case("unpacks to more")
@hdf5
def huge_chunk(file):
    file.create_dataset("roots", (1, 2), float, maxshape=(None, None), chunks=(20_000, 20_000), compression="gzip")


@case("unpacks")
@hdf5
def chunk_larger_than_it_says(file):
    packer, zeros = zlib.compressobj(9), bytes(2**20)
    start = packer.compress(zeros) + packer.flush(zlib.Z_FULL_FLUSH)
    more = packer.compress(zeros) + packer.flush(zlib.Z_FULL_FLUSH)
    roots = file.create_dataset("roots", (1, 2), float, chunks=(1, 2), compression="gzip")
    roots.id.write_direct_chunk((0, 0), start + more * 999)


@case("chunks")
@hdf5
def tiny_chunks(file):
    file.create_dataset("roots", (45_000, 2), float, chunks=(1, 1))


@case("strings")
@hdf5
def one_string_everywhere(file):
    file.create_dataset("roots", (100, 200), h5py.string_dtype(), fillvalue="0.5 " * 10_000)


@case("exponents")
def huge_exponents():
    return b"1e24999 -1e-24999\n" * 4999


@case("exponents")
def exponents_in_bulk():
    return b"1e999 -1e-999\n" * 5000


@case("exponents")
def exponents_in_disguise():
    return "1×10⁻²⁴⁹⁹⁹ 2e−24999\n".encode() * 1000


@case(["regular"] * 4)
def exponents_at_the_limit():
    return b"".join(b"0.688191+%de-24999j, -0.688191+1e-24999j\n" % k for k in range(1, 5))


@case("numbers")
def shared_lists():
    nested = [[]]
    for _ in range(22):
        nested = [nested, nested]
    return nested


@case("nest deeper")
def list_that_holds_itself():
    nested = [PAIR]
    nested += [nested] * 1000
    return nested


@case("exponents")
def shared_exponents():
    return [["1e24999", "1e-24999"]] * 100_000


@case(["regular"])
def dictionary_with_a_matrix():
    return {"roots": [PAIR], "H": np.broadcast_to(0.0, (10**5, 10**5))}
