"""How the course platforms name the files of a class."""

import re
from dataclasses import dataclass

import yaml


@dataclass(frozen=True)
class Platform:
    # How the name of a student's file or folder begins. `id` is the same for all that one student
    # handed in, and `name` is what to call them.
    pattern: str
    own_file: str = ""  # what the platform adds beside the students' work


# The first that matches counts.
PLATFORMS = {
    "Moodle": Platform(r"(?P<name>.*?)_(?P<id>\d+)_assignsubmission"),
    "Blackboard": Platform(r"(?P<id>(?:[^_]*_)?(?P<name>.+?))_attempt_\d{4}-\d\d-\d\d"),
    "Brightspace": Platform(r"(?P<id>\d+)-\d+ - (?P<name>.+?) - ", "index.html"),
    "Gradescope": Platform(r"(?P<name>(?P<id>submission_\d+))$", "submission_metadata.yml"),
    "Canvas, anonymous": Platform(r"(?:LATE_)?anon_(?:LATE_)?(?P<name>(?P<id>[^\W_]+))_"),
    # Its names are in small letters, unlike a camera's IMG_20240924_2130_1.jpg.
    "Canvas": Platform(r"(?P<name>[^_A-Z]+)(?:_LATE)?_(?P<id>\d+)_(?:\d+_|text\.html|link\.html)"),
}
ROSTER = PLATFORMS["Gradescope"].own_file


@dataclass(frozen=True)
class Owner:
    platform: str
    id: str
    name: str


def owner_by_name(file_or_folder: str) -> Owner | None:
    for title, platform in PLATFORMS.items():
        if found := re.match(platform.pattern, file_or_folder):
            # Moodle gives a full stop to a student who has only one name.
            name = found["name"].removeprefix(". ").removesuffix(" .").strip()
            return Owner(title, found["id"], name or found["id"])
    return None


def names_in_roster(content: bytes) -> dict[str, str]:
    """The students of each Gradescope submission. Or a ValueError."""
    try:
        entries = yaml.load(content, yaml.BaseLoader)  # this loader makes only text
        return {
            folder: " and ".join(student[":name"] for student in entry[":submitters"])
            for folder, entry in entries.items()
            if entry.get(":submitters")
        }
    except (yaml.YAMLError, AttributeError, KeyError, TypeError, RecursionError) as error:
        raise ValueError("the students' names cannot be read from it") from error
