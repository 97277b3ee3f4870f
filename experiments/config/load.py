"""From Snakemake's ``--config`` options to the study that they ask for."""

import re
import shlex
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from json import dumps
from pathlib import Path
from typing import Any

import yaml

from experiments.config.compose import (
    ConfigError,
    Datasets,
    Group,
    check,
    compose_files,
    names_in,
    reach,
    require,
)
from experiments.config.outputs import OwnMeasure
from experiments.config.schema import Experiment, Method, OtherMachine, Settings, Study

CHOICES = ("study", "experiment", "dataset", "method", "skip", "measure", "measures")
RESERVED_STUDIES = ("cache", "logs", "reference")  # other folders under results/


@dataclass(frozen=True)
class Config:
    """Everything that a run of Snakemake is asked for."""

    name: str  # of the folder under results/
    study: Study
    settings: Settings
    uncut_seeds: int
    datasets: Datasets
    methods: Group[Method]
    experiments: Group[Experiment]
    measures: Group[OwnMeasure]
    chosen: dict[str, list[str]]  # by each of CHOICES, with the families of data sets expanded
    options: dict[str, str]  # select the same study again
    machine: OtherMachine

    def wants(self, dataset: str, method: str | None = None) -> bool:
        """Whether the options that narrow a study leave this in."""
        is_named = all(
            name in (self.chosen[key] or [name])
            for key, name in (("dataset", dataset), ("method", method))
            if name
        )
        return is_named and dataset not in self.chosen["skip"]

    def command(self, *, skipping: bool = False) -> str:
        """The shell command for this study, to which a target can be appended."""
        options = [f"{key}={value}" for key, value in self.options.items() if skipping or key != "skip"]
        # --cores comes last, since --config would take a target for one more option.
        return shlex.join(["snakemake", *(["--config", *options] if options else []), "--cores", "all"])


def load_config(conf: Path, options: Mapping[str, Any]) -> Config:
    """The configuration in the folder ``conf``, under the ``--config`` ``options``."""
    chosen, changes = _parse(options)
    compares = bool(chosen["dataset"]) and not (chosen["study"] or chosen["experiment"])
    uncut = _settings(conf, _select_study(conf, None), "conf/config.yaml")
    name, study, for_study = _choose_study(conf, chosen, compares)
    if name in RESERVED_STUDIES:
        raise ConfigError(f"results/{name} has another use: rename the study or experiment")
    if not (compares or chosen["experiment"]):
        chosen["study"] = [name]
    overrides = [*for_study, *changes]
    if compares and chosen["method"]:
        overrides.append(f"compare.methods={dumps(chosen['method'])}")
    if chosen["measures"]:
        if not (compares or study.compare):
            raise ConfigError("--config measures: they are those of a comparison, so give dataset=NAME too")
        overrides.append(f"compare.measures={dumps(chosen['measures'])}")

    datasets = Datasets(conf, overrides)
    groups: dict[str, Any] = {
        "dataset": datasets,
        "method": Group(conf, "method", Method, overrides),
        "experiment": Group(conf, "experiment", Experiment, overrides),
        "measure": Group(conf, "measure", OwnMeasure, overrides),
    }
    for group, file in filter(None, map(reach, changes)):
        groups[group].require(file, "--config overrides")
        groups[group][file]  # an override is checked even where the study does not use its file
    again = {key: ",".join(names) for key, names in chosen.items() if names and key != "measure"}
    chosen |= {option: datasets.expand(chosen[option]) for option in ("dataset", "skip")}
    for option in ("dataset", "skip", "method", "experiment"):
        for file in chosen[option]:
            groups.get(option, datasets).require(file, f"--config {option}")
    compared = chosen["dataset"] if compares else datasets.expand(study.compare)
    return Config(
        name=name,
        study=study.model_copy(update={"compare": compared}),
        settings=_settings(conf, overrides, "--config overrides"),
        uncut_seeds=uncut.seeds,
        **{f"{group}s": files for group, files in groups.items()},
        chosen=chosen,
        options=again | ({"overrides": " ".join(changes)} if changes else {}),
        machine=check(
            OtherMachine, {k: options[k] for k in options if k in OtherMachine.model_fields}, "--config"
        ),
    )


def comparison_name(*datasets: str) -> str:
    """The name of the automatic comparison on these data sets."""
    return f"compare-{'+'.join(datasets).replace('/', '-')}"


def _parse(options: Mapping[str, Any]) -> tuple[dict[str, list[str]], list[str]]:
    """The names that each of ``CHOICES`` was given, and Hydra overrides for all else."""
    for key in options:
        require(
            key,
            [*CHOICES, "overrides", *Settings.model_fields, *OtherMachine.model_fields],
            "--config",
            "option",
        )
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
    composed = compose_files(conf, [override for override in overrides if not reach(override)], place)
    return check(Settings, {key: composed[key] for key in composed if key not in ("study", "shared")}, place)
