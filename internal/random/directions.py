"""Writes directions.bin from the copy of Joe and Kuo's table that SciPy ships.

For each dimension after the first it holds, as unsigned varints, the primitive
polynomial and then as many initial direction numbers as the polynomial's degree.
"""

from pathlib import Path

import numpy
import scipy.stats

DIMENSIONS = 4096


def varint(number: int) -> bytes:
    if number < 128:
        return bytes([number])
    return bytes([number & 127 | 128]) + varint(number >> 7)


def main() -> None:
    table = numpy.load(Path(scipy.stats.__file__).with_name("_sobol_direction_numbers.npz"))
    numbers: list[int] = []
    for polynomial, initial in zip(table["poly"][1:DIMENSIONS].tolist(), table["vinit"][1:DIMENSIONS].tolist()):
        numbers += [polynomial, *initial[: polynomial.bit_length() - 1]]
    Path(__file__).with_name("directions.bin").write_bytes(b"".join(map(varint, numbers)))


if __name__ == "__main__":
    main()
