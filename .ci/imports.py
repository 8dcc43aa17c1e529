#!/usr/bin/env python3
"""Fails if modules import each other in a circle, as files or as the folders they are in.

In the library it also fails if a layer imports from one above it, and if any code or page uses a
path that only released programs may.

Usage: imports.py ROOT_FILE...
"""

from __future__ import annotations

import graphlib
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

Name = tuple[str, ...]
#: The library's layers, from the bottom up.
LAYERS = ["codec", "reference", "any_decoder", "stream", "radio", "lab", "files", "compat"]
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
        for name, body in re.findall(r"(?ms)^pub mod (\w+) \{(.*?)^\}", text):
            # Such a module only passes names on, whose homes count.
            trees = re.findall(r"pub use ([^;]*);", body)
            self.uses[(*module, name)] = []
            self.exports[(*module, name)] = {n: path for t in trees for path, n in leaves(t)}
        # What a macro imports through `$crate`, it imports where it is called.
        declaration = rf"(?m)^ *{VISIBILITY}use ([^;$]*);"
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

    def upward_imports(self) -> Iterator[str]:
        """Each use of a layer by one below it."""
        for module, paths in self.uses.items():
            for home in (self.home(module, path) for path in paths):
                if module and home and home[0] in LAYERS[LAYERS.index(module[0]) + 1 :]:
                    yield f"{'::'.join(module)} uses {'::'.join(home)}, from a layer above it"


def released_paths(library: Path) -> Iterator[str]:
    """Each use of a path from `compat.rs`, but for those of the pinned programs."""
    compat = library.with_name("compat.rs")
    trees = re.findall(r"(?m)^pub use ([^;]*);", compat.read_text())
    hidden = {name for tree in trees for _, name in leaves(tree)}
    hidden |= set(re.findall(r"(?m)^pub (?:type|mod) (\w+)", compat.read_text()))
    listing = [
        "git",
        "ls-files",
        "*.rs",
        "*.md",
        ":!tests/release",
        ":!CHANGELOG.md",
        f":!{compat}",
    ]
    for file in subprocess.check_output(listing, text=True).split():
        is_inside = file.startswith("src/") and not file.startswith(("src/bin", "src/build"))
        pattern = rf"\b(?:bmst{'|crate' * is_inside})::(\{{[^;]*\}}|[\w:]+)"
        for tree in re.findall(pattern, Path(file).read_text()):
            for path, _ in leaves(tree):
                if path[0] in hidden or path[:2] == ("link", "Modulation"):
                    yield f"{file} uses bmst::{'::'.join(path)}, which no page documents"


def faults(root: Path) -> Iterator[str]:
    crate = Crate(root)
    for depth in [None, 3, 2, 1]:
        if circle := crate.circle(depth):
            yield f"{root} imports in a circle: {' uses '.join(circle)}"
    if root == Path("src/lib.rs"):
        if others := {module[0] for module in crate.uses if module} - {
            *LAYERS,
            "options",
            "inspect",
        }:
            sys.exit(f"{', '.join(others)} must be in a layer")
        yield from crate.upward_imports()
        yield from released_paths(root)


sys.exit("\n".join(fault for root in sys.argv[1:] for fault in faults(Path(root))) or None)
