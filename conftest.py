from aa_helpers._figures.saved_answers import MEDIA_TYPE

collect_ignore = ["tests/data"]  # the released notebooks have a test of their own


def pytest_collectstart(collector):
    """nbval compares text. The HTML only repeats a picture, and a build stores no answer."""
    if hasattr(collector, "skip_compare"):
        collector.skip_compare += ("text/html", MEDIA_TYPE)
