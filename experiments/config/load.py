"""From Snakemake's ``--config`` options to the study that they ask for."""

import re
import shlex
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from json import dumps
from pathlib import Path
from typing import Any

import yaml

from experiments.config.compose import ConfigError, Group, check, compose_files, names_in, reach, require
from experiments.config.dataset import Dataset
from experiments.config.schema import Experiment, Method, Settings, Study

CHOICES = ("study", "experiment", "dataset", "method", "skip", "measure")
RESERVED_STUDIES = ("cache", "logs", "reference")  # other folders under results/


@dataclass(frozen=True)
class Config:
    """Everything that a run of Snakemake is asked for."""

    name: str  # of the folder under results/
    study: Study
    settings: Settings
    uncut_seeds: int
    datasets: Group[Dataset]
    methods: Group[Method]
    experiments: Group[Experiment]
    skip: frozenset[str]  # data sets
    skipped_methods: frozenset[str]
    measure: frozenset[str]  # tables and figures; empty for all
    options: dict[str, str]  # select the same study again

    def command(self, *, skipping: bool = False) -> str:
        """The shell command for this study, to which a target can be appended."""
        options = [f"{key}={value}" for key, value in self.options.items() if skipping or key != "skip"]
        # --cores comes last, since --config would take a target for one more option.
        return shlex.join(["snakemake", *(["--config", *options] if options else []), "--cores", "all"])


def load_config(conf: Path, options: Mapping[str, Any]) -> Config:
    """The configuration in the folder ``conf``, under the ``--config`` ``options``."""
    chosen, changes = _parse(options)
    compares = bool(chosen["dataset"]) and not (chosen["study"] or chosen["experiment"])
    name, study, for_study = _choose_study(conf, chosen, compares)
    if name in RESERVED_STUDIES:
        raise ConfigError(f"results/{name} has another use: rename the study or experiment")
    if not (compares or chosen["experiment"]):
        chosen["study"] = [name]
    overrides = [*for_study, *changes]
    if compares and chosen["method"]:
        overrides.append(f"compare.methods={dumps(chosen['method'])}")

    datasets = Group(conf, "dataset", Dataset, overrides)
    methods = Group(conf, "method", Method, overrides)
    experiments = Group(conf, "experiment", Experiment, overrides)
    groups: dict[str, Group[Any]] = {"dataset": datasets, "method": methods, "experiment": experiments}
    for group, file in filter(None, map(reach, changes)):
        groups[group].require(file, "--config overrides")
        groups[group][file]  # an override is checked even where the study does not use its file
    for group in ("method", "experiment"):
        for file in chosen[group]:
            groups[group].require(file, f"--config {group}")
    named, skip = (_datasets(chosen[option], datasets, option) for option in ("dataset", "skip"))
    if compares:
        study = study.model_copy(update={"compare": named})
    elif named:
        skip += set(datasets).difference(named)

    return Config(
        name=name,
        study=study,
        settings=_settings(conf, [o for o in overrides if not reach(o)], "--config overrides"),
        uncut_seeds=_settings(conf, _select_study(conf, None), "conf/config.yaml").seeds,
        datasets=datasets,
        methods=methods,
        experiments=experiments,
        skip=frozenset(skip),
        skipped_methods=frozenset(methods).difference(chosen["method"] or methods),
        measure=frozenset(chosen["measure"]),
        options={
            **{key: ",".join(names) for key, names in chosen.items() if names and key != "measure"},
            **({"overrides": " ".join(changes)} if changes else {}),
        },
    )


def comparison_name(*datasets: str) -> str:
    """The name of the automatic comparison on these data sets."""
    return f"compare-{'+'.join(datasets).replace('/', '-')}"


def _parse(options: Mapping[str, Any]) -> tuple[dict[str, list[str]], list[str]]:
    """The names that each of ``CHOICES`` was given, and Hydra overrides for all else."""
    for key in options:
        require(key, [*CHOICES, "overrides", *Settings.model_fields], "--config", "option")
    chosen = {key: _names(options.get(key)) for key in CHOICES}
    changes = list(_as_overrides({key: options[key] for key in options if key in Settings.model_fields}))
    # Split at the blanks that start a new `key=`, so that `[4, 6]` stays whole.
    for override in re.split(r"\s+(?=[+~]*[\w./@-]+=|~)", str(options.get("overrides") or "").strip()):
        key, _, value = override.lstrip("+").partition("=")
        if key in CHOICES:
            chosen[key] = _names(value)
        elif override:
            changes.append(override)
    return chosen, changes


def _names(option: Any) -> list[str]:
    """The entries of a list, or of a text with commas, each once."""
    text = ",".join(map(str, option)) if isinstance(option, list) else str(option or "")
    return list(dict.fromkeys(re.findall(r"[^][,\s]+", text)))


def _as_overrides(settings: Mapping[str, Any], prefix: str = "") -> Iterator[str]:
    for key, value in settings.items():
        if isinstance(value, Mapping):
            yield from _as_overrides(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}={'null' if value == 'null' else dumps(value)}"


def _choose_study(
    conf: Path, chosen: Mapping[str, list[str]], compares: bool
) -> tuple[str, Study, list[str]]:
    """The name of the results' folder, the study, and the overrides that select it and its settings."""
    experiments, datasets = chosen["experiment"], chosen["dataset"]
    if compares:
        study = Study(title=f"CluProp and the baselines on {', '.join(datasets)}")
        return comparison_name(*datasets), study, _select_study(conf, None)
    if experiments and not chosen["study"]:
        study = Study(title=f"Experiment: {', '.join(experiments)}", experiments=experiments)
        return "+".join(experiments), study, _select_study(conf, None)
    name = ",".join(chosen["study"]) or _default_study(conf) or "paper"
    require(name, names_in(conf, "study"), "--config study", "study")
    place, selection = f"conf/study/{name}.yaml", _select_study(conf, name)
    _settings(conf, _select_study(conf, None), "conf/config.yaml")
    study = check(Study, compose_files(conf, selection, place).get("study"), place)
    selection += [f"++{override}" for override in _as_overrides(study.settings)]
    _settings(conf, selection, f"{place}: settings")
    return name, study.model_copy(update={"experiments": experiments} if experiments else {}), selection


def _default_study(conf: Path) -> str | None:
    """The study in config.yaml's defaults list."""
    try:
        defaults = yaml.safe_load((conf / "config.yaml").read_bytes()).get("defaults", [])
    except (yaml.YAMLError, OSError, AttributeError) as error:
        raise ConfigError(f"conf/config.yaml: {' '.join(str(error).split())}") from None
    return next((entry["study"] for entry in defaults if isinstance(entry, dict) and "study" in entry), None)


def _select_study(conf: Path, name: str | None) -> list[str]:
    if _default_study(conf):
        return [f"study='{name}'" if name else "~study"]
    return [f"+study='{name}'"] if name else []


def _settings(conf: Path, overrides: list[str], place: str) -> Settings:
    composed = compose_files(conf, overrides, place)
    return check(Settings, {key: composed[key] for key in composed if key not in ("study", "shared")}, place)


def _datasets(names: list[str], datasets: Group[Dataset], option: str) -> list[str]:
    """The data sets so named; the name of a folder stands for all that it holds."""
    found = []
    for name in names:
        if not (inside := [dataset for dataset in datasets if dataset.startswith(f"{name}/")]):
            datasets.require(name, f"--config {option}")
        found += inside or [name]
    return found
