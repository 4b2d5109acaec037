"""Size limits and error helpers. The limits fit the 150 MB that Binder leaves to a notebook."""

MAX_FILE_BYTES = 20_000_000  # also after decompression, and for typed text
MAX_ROWS = 100_000  # and columns; the solver's 60 vectors then take 48 MB
MAX_DENSE_ENTRIES = 1_000_000
MAX_NONZEROS = 1_000_000
MAX_LINES = 2_500_000  # a full Matrix Market file, even with a blank line after each entry
MAX_VARIABLES = 1_000  # in one .npz or .mat file


def check_count(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise ValueError(f"The input is too large: the limit is {limit:,} {what}.")


def check_bytes(count: int, what: str = "The file") -> None:
    if count > MAX_FILE_BYTES:
        raise ValueError(f"{what} is too large: the limit is {MAX_FILE_BYTES // 10**6} MB.")


def check_shape(shape: tuple[int, ...], nonzeros: int | None = None) -> None:
    """Refuse a shape before it is allocated. `nonzeros` is given for a sparse matrix."""
    if len(shape) != 2:
        raise ValueError(f"A matrix has 2 dimensions, but this array has {len(shape)}.")
    rows, columns = shape
    size = f"{rows:,} x {columns:,}"
    if min(shape) < 1:
        raise ValueError(f"The matrix is empty ({size}).")
    if max(shape) > MAX_ROWS:
        raise ValueError(
            f"The matrix is too large ({size}): the limit is {MAX_ROWS:,} rows or columns."
        )
    if nonzeros is not None:
        check_count(nonzeros, MAX_NONZEROS, "nonzeros in a sparse matrix")
    elif rows * columns > MAX_DENSE_ENTRIES:
        raise ValueError(
            f"The matrix is too large ({size}): the limit is {MAX_DENSE_ENTRIES:,} entries "
            "in a dense matrix. Save it in a sparse format."
        )


def quote(value: str) -> str:
    """Show a piece of the input: short, on one line and without control characters."""
    return repr(value if len(value) <= 40 else value[:37] + "...")


def damaged(kind: str, cause: object) -> ValueError:
    return ValueError(f"The {kind} file is damaged or incomplete: {str(cause)[:120].rstrip('.')}.")
