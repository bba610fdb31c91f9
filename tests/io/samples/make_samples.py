"""Writes the WAV and SEG-Y samples of this folder, with Python's wave and with segyio."""
import wave
from pathlib import Path

import numpy as np
import segyio

HERE = Path(__file__).parent


def write_wav(name, width, channels):
    with wave.open(str(HERE / "wav" / name), "wb") as file:
        file.setparams((channels, width, 8000, 0, "NONE", ""))
        for value in (0, 0.5, -0.25, -1):
            for sample in (value, 0.125)[:channels]:
                whole = int(sample * 2 ** (8 * width - 1)) + (128 if width == 1 else 0)
                file.writeframes(whole.to_bytes(width, "little", signed=width > 1))


def write_segy(name, values, code, endian="big"):
    spec = segyio.spec()
    spec.format, spec.endian = code, endian
    spec.samples, spec.tracecount = range(values.shape[-1]), values[..., 0].size
    with segyio.create(str(HERE / "segy" / name), spec) as file:
        for trace, index in enumerate(np.ndindex(values.shape[:-1])):
            file.trace[trace] = values[index].astype(file.dtype)
            if values.ndim == 3:
                file.header[trace] = {189: 7 + index[0], 193: 20 + index[1],
                                      181: 50 * index[0], 185: 50 * index[1]}


write_wav("mono-8.wav", 1, 1)
write_wav("mono-16.wav", 2, 1)
write_wav("stereo-24.wav", 3, 2)
CUBE = np.fromfunction(lambda i, j, k: 1500 + 100 * i + 10 * j + k, (2, 3, 4))
write_segy("ibm.sgy", CUBE[..., 0], 1)
write_segy("ieee-little-endian.segy", CUBE[..., 0], 5, "little")
write_segy("int16.sgy", CUBE[..., 0], 3)
# segyio 1.8 leaves out the last of an odd number of two-byte samples.
with open(HERE / "segy" / "int16.sgy", "r+b") as short:
    for number, line in enumerate(CUBE[..., 0], 1):
        short.seek(3600 + 240 * number + 6 * (number - 1))
        short.write(line.astype(">i2").tobytes())
write_segy("cube.sgy", CUBE, 1)
