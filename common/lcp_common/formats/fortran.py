"""Numbers for fields of fixed width.

A FORTRAN F field honours a decimal point or an exponent wherever it stands, so a value is written with as many
digits as fit, and not only the decimals that its format names.
"""

import re
from functools import lru_cache


@lru_cache(maxsize=4096)
def real_field(value: float, width: int) -> str:
    """The nearest text to `value` that fits. It always has a point, unless the number is whole and fills the field."""
    for digits in range(15, 0, -1):
        mantissa, _, exponent = f"{value + 0.0:.{digits}g}".partition("e")
        text = mantissa if "." in mantissa else f"{mantissa}."
        if exponent:
            text += f"E{int(exponent)}"
        for form in (text, re.sub(r"^(-?)0\.(?=\d)", r"\1.", text), text.removesuffix(".")):
            if len(form) <= width:
                return form.rjust(width)
    return "*" * width
