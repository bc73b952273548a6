"""The kinds of array that all of the model is made of."""

import numpy as np
from numpy.typing import NDArray

Vertices = NDArray[np.int32]
Offsets = NDArray[np.int64]
Mask = NDArray[np.bool_]
