#!/usr/bin/env python3
"""Fails if any modules of a crate import each other in a circle: files, or the folders they are in.

Usage: imports.py ROOT_FILE...
"""

from __future__ import annotations

import graphlib
import re
import sys
from collections.abc import Iterator
from pathlib import Path

Name = tuple[str, ...]
PATH_ATTRIBUTE = r'(?:#\[path = "(.*?)"\]\s*)?'
VISIBILITY = r"(pub(?:\(\w+\))? )?"


def leaves(tree: str) -> Iterator[tuple[Name, str]]:
    """Each path of a `use` tree, with the name that it gets."""
    prefixes: list[Name] = [()]
    path: Name = ()
    for word, alias, mark in re.findall(r"(\w+)(?: as (\w+))?|([{},])", tree + ","):
        if word:
            path += () if word == "self" and prefixes[-1] else (word,)
            name = alias or (prefixes[-1] + path)[-1]
            continue
        if mark == "{":
            prefixes.append(prefixes[-1] + path)
        elif path:
            yield prefixes[-1] + path, name
        if mark == "}":
            prefixes.pop()
        path = ()


class Crate:
    def __init__(self, root: Path) -> None:
        #: The paths that each module uses, and those that it passes on under some name.
        self.uses: dict[Name, list[Name]] = {}
        self.exports: dict[Name, dict[str, Name]] = {}
        self.read(root, ())

    def read(self, file: Path, module: Name) -> None:
        # An inline module counts as part of its file, but for its paths back into that file.
        text = re.sub(r"//.*|(?m:^ +use super::[^;]*;)", "", file.read_text())
        self.uses[module], self.exports[module] = [], {}
        children = re.findall(PATH_ATTRIBUTE + VISIBILITY + r"mod (\w+);", text)
        for moved, _, child in children:
            flat = file.with_name(moved or f"{child}.rs")
            self.read(flat if flat.exists() else file.parent / child / "mod.rs", (*module, child))
        declaration = rf"(?m)^ *{VISIBILITY}use ([^;]*);"
        for public, tree in re.findall(declaration, text):
            for path, name in leaves(tree):
                self.exports[module][name] = path
                self.uses[module] += [] if public else [path]
        starts = "|".join(["crate", "super", *(child for *_, child in children)])
        inline = re.findall(rf"(?<![:\w])(?:{starts})(?:::\w+)+", re.sub(declaration, "", text))
        self.uses[module] += [tuple(path.split("::")) for path in inline]

    def home(self, module: Name, path: Name) -> Name:
        """The module that defines what `path` means in `module`."""
        for step in path:
            if step in ("crate", "super", "self"):
                module = {"crate": (), "super": module[:-1], "self": module}[step]
            elif (*module, step) in self.uses:
                module = (*module, step)
            elif step in self.exports[module] and step not in self.exports[module][step][:1]:
                module = self.home(module, self.exports[module][step])
            else:
                break
        return module

    def circle(self, depth: int | None) -> list[str]:
        """A circle among the modules, each cut to its first `depth` names."""
        graph: graphlib.TopologicalSorter[Name] = graphlib.TopologicalSorter()
        for module, paths in self.uses.items():
            homes = {self.home(module, path)[:depth] for path in paths}
            graph.add(module[:depth], *homes - {module[:depth]})
        try:
            graph.prepare()
        except graphlib.CycleError as error:
            return ["::".join(("crate", *module)) for module in reversed(error.args[1])]
        return []


for root in sys.argv[1:]:
    crate = Crate(Path(root))
    if circle := crate.circle(None) or crate.circle(2) or crate.circle(1):
        sys.exit(f"{root} imports in a circle: {' uses '.join(circle)}")
