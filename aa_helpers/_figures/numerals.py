"""Format numbers for display and for Python code, and parse the numbers that a reader types."""

import math
import re
from fractions import Fraction

_SIGN_OF_ZERO = re.compile(r"(?<![\w)\]])[-−](?=0(\.0+)?(?!\.?\d))")


def _fraction(value: float) -> str | None:
    """2/3 as "2/3". None for any number that is better written as a decimal."""
    if float(f"{value:.10g}") == value:
        return None
    fraction = Fraction(value).limit_denominator(99)
    return str(fraction) if float(fraction) == value else None


def written(value: float, digits: int = 6) -> str:
    """A short form. It rounds only numbers that have more than ten digits."""
    short = f"{value + 0:.10g}"
    text = short if float(short) == value else _fraction(value) or f"{value:.{digits}g}"
    return text.replace("-", "−")


def as_code(value: float) -> str:
    """Python that gives exactly this number."""
    return _fraction(value) or repr(value + 0).removesuffix(".0")


def typed(text: str) -> float:
    """Read 0.25, 2/3, −1e-8, 10^-8, 0,5, 45° or ∞."""
    plain = text.strip().replace("−", "-").removesuffix("°").replace("∞", "inf")
    if not re.search(r"[1-9]\d*,\d{3}(?!\d)", plain):  # 1,000 could be either, so it is refused
        plain = plain.replace(",", ".")
    try:
        top, *bottom = (float(re.sub(r"^\s*10(\^|\*\*)", "1e", p)) for p in plain.split("/", 1))
        value = top / bottom[0] if bottom else top
    except (ValueError, ZeroDivisionError):
        value = math.nan
    if math.isnan(value):
        raise ValueError(f"“{text[:40]}” is not a number. Type one such as 0.25, 2/3 or 1e-8")
    return value


def short(value: float, digits: int = 3) -> str:
    """For a sentence. What is only rounding is 0."""
    return f"{value:.{digits}g}".replace("-", "−") if abs(value) > 1e-12 else "0"


def without_negative_zero(text: str) -> str:
    """A small negative number that was rounded to -0.000 becomes 0.000."""
    return _SIGN_OF_ZERO.sub("", text)


def counted(count: int, noun: str) -> str:
    """Such as "1 step" or "3 steps"."""
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"
