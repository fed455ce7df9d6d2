from datetime import date

import numpy as np
import pytest

from tighten.base.checks import DAY, FLAG, POSITIVE, SWITCH, TEXTS, number, one_of, whole_number
from tighten.base.errors import InputError


@pytest.mark.parametrize(
    ("rule", "given", "tidied"),
    [
        (SWITCH, np.True_, True),
        (FLAG, 0, False),
        (whole_number(1, 20), np.int64(20), 20),
        (number(0, 1), 1, 1.0),
        (DAY, date(2020, 1, 31), "2020-01-31"),
        (TEXTS, np.array(["b", "a", "b"]), ("a", "b")),
        (POSITIVE.or_none(), None, None),
    ],
)
def test_equal_values_are_spelt_alike(rule, given, tidied):
    assert repr(rule.check("it", given)) == repr(tidied)


@pytest.mark.parametrize(
    ("rule", "refused"),
    [
        (SWITCH, ["no", 1, None]),
        (FLAG, ["no", 2, 0.5]),
        (whole_number(1, 20), [0, 21, 2.0, True, "2"]),
        (number(0, 1), [-0.1, np.nan, True, 10**400]),
        (POSITIVE, [0, np.inf]),
        (one_of("a", "b"), ["c", ["a"], None]),
        (DAY, ["31/01/2020", 2020]),
        (TEXTS, ["ab", [1], np.array([["a"]])]),
    ],
)
def test_a_refusal_names_the_argument_and_what_is_wanted(rule, refused):
    for value in refused:
        with pytest.raises(InputError, match=r"^size must be .+, not "):
            rule.check("size", value)
