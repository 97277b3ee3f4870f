"""Composing ``conf/`` with the command line, once, and checking the result."""

import re
import shlex
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from json import dumps
from pathlib import Path
from typing import Any, TypeVar

from hydra import compose, initialize_config_dir
from hydra.errors import HydraException
from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException
from pydantic import BaseModel, ValidationError
from yaml import YAMLError

from experiments.config.dataset import Dataset
from experiments.config.schema import NAME_PATTERN, Experiment, Method, Settings, Study

Model = TypeVar("Model", bound=BaseModel)

OPTIONS = ("study", "dataset", "skip", "measure", "overrides")
GROUPS = ("dataset", "method", "experiment")
RESERVED_STUDIES = ("cache", "logs", "reference")  # other folders under results/


class ConfigError(ValueError):
    """A fault in ``conf/`` or on the command line. The message names the place."""


@dataclass(frozen=True)
class Config:
    """Everything that a run of Snakemake is asked for. ``options`` select the same study again."""

    name: str
    study: Study
    settings: Settings
    uncut_seeds: int
    datasets: dict[str, Dataset]
    methods: dict[str, Method]
    experiments: dict[str, Experiment]
    skip: frozenset[str]
    measure: frozenset[str]  # tables and figures; empty for all
    options: dict[str, str]


def load_config(conf: Path, options: Mapping[str, Any]) -> Config:
    """The configuration in the folder ``conf``, under the ``--config`` ``options``."""
    for key in options:
        require(key, OPTIONS, "--config", "option")
    overrides = _split_overrides(str(options.get("overrides") or ""))
    files = {group: _read_group(conf, group) for group in (*GROUPS, "study")}
    studies = _check_group(Study, "study", files["study"])
    name, study = _choose_study(options, studies, files["dataset"])

    plain = check(Settings, _read(conf, "config.yaml"), "conf/config.yaml")
    study_settings = OmegaConf.to_container(OmegaConf.merge(plain.model_dump(), study.settings))
    check(Settings, study_settings, f"conf/study/{name}.yaml: settings")
    composed = _compose(conf, [*_as_overrides(study.settings), *overrides], files)
    for group in GROUPS:
        files[group].update(composed.pop(group, {}))

    config = Config(
        name=name,
        study=study,
        settings=check(Settings, composed, "--config overrides"),
        uncut_seeds=plain.seeds,
        datasets=_check_group(Dataset, "dataset", files["dataset"]),
        methods=_check_group(Method, "method", files["method"]),
        experiments=_check_group(Experiment, "experiment", files["experiment"]),
        skip=_skipped(options.get("skip"), files["dataset"]),
        measure=frozenset(_names(options.get("measure"))),
        options={key: str(options[key]) for key in ("study", "dataset", "overrides") if options.get(key)},
    )
    _check_references(config)
    return config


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


def _read(conf: Path, file: str) -> Any:
    try:
        return OmegaConf.to_container(OmegaConf.load(conf / file))
    except (YAMLError, OmegaConfBaseException, OSError, UnicodeError) as error:
        raise ConfigError(f"conf/{file}: {' '.join(str(error).split())}") from None


def _read_group(conf: Path, group: str) -> dict[str, Any]:
    contents = {}
    for path in sorted((conf / group).rglob("[!.]*.y*ml")):
        file = path.relative_to(conf).as_posix()
        named = re.fullmatch(rf"{group}/({NAME_PATTERN}(/{NAME_PATTERN})*)\.yaml", file)
        if not named:
            raise ConfigError(f"conf/{file}: name it with letters, digits and _ . - and end it in .yaml")
        contents[named[1]] = _read(conf, file)
    return contents


def _check_group(model: type[Model], group: str, contents: Mapping[str, Any]) -> dict[str, Model]:
    return {name: check(model, content, f"conf/{group}/{name}.yaml") for name, content in contents.items()}


def _choose_study(
    options: Mapping[str, Any], studies: Mapping[str, Study], datasets: Collection[str]
) -> tuple[str, Study]:
    if "dataset" in options:
        if "study" in options:
            raise ConfigError("--config: give study or dataset, not both")
        dataset = str(options["dataset"])
        require(dataset, datasets, "--config dataset", "data set")
        study = Study(title=f"CluProp and the baselines on {dataset}", compare=[dataset])
        return comparison_name(dataset), study
    name = str(options.get("study", "paper"))
    require(name, studies, "--config study", "study")
    if name in RESERVED_STUDIES:
        raise ConfigError(f"conf/study/{name}.yaml: results/{name} has another use; rename the study")
    return name, studies[name]


def comparison_name(dataset: str) -> str:
    """The name of a data set's automatic comparison."""
    return f"compare-{dataset.replace('/', '-')}"


def _split_overrides(text: str) -> list[str]:
    """Split at the blanks that start a new ``key=``, so that ``[4, 6]`` stays whole."""
    return [part for part in re.split(r"\s+(?=[+~]*[\w./-]+=|~)", text.strip()) if part]


def _as_overrides(settings: Mapping[str, Any], prefix: str = "") -> Iterator[str]:
    for key, value in settings.items():
        if isinstance(value, Mapping):
            yield from _as_overrides(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}={dumps(value)}"


def _compose(conf: Path, overrides: list[str], files: Mapping[str, Mapping[str, Any]]) -> Any:
    """Hydra's composition of config.yaml and the files that the overrides reach into."""
    reached = set()
    for override in overrides:
        group, _, rest = override.lstrip("+~").partition(".")
        if group in GROUPS:
            name = re.split(r"[.=]", rest)[0]
            require(name, files[group], "--config overrides", group)
            reached.add(f"+{group}@{group}.{name}={name}")
    try:
        with initialize_config_dir(str(conf.resolve()), version_base=None):
            return OmegaConf.to_container(compose("config", [*sorted(reached), *overrides]))
    except (HydraException, OmegaConfBaseException) as error:
        raise ConfigError(f"--config overrides: {' '.join(str(error).split())}") from None


def _names(option: Any) -> list[str]:
    """The entries of a list, or of a text with commas."""
    return list(map(str, option)) if isinstance(option, list) else re.findall(r"[^,\s]+", str(option or ""))


def _skipped(option: Any, datasets: Collection[str]) -> frozenset[str]:
    """The data sets named in ``skip``; the name of a folder stands for all that it holds."""
    names = _names(option)
    folders = {dataset: dataset.partition("/")[0] for dataset in datasets}
    for name in names:
        require(name, {*folders, *folders.values()}, "--config skip", "data set")
    return frozenset(dataset for dataset, folder in folders.items() if {dataset, folder} & set(names))


def _check_references(config: Config) -> None:
    study_file = f"conf/study/{config.name}.yaml"
    for name in config.study.experiments:
        require(name, config.experiments, f"{study_file}: experiments", "experiment")
        for run_name, run in config.experiments[name].runs.items():
            place = f"conf/experiment/{name}.yaml: runs.{run_name}"
            require(run.method or run_name, config.methods, place, "method")
            for dataset in run.datasets:
                require(dataset, config.datasets, place, "data set")
    for dataset in config.study.compare:
        require(dataset, config.datasets, f"{study_file}: compare", "data set")
        for method in config.settings.compare.methods:
            require(method, config.methods, "conf/config.yaml: compare.methods", "method")
    for name, described in config.methods.items():
        for dataset in (dataset for special in described.grids for dataset in special.datasets or []):
            require(dataset, config.datasets, f"conf/method/{name}.yaml: grids", "data set")


def command_for(config: Config, *, skipping: bool = False) -> str:
    """The shell command for this study, to which a target can be appended."""
    options = [f"{key}={value}" for key, value in config.options.items()]
    if skipping and config.skip:
        options.append(f"skip={','.join(sorted(config.skip))}")
    # --cores comes last, since --config would take a target for one more option.
    return shlex.join(["snakemake", *(["--config", *options] if options else []), "--cores", "all"])
