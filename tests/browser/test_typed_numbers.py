"""A prediction is read in the page, and must mean what it would beside a slider."""

from aa_helpers._figures import bundle, numerals

TEXTS = [
    *("12,5", "0,125", "1,000", "12,500", "1,2345", ".5", "5.", "+3", " 7 ", "45°", "∞", "-inf"),
    *("−1e-8", "10^-8", "10**3", "2/3", "1,5/3", "1 / 4", "1/0", "1/2/3"),
    *("", "1 2", "1e", "0x10", "abc", "nan", "1,2,3", "/", "<b>"),
]


def in_python(text):
    try:
        return numerals.typed(text)
    except ValueError:
        return None


def test_the_page_and_python_read_the_same_numbers(tab):
    source = bundle.script("numerals").replace("export ", "")
    read = f"texts => {{ {source} return texts.map(typedNumber).map(n => isNaN(n) ? null : n); }}"
    assert tab.page.evaluate(read, TEXTS) == [in_python(text) for text in TEXTS]
