"""From Snakemake's ``--config`` options to the study that they ask for."""

import re
import shlex
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from json import dumps
from pathlib import Path
from typing import Any

from hydra.core.override_parser.overrides_parser import OverridesParser
from omegaconf import DictConfig, OmegaConf

from experiments.config.compose import ConfigError, Group, Tree, check, names_in, reading, require, resolved
from experiments.config.dataset import Dataset
from experiments.config.outputs import OwnMeasure
from experiments.config.schema import Experiment, Method, OtherMachine, Settings, Study

GROUPS = ("dataset", "method", "measure", "experiment")
CHOICES = ("study", "experiment", "dataset", "method", "skip", "piece", "measures")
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
    """The configuration in the folder ``conf``, under the ``--config`` ``options``.

    The settings come in three layers: config.yaml, the study's, and the command's.
    """
    chosen, changes = _parse(options)
    compares = bool(chosen["dataset"]) and not (chosen["study"] or chosen["experiment"])
    with reading("conf/config.yaml"):
        uncut_seeds = OmegaConf.load(conf / "config.yaml").seeds
    tree, name, study = _compose(conf, chosen, compares)
    _settings(tree, "conf/config.yaml")
    with reading(place := f"conf/study/{name}.yaml: settings"):
        tree.root.merge_with(study.settings)
    stated = _settings(tree, place)
    if not (compares or chosen["experiment"]):
        chosen["study"] = [name]
    if compares and chosen["method"]:
        tree.root.compare.methods = chosen["method"]
    if chosen["measures"]:
        if not (compares or study.compare):
            raise ConfigError("--config measures: they are those of a comparison, so give dataset=NAME too")
        tree.root.compare.measures = chosen["measures"]
    overridden = [_override(tree.root, change) for change in changes]
    settings = _settings(tree, "--config overrides")

    datasets = _with_members(tree)
    groups: dict[str, Group] = {
        "dataset": datasets,
        "method": tree.group("method", Method),
        "measure": tree.group("measure", OwnMeasure),
        "experiment": tree.group("experiment", Experiment, (datasets.expand, settings.protocol)),
    }
    for group, file, *_ in (key for key in overridden if key[0] in GROUPS and key[1:]):
        groups[group].require(file, "--config overrides")
        groups[group].get(file)  # an override is checked even where the study does not use its file
    again = {key: ",".join(names) for key, names in chosen.items() if names and key != "piece"}
    chosen |= {option: datasets.expand(chosen[option]) for option in ("dataset", "skip")}
    for option in ("dataset", "skip", "method", "experiment"):
        for file in chosen[option]:
            groups.get(option, datasets).require(file, f"--config {option}")
    compared = chosen["dataset"] if compares else datasets.expand(study.compare)
    study = study.model_copy(
        update={"compare": compared, "experiments": chosen["experiment"] or study.experiments}
    )
    for key, group in (("compare", "dataset"), ("experiments", "experiment")):
        for file in getattr(study, key):
            groups[group].require(file, f"conf/study/{name}.yaml: {key}")
    machine = {key: options[key] for key in options if key in OtherMachine.model_fields}
    return Config(
        name=name if settings.protocol == stated.protocol else f"{name}-{settings.protocol}",
        study=study,
        settings=settings,
        uncut_seeds=uncut_seeds,
        **{f"{group}s": files for group, files in groups.items()},
        chosen=chosen,
        options=again | ({"overrides": " ".join(changes)} if changes else {}),
        machine=check(OtherMachine, machine, "--config"),
    )


def comparison_name(*datasets: str) -> str:
    """The name of the automatic comparison on these data sets."""
    return f"compare-{'+'.join(datasets).replace('/', '-')}"


def _parse(options: Mapping[str, Any]) -> tuple[dict[str, list[str]], list[str]]:
    """The names that each of ``CHOICES`` was given, and Hydra overrides for all else."""
    known = [*CHOICES, "overrides", *Settings.model_fields, *OtherMachine.model_fields]
    for key in options:
        require(key, known, "--config", "option")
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


def _compose(conf: Path, chosen: Mapping[str, list[str]], compares: bool) -> tuple[Tree, str, Study]:
    """The tree, the name of the results' folder, and the study."""
    experiments, datasets, name = chosen["experiment"], chosen["dataset"], ",".join(chosen["study"])
    if compares:  # it needs no experiments, which take the longest to read
        tree, name = Tree(conf, GROUPS[:-1], ["~study"], "conf/config.yaml"), comparison_name(*datasets)
        study = Study(title=f"CluProp and the baselines on {', '.join(datasets)}")
    elif experiments and not name:
        tree, name = Tree(conf, GROUPS, ["~study"], "conf/config.yaml"), "+".join(experiments)
        study = Study(title=f"Experiment: {', '.join(experiments)}")
    else:
        if name:
            require(name, names_in(conf, "study"), "--config study", "study")
        tree = Tree(conf, GROUPS, [f"study='{name}'"] if name else [], f"conf/study/{name or '*'}.yaml")
        name = tree.root.hydra.runtime.choices.study
        with reading(place := f"conf/study/{name}.yaml"):
            study = check(Study, resolved(tree.root.study), place)
    if name in RESERVED_STUDIES:
        raise ConfigError(f"results/{name} has another use: rename the study or experiment")
    OmegaConf.set_struct(tree.root, False)  # pydantic refuses the unknown keys
    return tree, name, study


def _override(root: DictConfig, text: str) -> list[str]:
    """Apply one of Hydra's overrides, such as ``method.dane.label=x``, and return the parts of its key."""
    key, is_set, value = text.lstrip("+~").partition("=")
    *parents, last = parts = key.split(".")
    if parents == ["shared"] and not text.startswith("+"):
        require(last, root.shared, "--config overrides", "shared value")
    with reading(f"--config overrides: {text}"):
        if text.startswith("~"):
            OmegaConf.select(root, ".".join(parents), default=OmegaConf.create()).pop(last)
        else:
            # Hydra's grammar has no place for the slash in the key of a family's member.
            parsed = OverridesParser.create().parse_override(f"key{is_set}{value}")
            if parsed.is_sweep_override():
                raise ValueError("write several values as a list, such as [4,6]")
            OmegaConf.update(root, key, parsed.value())
    return parts


def _settings(tree: Tree, place: str) -> Settings:
    keys = [str(key) for key in tree.root if key not in (*GROUPS, "study", "shared", "hydra")]
    with reading(place):
        values = {key: tree.root[key] for key in keys}
        return check(
            Settings, {k: resolved(v) if OmegaConf.is_config(v) else v for k, v in values.items()}, place
        )


def _with_members(tree: Tree) -> Group[Dataset]:
    """The data sets. A family gives way to its members ``NAME/STEM``, unless one has a file of its own."""
    datasets = tree.group("dataset", Dataset)
    files, found = dict(datasets.found), datasets.found
    for family, dataset in ((name, file) for name, file in files.items() if isinstance(file, Dataset)):
        try:
            with reading(place := f"conf/dataset/{family}.yaml"):
                for stem, keys in dataset.members().items():
                    if (name := f"{family}/{stem}") not in files:
                        if overrides := tree.part(f"dataset/{name}"):
                            keys = resolved(OmegaConf.merge(keys, overrides))
                        found[name] = check(Dataset, keys, f"{place}: {stem}")
                    found.pop(family, None)
        except ConfigError as fault:
            found[family] = fault
    return datasets
