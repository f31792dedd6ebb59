import numpy as np

from olg_support.compilation import kernel_with
from olg_support.repeating import repeating


def test_other_types_of_argument_never_reach_the_remembered_code():
    @kernel_with(cache=False)
    def scaled_total(values, factor):
        return values.sum() * factor

    call, values = repeating(scaled_total), np.arange(4.0)
    assert [call(values, 2.0), call(values, 0.5)] == [12, 3]
    values[0] = 4
    assert call(values, 1.0) == 10
    for other in (np.arange(4, dtype=np.int32), np.arange(8.0)[::2] / 2):
        assert [call(other, 1.0), call(other, 1.0), call(values, 1.0)] == [6, 6, 10]
