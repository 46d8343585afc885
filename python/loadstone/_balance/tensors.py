"""Tensors of other libraries as NumPy arrays, through DLPack, without importing those libraries."""

import contextlib
from typing import Any

import numpy as np
import numpy.typing as npt

from loadstone import _core
from loadstone._arrays import is_of

_HOST_DEVICES = (1, 3, 11)  # DLPack's numbers for plain memory, and for that pinned by CUDA or ROCm.
_BFLOAT = 4  # And its code for that type.


def as_array(value: Any, name: str) -> npt.NDArray[Any]:
    if type(value) is np.ndarray:
        return value
    if np.ma.is_masked(value):
        raise ValueError(f"{name} has masked entries; fill them or leave them out")
    # Arrow's arrays speak DLPack only if they hold numbers and have no gaps.
    if (
        hasattr(value, "__dlpack_device__")
        and not isinstance(value, np.ndarray)
        and not is_of(value, "pyarrow", "Array")
    ):
        return _from_tensor(value, name)
    try:
        return np.asarray(value)
    except ValueError:
        raise ValueError(f"the rows of {name} differ in length") from None


def _from_tensor(tensor: Any, name: str) -> npt.NDArray[Any]:
    if tensor.__dlpack_device__()[0] not in _HOST_DEVICES:
        raise ValueError(f"{name} is not in the CPU's memory; copy it there first, as with .cpu()")
    if getattr(tensor, "requires_grad", False):
        tensor = tensor.detach()
    with contextlib.suppress(BufferError, RuntimeError, TypeError):  # NumPy may lack the type.
        return np.from_dlpack(tensor)
    if hasattr(tensor, "float"):
        return np.from_dlpack(tensor.float())
    with contextlib.suppress(TypeError):
        bits, code = _core.bits_of_tensor(tensor)
        if code == _BFLOAT and bits.itemsize == 2:
            return (bits.astype(np.uint32) << np.uint32(16)).view(np.float32)
    if hasattr(tensor, "__array__"):
        return np.asarray(tensor)
    raise TypeError(f"{name} holds a type of number that cannot be read; convert it to float32")
