"""Writes the binary samples in this folder, so that the tests read what NumPy,
SciPy and Pillow write. Run it here: python3 make.py"""
import numpy as np
import scipy.sparse as sp
from PIL import Image, ImageOps

cube = np.arange(24).reshape(2, 3, 4)
kinds = {}
for code in "f2 f4 f8 i1 i2 i4 i8 u1 u2 u4 u8".split():
    signed = cube if code[0] == "u" else cube - 12
    kinds[code + "_little_c"] = signed.astype("<" + code)
    kinds[code + "_big_fortran"] = np.asfortranarray(signed.astype(">" + code))
np.savez_compressed("dtypes.npz", **kinds)
np.savez("xy.npz", X=[[1.0, 2], [3, 4], [5, 6]], y=[True, False, True])
np.save("vector.npy", [0.5, -1, 3])
np.save("cube.npy", cube / 4)

a = sp.coo_matrix([[1.0, 0, 2, 0], [0, 0, 0, 0], [0, 3, 0, 4], [5, 0, 0, 0], [0, 0, 6, 0], [0, 0, 0, 7]])
for form in ("csr", "csc", "coo", "dia"):
    sp.save_npz(form + ".npz", a.asformat(form))
sp.save_npz("bsr.npz", a.tobsr((3, 2)))

# Each turned_N.jpg is stored so that Exif orientation N shows upright.png.
blocks = np.kron(np.arange(6).reshape(2, 3) * 51, np.ones((8, 8))).astype("u1")
Image.fromarray(blocks).save("upright.png")
undo = {2: "FLIP_LEFT_RIGHT", 3: "ROTATE_180", 4: "FLIP_TOP_BOTTOM", 5: "TRANSPOSE",
        6: "ROTATE_90", 7: "TRANSVERSE", 8: "ROTATE_270"}
for code, step in undo.items():
    exif = Image.Exif()
    exif[0x0112] = code
    name = f"turned_{code}.jpg"
    Image.fromarray(blocks).transpose(Image.Transpose[step]).save(name, exif=exif, quality=100, optimize=True)
    assert np.array_equal(ImageOps.exif_transpose(Image.open(name)), blocks)
