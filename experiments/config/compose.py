"""Hydra's composition of ``conf/``. A file is read on demand, so a faulty one stops only its users."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping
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

from experiments.config.dataset import Dataset
from experiments.config.schema import NAME_PATTERN

Model = TypeVar("Model", bound=BaseModel)

GROUPS = ("dataset", "method", "experiment", "measure")
# Here a "${" that is no interpolation stays as it was written.
_PROSE = ("title", "label", "note", "credit", "description", "statement", "source", "quoted", "needs")
_FAULTS = (HydraException, OmegaConfBaseException, YAMLError, OSError, ValueError)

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


def check(model: type[Model], content: Any, place: str) -> Model:
    """``content`` as a ``model``, or an error with a line for each faulty key."""
    try:
        return model.model_validate(content)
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


def names_in(conf: Path, group: str) -> list[str]:
    """The names of a group's files, such as ``shapes/atom``."""
    paths = (path.relative_to(conf / group) for path in (conf / group).rglob("[!.]*.yaml"))
    return sorted(path.with_suffix("").as_posix() for path in paths)


def compose_files(
    conf: Path, overrides: list[str], place: str, group: str = "", names: Iterable[str] = ()
) -> dict[str, Any]:
    """config.yaml under ``overrides``; or the files ``names`` of ``group``, with it as their root."""
    files = {_key(name): Path(group, name) for name in names}
    defaults = [{f"{file.parent.as_posix()}@{group}.{key}": file.name} for key, file in files.items()]
    ConfigStore.instance().store("composed", {"defaults": ["_self_", "config", *defaults]})
    try:
        with initialize_config_dir(str(conf.resolve()), version_base=None):
            composed = compose("composed", overrides)
            return _resolved(composed[group] if files else composed)
    except _FAULTS as error:
        words = " ".join(str(error).partition("Config search path:")[0].split())
        raise ConfigError(f"{place}: {words}") from None


def _key(name: str) -> str:
    return name.replace(".", "_")  # a dot would start a new level


def _resolved(node: Any) -> Any:
    try:
        return OmegaConf.to_container(node, resolve=True)
    except OmegaConfBaseException:
        if not isinstance(node, DictConfig):
            raise
    written: Any = OmegaConf.to_container(node)
    values = {key: written[key] if key in _PROSE else node[key] for key in node}
    return {key: _resolved(value) if OmegaConf.is_config(value) else value for key, value in values.items()}


def reach(override: str) -> tuple[str, str] | None:
    """The group and the file that an override such as ``method.dane.label=x`` changes."""
    group, _, rest = override.lstrip("+~").partition(".")
    return (group, re.split(r"[.=]", rest)[0]) if group in GROUPS else None


class Group(Mapping[str, Model], Generic[Model]):
    """The files of ``conf/GROUP/`` by name. Asking for a faulty one raises its ``ConfigError``."""

    def __init__(self, conf: Path, group: str, model: type[Model], overrides: list[str]) -> None:
        self.conf, self.group, self.model, self.overrides = conf, group, model, overrides
        self.names = names_in(conf, group)
        self._read: dict[str, Model | ConfigError] = {}

    def __iter__(self) -> Iterator[str]:
        return iter(self.names)

    def __len__(self) -> int:
        return len(list(iter(self)))

    def __contains__(self, name: object) -> bool:
        return name in self.names

    def __getitem__(self, name: str) -> Model:
        self.read([name])
        if isinstance(found := self._read[name], ConfigError):
            raise found
        return found

    def require(self, name: str, place: str) -> None:
        if name in self:
            return
        if (self.conf / self.group / f"{name}.yml").exists():
            raise ConfigError(f"conf/{self.group}/{name}.yml: end its name in .yaml")
        require(name, [*self.names, *self._read], place, self.group.replace("dataset", "data set"))

    def read(self, names: Iterable[str]) -> None:
        """Compose the files together, which is quicker, or one by one if some are faulty."""
        names = sorted(set(names).intersection(self.names).difference(self._read))
        try:
            self._read |= self._compose(names) if names else {}
        except ConfigError as fault:
            if len(names) == 1:
                self._read[names[0]] = fault
            for name in names:
                self.read([name])

    def _compose(self, names: list[str]) -> dict[str, Model]:
        places = {name: f"conf/{self.group}/{name}.yaml" for name in names}
        for name, place in places.items():
            if not re.fullmatch(f"{NAME_PATTERN}(/{NAME_PATTERN})*", name):
                raise ConfigError(f"{place}: name it with letters, digits and _ . -")
        reached = [None, *((self.group, name) for name in names)]
        # "++" also sets a key that the file leaves at its default; the schema refuses an unknown one.
        overrides = [
            re.sub(r"^\+*(?!~)", "++", override) if reach(override) else override
            for override in self.overrides
            if reach(override) in reached
        ]
        contents = compose_files(self.conf, overrides, places[names[0]], self.group, names)
        return {name: check(self.model, contents[_key(name)], place) for name, place in places.items()}


class Datasets(Group[Dataset]):
    """A family's file also gives the data sets ``NAME/STEM``, unless one has a file of its own."""

    def __init__(self, conf: Path, overrides: list[str]) -> None:
        super().__init__(conf, "dataset", Dataset, overrides)

    def __iter__(self) -> Iterator[str]:
        return iter(self.expand(self.names))

    def __contains__(self, name: object) -> bool:
        self.read([] if name in self.names else [str(name)])
        return name in self.names or name in self._read

    def require(self, name: str, place: str) -> None:
        if name not in self and (family := name.rpartition("/")[0]) in self:
            self[family]  # its fault is the cause, if it has one
        super().require(name, place)

    def read(self, names: Iterable[str]) -> None:
        super().read(file for name in names for file in (name, name.rpartition("/")[0]))

    def expand(self, names: list[str]) -> list[str]:
        """The name of a family or a folder stands for all that it holds."""
        self.read(names)
        known = list(dict.fromkeys([*self.names, *self._read]))
        inside = ([each for each in known if each.startswith(f"{name}/")] or [name] for name in names)
        return list(dict.fromkeys(name for found in inside for name in found))

    def _compose(self, names: list[str]) -> dict[str, Dataset]:
        found = super()._compose(names)
        for family in names:
            try:
                members = {f"{family}/{stem}": member for stem, member in found[family].members().items()}
            except ValueError as error:
                raise ConfigError(f"conf/dataset/{family}.yaml: {error}") from None
            found |= {
                name: self._overridden(name, members[name]) for name in members if name not in self.names
            }
        return found

    def _overridden(self, name: str, member: Dataset) -> Dataset:
        changes = [o.split(".", 2)[-1] for o in self.overrides if reach(o) == (self.group, name)]
        if not changes:
            return member
        merged = OmegaConf.merge(member.model_dump(exclude_unset=True), OmegaConf.from_dotlist(changes))
        return check(Dataset, OmegaConf.to_container(merged), "--config overrides")
