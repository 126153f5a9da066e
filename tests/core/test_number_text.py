"""The quick spelling of numbers is Arrow's own."""

import numpy as np
import pyarrow as pa
import pytest

from trackswitch.io.number_text import number_text

GENERATOR = np.random.default_rng(0)
SPECIAL = [0.0, -0.0, 3.0, 1e-4, 1e9, 1e21, 5e-324, np.inf, -np.inf, np.nan, None]
FRACTIONS = GENERATOR.normal(size=20_000) * 10 ** GENERATOR.uniform(-8, 12, 20_000)


@pytest.mark.parametrize(
    "column",
    [
        pa.array([*SPECIAL, *FRACTIONS, *SPECIAL]),
        pa.array(FRACTIONS.round(3))[7:],
        pa.array(FRACTIONS.astype(np.float32).astype(float)),
        pa.array([0.5]),
        pa.array([-128, None, 127] * 200, pa.int8()),
        pa.array([2**63 - 1, 2**63 - 2] * 5),
    ],
)
def test_the_text_is_arrows(column):
    assert number_text(column).equals(column.cast(pa.string()))
