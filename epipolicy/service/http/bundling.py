"""Join ES modules into one script, so that a visit fetches one file and serving needs no Node.

Each module keeps a scope of its own. Only the plainest imports and exports are understood, and
any other is refused.
"""

import json
import posixpath
import re
from collections.abc import Mapping

_IMPORT = re.compile(r'^import \{([\w$,\s]*)\} from "(\.[^"]+)";$', re.MULTILINE)
# Not `let`: an importer gets a copy of each value, and would miss a later one.
_EXPORT = re.compile(r"^export ((?:const|class|(?:async )?function) ([\w$]+))", re.MULTILINE)
_ANY_OTHER = re.compile(r"^(?:import|export)\b.*", re.MULTILINE)


def joined(modules: Mapping[str, str]) -> str:
    """Texts by path. They run in the order given, except that each follows what it imports."""
    scopes: dict[str, str] = {}

    def add(name: str, *importers: str) -> None:
        if name in importers:
            cycle = importers[importers.index(name) :]
            raise ValueError(f"These scripts import each other: {', '.join(cycle)}.")
        if name not in scopes:
            for imported in _imports_of(name, modules):
                add(imported, *importers, name)
            scopes[name] = _scope(name, modules[name])

    for name in modules:
        add(name)
    return "\n".join(['"use strict";\nconst $modules = {};', *scopes.values()])


def _path(importer: str, relative: str) -> str:
    return posixpath.normpath(posixpath.join(posixpath.dirname(importer), relative))


def _imports_of(name: str, modules: Mapping[str, str]) -> list[str]:
    paths = []
    for listed, relative in _IMPORT.findall(modules[name]):
        paths.append(path := _path(name, relative))
        offered = {exported for _, exported in _EXPORT.findall(modules.get(path, ""))}
        if absent := [each for each in re.findall(r"[\w$]+", listed) if each not in offered]:
            raise ValueError(f"{name} imports {absent[0]}, which {path} does not export.")
    return paths


def _scope(name: str, text: str) -> str:
    def taken(found: re.Match[str]) -> str:
        return f"const {{{found[1]}}} = $modules[{json.dumps(_path(name, found[2]))}];"

    exported = ", ".join(each for _, each in _EXPORT.findall(text))
    body = _EXPORT.sub(r"\1", _IMPORT.sub(taken, text))
    if other := _ANY_OTHER.search(body):
        raise ValueError(
            f"{name} has `{other[0]}`. A script may import names from another, as in "
            '`import { a, b } from "./c.js";`, and export a const, a function or a class.'
        )
    return f"$modules[{json.dumps(name)}] = (() => {{\n{body}\nreturn {{ {exported} }};\n}})();"
