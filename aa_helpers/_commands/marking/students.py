"""Assign each submitted file to one student, so that each student gets one row of marks."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import PurePosixPath
from urllib.parse import unquote

from ..releases import releases
from .platforms import PLATFORMS, owner_by_name
from .submissions import OtherFile, Pile, Submission

File = Submission | OtherFile
_MOST_VERSIONS = 3  # of one lesson in a student's folder. With more, it is a folder of students


@dataclass(frozen=True)
class Student:
    name: str
    files: list[File]

    @property
    def notebooks(self) -> list[Submission]:
        """Those that cannot be read included."""
        return [file for file in self.files if isinstance(file, Submission)]

    @property
    def other_files(self) -> list[OtherFile]:
        """A platform's receipts come last."""
        others = (file for file in self.files if isinstance(file, OtherFile))
        return sorted(others, key=lambda file: file.name.lower().endswith(".txt"))


def students_in(pile: Pile) -> list[Student]:
    """By the platform's names where there are any, and otherwise by folder or by file name."""
    named, rest = _by_platform([*pile.submissions, *pile.other_files], pile.roster)
    students = [*named, *_in_collection(rest, 0)]
    counts = Counter(student.name for student in students)
    students = [
        replace(student, name=f"{student.name} ({student.files[0].name})")
        if counts[student.name] > 1
        else student
        for student in students
    ]
    return sorted(students, key=lambda student: student.name.casefold())


def _by_platform(files: list[File], roster: dict[str, str]) -> tuple[list[Student], list[File]]:
    students: dict[tuple[str, ...], Student] = {}
    rest, platforms_own = [], set()
    for file in files:
        parts = file.name.split("/")
        for depth, part in enumerate(parts):
            if owner := owner_by_name(part):
                key = (*parts[:depth], owner.platform, owner.id)
                name = roster.get(owner.id, owner.name)
                students.setdefault(key, Student(name, [])).files.append(file)
                platforms_own.add("/".join([*parts[:depth], PLATFORMS[owner.platform].own_file]))
                break
        else:
            rest.append(file)
    return [*students.values()], [file for file in rest if file.name not in platforms_own]


def _children(files: list[File], depth: int) -> tuple[list[File], dict[str, list[File]]]:
    """What lies directly in a folder at this depth, and what lies in each of its folders."""
    loose, folders = [], defaultdict(list)
    for file in files:
        parts = file.name.split("/")
        if len(parts) > depth + 1:
            folders[parts[depth]].append(file)
        else:
            loose.append(file)
    return loose, folders


def _in_collection(files: list[File], depth: int) -> Iterator[Student]:
    """The students of a folder that holds several."""
    loose, folders = _children(files, depth)
    yield from _by_file_name(loose)
    # One student may hand in two versions. If most folders look like that, they are groups.
    votes = [
        _looks_like_a_group(inside, depth + 1)
        for inside in folders.values()
        if any(isinstance(file, Submission) for file in inside)
    ]
    are_groups = 2 * sum(votes) > len(votes)
    for name, inside in folders.items():
        if are_groups or _versions(inside) > _MOST_VERSIONS:
            yield from _in_collection(inside, depth + 1)
        else:
            yield Student(name.removesuffix(".zip"), inside)


def _looks_like_a_group(files: list[File], depth: int) -> bool:
    loose, folders = _children(files, depth)
    if not loose and len(folders) == 1:
        return _looks_like_a_group(files, depth + 1)
    return not loose or _versions(files) > 1


def _exercises(notebook: Submission) -> set[str]:
    """For a notebook that has none, its title stands in."""
    title = notebook.cells[0].source.partition("\n")[0] if notebook.cells else ""
    return {name for cell in notebook.cells for name in cell.checks} or {title}


def _versions(files: list[File]) -> int:
    """The most notebooks that have one exercise in common."""
    notebooks = (file for file in files if isinstance(file, Submission))
    return max(Counter(name for each in notebooks for name in _exercises(each)).values(), default=0)


def _by_file_name(files: list[File]) -> list[Student]:
    """For files that lie side by side. Two notebooks of the same lesson are never joined."""
    students: list[Student] = []
    for file in sorted(files, key=lambda file: isinstance(file, OtherFile)):
        name = _name_in(file)
        if isinstance(file, Submission):
            owners = [s for s in students if s.name == name and _versions([*s.files, file]) == 1]
        else:
            owners = [s for s in students if re.match(rf"{re.escape(s.name)}($|[\W_])", name)]
            owners = owners or _only_user(students, file)
        if owners:
            max(owners, key=lambda student: len(student.name)).files.append(file)
        else:
            students.append(Student(name, [file]))
    return students


def _name_in(file: File) -> str:
    """The student of al.pdf is al, and so is that of al_03_memory_effect.ipynb."""
    stem = PurePosixPath(file.name).stem.removesuffix(".ipynb")
    lessons = "|".join({release.lesson for release in releases() if release.exercises})
    return re.sub(lessons, "", stem).strip(" _-") or stem


def _only_user(students: list[Student], file: File) -> list[Student]:
    """The student whose notebook names this file, if there is just one."""
    name = PurePosixPath(file.name).name
    users = [
        student
        for student in students
        if any(name in unquote(cell.source) for each in student.notebooks for cell in each.cells)
    ]
    return users if len(users) == 1 else []
