"""Runs a user's files, and finds and checks the classes that they define."""

from __future__ import annotations

import hashlib
import importlib.util
import linecache
import os
import sys
import types
from typing import Any, Iterator, Union

from cachenet import _CALLS, Eviction, Needs, Param, Policy

Class = Union[type[Policy], type[Eviction]]

HOOKS = _CALLS[_CALLS.index("arrive"):]
# What a Go definition may have, and what to do instead.
GO_ONLY = {
    "check": "check the parameters in __init__, and call self.node.fail",
    "place": "write a policy that moves caches in Go",
    "params": "declare each in the class, as in p = cachenet.Number(0.5)",
}


class Mistake(Exception):
    """A fault in a definition, which needs no traceback."""


def load(path: str, source: bytes) -> list[Class]:
    """Run a file as a module, and return its policies and evictions."""
    folder, name = os.path.split(os.path.splitext(path)[0])
    if folder not in sys.path:
        sys.path.insert(0, folder)
    module = sys.modules.get(name)
    if module is None or getattr(module, "__file__", None) != path:
        while name in sys.modules:
            name += "_"
        module = sys.modules[name] = types.ModuleType(name)
        module.__file__ = path
        code = compile(source, path, "exec", dont_inherit=True)
        # A traceback quotes the source that runs, even after an edit.
        lines = importlib.util.decode_source(source).splitlines(True)
        linecache.cache[path] = (len(source), None, lines, path)
        exec(code, vars(module))
    classes: list[Class] = list(dict.fromkeys(
        c for c in vars(module).values() if isinstance(c, type)
        and issubclass(c, (Policy, Eviction)) and c.__module__ == name))
    own = [e for c in classes if issubclass(c, Policy) for e in c.evictions]
    # A class without a name may only be the base of others.
    found = [c for c in classes if c not in own
             and ("name" in vars(c) or not c.__subclasses__())]
    if not found:
        raise Mistake(f"{path} defines no subclass of cachenet.Policy or "
                      "cachenet.Eviction")
    return found


def digest(files: dict[str, bytes]) -> str:
    """Hash the files, and the modules that they import from their folders."""
    folders = tuple(os.path.join(os.path.dirname(f), "") for f in files)
    library = os.path.join(os.path.dirname(os.__file__), "")
    sources = list(files.values())
    for module in list(sys.modules.values()):
        path = getattr(module, "__dict__", {}).get("__file__")
        if (isinstance(path, str) and path.startswith(folders)
                and path not in files and not path.startswith(library)
                and "-packages" + os.sep not in path and os.path.isfile(path)):
            with open(path, "rb") as file:
                sources.append(file.read())
    hashes = sorted(hashlib.sha256(source).digest() for source in sources)
    return hashlib.sha256(b"".join(hashes)).hexdigest()[:12]


def members(cls: Class) -> dict[str, object]:
    """Return what a class and its bases define, apart from cachenet's."""
    return {name: member for base in reversed(cls.__mro__[:-1])
            if base.__module__ != "cachenet"
            for name, member in vars(base).items()}


def params(cls: Class) -> Iterator[tuple[str, Param[object]]]:
    return ((n, p) for n, p in members(cls).items() if isinstance(p, Param))


def check(cls: Class) -> None:
    """Refuse whatever cachenet would otherwise silently leave unused."""
    import difflib
    base = Policy if issubclass(cls, Policy) else Eviction
    defined = members(cls)

    def refuse(why: str) -> None:
        path = sys.modules[cls.__module__].__file__
        raise Mistake(f"{path}: class {cls.__name__} {why}")

    if not isinstance(vars(cls).get("name"), str):
        refuse(f'has no name; add name = "{cls.__name__.lower()}"')
    if issubclass(cls, Policy) and issubclass(cls, Eviction):
        refuse("is both a policy and an eviction; write two classes, and "
               "list the eviction in the policy's evictions")
    if base is Eviction and "victim" not in defined:
        refuse("is an eviction, so it must define victim")
    methods = [n for n, m in defined.items()
               if isinstance(m, types.FunctionType) and n[0] != "_"]
    if not isinstance(defined.get("needs", Needs()), Needs):
        refuse("must give its needs as in needs = cachenet.Needs(fetch=True); "
               "in Python they cannot depend on parameters")
    if isinstance(cls.aliases, str):
        refuse(f'must list its aliases, as in aliases = ["{cls.aliases}"]')
    unused = [h for h in HOOKS if hasattr(base, h) and h not in defined]
    helper = "If it is a helper, begin its name with _"
    for name, member in defined.items():
        if isinstance(member, Param):
            if hasattr(base, name) or name in ("node", "policy"):
                refuse(f"has a parameter {name}, a name that "
                       f"cachenet.{base.__name__} uses; rename it")
        elif name in GO_ONLY and (name == "params") != callable(member):
            refuse(f"defines {name}, which only Go has; {GO_ONLY[name]}")
        elif name.startswith("_") or hasattr(base, name):
            continue
        elif name in ("needs", "presets", "evictions"):
            refuse(f"sets {name}, which only a policy has")
        elif not callable(member):
            continue
        elif name in HOOKS:
            refuse(f"defines {name}, which is never called on a "
                   f"cachenet.{base.__name__}. {helper}")
        elif near := difflib.get_close_matches(name.lower(), unused, 1, 0.85):
            refuse(f"defines {name}, which is no hook; did you mean "
                   f"{near[0]}? {helper}")
    if methods and not any(name in HOOKS for name in methods):
        refuse(f"defines {methods[0]} but no hook, so it would do nothing; "
               f"the hooks are {', '.join(unused)}")


def describe(cls: Class, table: list[Class]) -> dict[str, Any]:
    """Describe a class as Go's pythonClass, and give it a place in table."""
    check(cls)
    table.append(cls)
    facts = {
        "Index": len(table) - 1, "Class": cls.__name__, "Name": cls.name,
        "File": sys.modules[cls.__module__].__file__,
        "Aliases": list(cls.aliases), "IsPolicy": issubclass(cls, Policy),
        "Summary": (cls.__doc__ or "").strip().split("\n")[0].rstrip("."),
        "Params": [dict(p._declared, Name=n) for n, p in params(cls)],
        "Hooks": sum(1 << _CALLS.index(h) for h in HOOKS if h in members(cls)),
    }
    if issubclass(cls, Policy):
        facts.update(
            Needs=cls.needs._asdict(), Reconstructed=bool(cls.reconstructed),
            Evictions=[describe(e, table) for e in cls.evictions],
            Presets=[
                {"Name": name, "Values": {k: str(v) for k, v in given.items()}}
                for name, given in cls.presets.items()])
    return facts
