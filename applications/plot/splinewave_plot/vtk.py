"""Reads the PVD, PVTU and VTU files that deal.II writes, and splits their cells into simplices."""
import base64
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import Literal
from xml.etree import ElementTree

import numpy as np

from .tables import Floats, InputError, Integers

# For each VTK cell type, the simplices that fill it, as positions among its points.
SIMPLICES = {
    3: [[0, 1]],
    5: [[0, 1, 2]],
    22: [[0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5]],
    9: [[0, 1, 2], [0, 2, 3]],
    10: [[0, 1, 2, 3]],
    24: [[0, 4, 6, 7], [4, 1, 5, 8], [6, 5, 2, 9], [7, 8, 9, 3],
         [4, 5, 6, 8], [4, 6, 7, 8], [5, 6, 8, 9], [6, 7, 8, 9]],
    12: [[0, 1, 2, 6], [0, 2, 3, 6], [0, 3, 7, 6], [0, 7, 4, 6], [0, 4, 5, 6], [0, 5, 1, 6]],
}


@dataclass
class Snapshot:
    points: Floats
    simplices: Integers
    fields: dict[str, Floats]

    @property
    def dimension(self) -> int:
        return int(self.simplices.shape[1]) - 1


def parse(path: Path) -> ElementTree.Element:
    try:
        return ElementTree.parse(path).getroot()
    except OSError as error:
        raise InputError(path, error.strerror) from error
    except ElementTree.ParseError as error:
        raise InputError(path, f"it is not a whole XML file ({error})") from error


def inflate(text: str, header: np.dtype[np.generic]) -> bytes:
    """Base64 of a header (blocks, two plain sizes, each packed size), then of the zlib blocks."""
    blocks = int(np.frombuffer(base64.b64decode(text[:16]), header, count=1)[0])
    header_length = 4 * -(-(3 + blocks) * header.itemsize // 3)
    sizes = np.frombuffer(base64.b64decode(text[:header_length]), header)[3:].astype(np.int64)
    packed = base64.b64decode(text[header_length:])
    return b"".join(zlib.decompress(packed[end - size:end])
                    for size, end in zip(sizes, np.cumsum(sizes)))


def decode(array: ElementTree.Element | None, root: ElementTree.Element) -> Floats:
    if array is None:
        raise ValueError("an array is missing")
    text = (array.text or "").strip()
    if array.get("format") == "ascii" or not text:
        return np.array(text.split(), float)
    if array.get("format") != "binary" or root.get("compressor") != "vtkZLibDataCompressor":
        raise ValueError("its arrays are neither text nor inline zlib")
    order: Literal["<", ">"] = ">" if root.get("byte_order") == "BigEndian" else "<"
    header = np.dtype(root.get("header_type", "UInt32").lower()).newbyteorder(order)
    kind = np.dtype(array.attrib["type"].lower()).newbyteorder(order)
    return np.frombuffer(inflate(text, header), kind).astype(float)


def read_piece(piece: ElementTree.Element, root: ElementTree.Element) -> Snapshot:
    points = decode(piece.find("Points/DataArray"), root).reshape(-1, 3)
    connectivity, ends, types = (
        decode(piece.find(f"Cells/DataArray[@Name='{name}']"), root).astype(np.int64)
        for name in ("connectivity", "offsets", "types"))
    if connectivity.min() < 0 or connectivity.max() >= len(points):
        raise ValueError("a cell names a point that does not exist")
    starts = np.concatenate([[0], ends[:-1]])
    simplices = []
    for kind in np.unique(types):
        if kind not in SIMPLICES:
            raise ValueError(f"cells of VTK type {kind} are not supported")
        pattern = np.array(SIMPLICES[kind])
        corners = connectivity[starts[types == kind, None, None] + pattern]
        simplices.append(corners.reshape(-1, pattern.shape[1]))
    fields = {array.attrib["Name"]: decode(array, root).reshape(len(points))
              for array in piece.findall("PointData/DataArray")
              if array.get("NumberOfComponents", "1") == "1"}
    return Snapshot(points, np.concatenate(simplices), fields)


def read_pieces(path: Path, may_refer: bool = True) -> list[Snapshot]:
    """The pieces with cells: a rank may have none."""
    root = parse(path)
    pieces = []
    try:
        for piece in root.iter("Piece"):
            if may_refer and "Source" in piece.attrib:
                pieces += read_pieces(path.parent / piece.attrib["Source"], may_refer=False)
            elif int(piece.attrib["NumberOfCells"]) > 0:
                pieces.append(read_piece(piece, root))
    except (ValueError, TypeError, LookupError, zlib.error) as error:
        raise InputError(path, f"it cannot be read as a VTU file ({error})") from error
    return pieces


def read_snapshot(paths: list[Path]) -> Snapshot:
    pieces = [piece for path in paths for piece in read_pieces(path)]
    if len({(piece.dimension, *piece.fields) for piece in pieces}) != 1:
        raise InputError(paths[0], "its pieces do not match" if pieces else "it has no cells")
    firsts = np.cumsum([0] + [len(piece.points) for piece in pieces])
    return Snapshot(
        np.concatenate([piece.points for piece in pieces]),
        np.concatenate([piece.simplices + first for piece, first in zip(pieces, firsts)]),
        {name: np.concatenate([piece.fields[name] for piece in pieces])
         for name in pieces[0].fields})


def read_collection(path: Path) -> list[tuple[float, list[Path]]]:
    """The times of a PVD file in order, each with its files."""
    files: dict[float, list[Path]] = {}
    for entry in parse(path).iter("DataSet"):
        try:
            time, name = float(entry.attrib["timestep"]), entry.attrib["file"]
        except (KeyError, ValueError) as error:
            raise InputError(path, "a DataSet lacks its timestep or its file") from error
        files.setdefault(time, []).append(path.parent / name)
    return sorted(files.items())
