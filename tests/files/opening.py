"""A table's text, opened as an uploaded file."""

from epipolicy_core.files.observed import ObservedFile


def opened(text, **options):
    return ObservedFile(text.encode(), **options)
