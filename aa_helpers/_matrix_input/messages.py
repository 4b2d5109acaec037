"""Wording that several readers share."""


def quote(value: str) -> str:
    """Show a piece of the input: short, on one line and without control characters."""
    return repr(value if len(value) <= 40 else value[:37] + "...")


def damaged(kind: str, cause: object) -> ValueError:
    return ValueError(f"The {kind} file is damaged or incomplete: {str(cause)[:120].rstrip('.')}.")
