"""Hydra composes all of ``conf/`` into one tree, and pydantic checks each file's part of it.

A faulty file's error is kept in its place, so that it stops only the commands that ask for that file.
"""

import re
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from difflib import get_close_matches
from pathlib import Path
from typing import Any, Generic, TypeVar

from hydra import compose, initialize_config_dir
from hydra.core.config_store import ConfigStore
from hydra.errors import HydraException
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException
from pydantic import BaseModel, ValidationError
from yaml import YAMLError

from experiments.config.schema import NAME_PATTERN

Model = TypeVar("Model", bound=BaseModel)

# Here a "${" that is no interpolation stays as it was written.
_PROSE = ("title", "label", "note", "credit", "description", "statement", "source", "quoted", "needs")

OmegaConf.register_new_resolver(
    "joined", lambda *lists: [item for part in lists for item in part], replace=True
)


class ConfigError(ValueError):
    """A fault in ``conf/`` or on the command line. The message names the place."""


def require(name: str, known: Collection[str], place: str, kind: str) -> None:
    """Refuse a ``name`` that is not ``known``, and suggest one that is."""
    if name not in known:
        close = get_close_matches(name, list(known), n=1)
        hint = f"did you mean {close[0]!r}?" if close else f"there are: {', '.join(sorted(known))}"
        raise ConfigError(f"{place}: unknown {kind} {name!r}; {hint}")


def check(model: type[Model], content: Any, place: str, context: Any = None) -> Model:
    """``content`` as a ``model``, or an error with a line for each faulty key."""
    try:
        return model.model_validate(content, context=context)
    except ValidationError as error:
        lines = []
        for fault in error.errors():
            key = ".".join(map(str, fault["loc"]))
            message = fault["msg"].removeprefix("Value error, ")
            if fault["type"] == "extra_forbidden":
                close = get_close_matches(key, list(model.model_fields), n=1)
                message = "unknown key" + (f"; did you mean {close[0]!r}?" if close else "")
            lines.append(": ".join(part for part in (place, key, message) if part))
        raise ConfigError("\n".join(lines)) from None


@contextmanager
def reading(place: str) -> Iterator[None]:
    """Turns an error of Hydra, OmegaConf or YAML into a ``ConfigError`` that names ``place``."""
    try:
        yield
    except ConfigError:
        raise
    except (HydraException, OmegaConfBaseException, YAMLError, OSError, ValueError) as error:
        words = " ".join(str(error).partition("Config search path:")[0].split())
        raise ConfigError(f"{place}: {words}") from None


def resolved(node: Any) -> Any:
    """A part of the tree as plain dicts and lists, with its interpolations filled in."""
    try:
        return OmegaConf.to_container(node, resolve=True)
    except OmegaConfBaseException:
        if not isinstance(node, DictConfig):
            raise
    written: Any = OmegaConf.to_container(node)
    values = {key: written[key] if key in _PROSE else node[key] for key in node}
    return {key: resolved(value) if OmegaConf.is_config(value) else value for key, value in values.items()}


def names_in(conf: Path, group: str) -> list[str]:
    """The names of a group's files, such as ``shapes/atom``."""
    paths = (path.relative_to(conf / group) for path in (conf / group).rglob("[!.]*.yaml"))
    return sorted(path.with_suffix("").as_posix() for path in paths)


class Group(Mapping[str, Model], Generic[Model]):
    """The files of ``conf/KIND/`` by name. Asking for a faulty one raises its ``ConfigError``."""

    def __init__(self, kind: str, found: dict[str, Model | ConfigError]) -> None:
        self.kind, self.found = kind, found

    def __iter__(self) -> Iterator[str]:
        return iter(self.found)

    def __len__(self) -> int:
        return len(self.found)

    def __contains__(self, name: object) -> bool:
        return name in self.found

    def __getitem__(self, name: str) -> Model:
        if isinstance(found := self.found[name], ConfigError):
            raise found
        return found

    def expand(self, names: list[str]) -> list[str]:
        """The name of a family or a folder stands for all that it holds."""
        inside = ([each for each in self if each.startswith(f"{name}/")] or [name] for name in names)
        return list(dict.fromkeys(name for found in inside for name in found))

    def require(self, name: str, place: str) -> None:
        """Refuse a name that stands for no file."""
        if name not in self and isinstance(fault := self.found.get(name.rpartition("/")[0]), ConfigError):
            raise fault  # its family's
        require(self.expand([name])[0], self, place, self.kind.replace("dataset", "data set"))


class Tree:
    """``config.yaml`` with its study, and under ``GROUP.NAME`` each file of the ``groups``.

    ``selection`` holds Hydra's override of the study, such as ``study=demo``, if there is one.
    """

    def __init__(self, conf: Path, groups: Collection[str], selection: list[str], place: str) -> None:
        self.conf, self.faults = conf, {}
        self.files = [f"{group}/{name}" for group in groups for name in names_in(conf, group)]
        for path in (path for group in groups for path in (conf / group).rglob("[!.]*.yml")):
            file = path.relative_to(conf).with_suffix("").as_posix()
            if file not in self.files:
                self.faults[file] = ConfigError(f"conf/{file}.yml: end its name in .yaml")
        try:
            self.root = self._compose(self.files, place, selection)
        except ConfigError:
            self._find_unreadable(self.files)
            self.root = self._compose([f for f in self.files if f not in self.faults], place, selection)

    def part(self, file: str) -> Any:
        """What has been composed for a file such as ``method/dane``, or None."""
        group, _, name = file.partition("/")
        return self.root.get(group, {}).get(_key(name))

    def group(self, kind: str, model: type[Model], context: Any = None) -> Group[Model]:
        """Each file of ``conf/KIND/`` as a ``model``, whose validators get the ``context``."""
        found: dict[str, Model | ConfigError] = {}
        for file in dict.fromkeys(f for f in (*self.files, *self.faults) if f.startswith(f"{kind}/")):
            name, place = file.partition("/")[2], f"conf/{file}.yaml"
            try:
                with reading(place):
                    found[name] = self.faults.get(file) or check(
                        model, resolved(self.part(file)), place, context
                    )
            except ConfigError as fault:
                found[name] = fault
        return Group(kind, found)

    def _compose(self, files: list[str], place: str, selection: list[str] | None = None) -> DictConfig:
        """Without a ``selection``, the files alone."""
        defaults: list[Any] = []
        for file in files:
            if not re.fullmatch(f"{NAME_PATTERN}(/{NAME_PATTERN})*", file):
                raise ConfigError(f"{place}: name it with letters, digits and _ . -")
            (group, _, name), (folder, _, stem) = file.partition("/"), file.rpartition("/")
            defaults.append({f"{folder}@{group}.{_key(name)}": stem})
        ConfigStore.instance().store("tree", {"defaults": defaults + ["config"] * (selection is not None)})
        with reading(place), initialize_config_dir(str(self.conf.resolve()), version_base=None):
            return compose("tree", selection or [], return_hydra_config=True)

    def _find_unreadable(self, files: list[str]) -> None:
        """Hydra gives up at the first file that it cannot read, so the list is halved to find them all."""
        try:
            if files:
                self._compose(files, f"conf/{files[0]}.yaml")
        except ConfigError as fault:
            if len(files) == 1:
                self.faults[files[0]] = fault
            else:
                self._find_unreadable(files[: len(files) // 2])
                self._find_unreadable(files[len(files) // 2 :])


def _key(name: str) -> str:
    return name.replace(".", "_")  # a dot would start a new level
