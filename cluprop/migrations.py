"""Models that earlier releases stored, as the plain values of today's format.

Pickles of formats 1 and 2 spread a fit over the estimator's attributes. Pickles up to format 3 and files of
format 1 have no preparation; in files that the command wrote, its "recipe" stands for one.
"""

from dataclasses import fields
from typing import Any

import numpy as np
from scipy import sparse

from cluprop.fit import Parameters
from cluprop.io.names import distinct
from cluprop.neighbors.dispatch import search
from cluprop.outliers import fringe_dimension, list_radii

# In pickle formats 1 and 2 these got no weights, and so were the Euclidean metric.
_RAN_AS_EUCLIDEAN = (
    "seuclidean",
    "standardised_euclidean",
    "mahalanobis",
    "wminkowski",
    "weighted_minkowski",
)


def upgraded_pickle(state: dict[str, Any], version: int) -> dict[str, Any]:
    """The attributes of a pickle of format 1, 2 or 3."""
    state = state | {"scale": None}
    if version == 1:
        state |= {"noise": False, "_fitted_format": 1}
    if "_nodes" in state:
        state["_model"] = _gathered_model(state)
        state |= {"all_labels_": state["labels_"], "changes_": {"opened": [], "split": {}, "merged": {}}}
    state.pop("_fitted_format", None)
    if "_model" in state:
        state |= {"preparation_": _as_it_is(state["_model"], list(state.get("feature_names_in_", [])))}
        labels = {"_all_labels": state.pop("all_labels_"), "_latest_labels": state.pop("labels_")}
        state |= labels | {"_originals": {}}
    return state


def upgraded_file(content: dict[str, Any]) -> dict[str, Any]:
    """The content of a model file of format 1."""
    model, source = content["model"], content["source"]
    content = content | {"features": model["points"].shape[1]}
    if source is None:
        return content | {"preparation": _as_it_is(model, content["columns"]), "originals": {}}
    preparation = _from_recipe(source["recipe"], model["parameters"]["metric"])
    columns, scaling, captions = preparation["columns"], preparation["scaling"], source["captions"]
    # Beside embeddings the command kept the longest texts if there were any, and otherwise the rows' names.
    are_texts = columns["text_model"] or (columns["vectors"] and any(" " in text for text in captions or ()))
    originals = {"values": _unscaled(model["points"], scaling), "texts" if are_texts else "ids": captions}
    settings = content["settings"] | {"scale": None if scaling["scale"] == "none" else scaling["scale"]}
    return content | {"settings": settings, "preparation": preparation, "originals": originals}


def _as_it_is(model: dict[str, Any], names: list[str]) -> dict[str, Any]:
    """The preparation of a model that was fitted in Python, which took numbers as they were."""
    return {
        "columns": {"offered": names or None, "numbers": names or None, "width": model["points"].shape[1]},
        "scaling": {"metric": model["parameters"]["metric"]},
    }


def _from_recipe(recipe: dict[str, Any], metric: str) -> dict[str, Any]:
    if recipe["version"] != 1:
        raise ValueError("its record of the columns has an unknown version")
    options, vectors, text_model = recipe["options"], dict(recipe["vectors"]), None
    numbers, entries = _sources(recipe["columns"], vectors)
    if "text_column" in options:
        numbers, vectors = [options["text_column"]], {options["text_column"]: recipe["width"]}
        text_model = {key: options[f"text_{key}"] for key in ("revision", "prompt")}
        text_model |= {"name": options["text_model"], "long_texts": "truncate"}
    fill, shift, divisor = (
        None if recipe[key] is None else np.array(recipe[key], np.float64)
        for key in ("fill", "shift", "divisor")
    )
    columns = {
        "offered": None if numbers is None else [*numbers, *recipe["categories"]],
        "numbers": numbers,
        "width": recipe["width"],
        "vectors": vectors,
        "categories": recipe["categories"],
        "text_model": text_model,
        "entries": entries,
    }
    return {
        "columns": columns,
        "scaling": {
            "metric": metric,
            "scale": options.get("scale", "none"),
            "shift": shift,
            "divisor": divisor,
        },
        "missing": options.get("missing", "error"),
        "fill": fill,
        "reading": {name: value for name, value in recipe["reading"].items() if value},
        "is_from_file": True,
    }


def _sources(
    features: list[str] | None, vectors: dict[str, int]
) -> tuple[list[str] | None, list[int] | None]:
    """The file's columns behind a recipe's features, and those features' positions unless all count."""
    if features is None:
        return None, None
    features = distinct(features)
    owners = {f"{name}[{at}]": name for name, length in vectors.items() for at in range(length)}
    sources = list(dict.fromkeys(owners.get(name, name) for name in features))
    every = [
        entry
        for name in sources
        for entry in ([f"{name}[{at}]" for at in range(vectors[name])] if name in vectors else [name])
    ]
    return sources, None if every == features else [every.index(name) for name in features]


def _unscaled(points: Any, scaling: dict[str, Any]) -> Any:
    """The rows in the file's own units, or None if they are so already. The 0/1 columns stay."""
    if scaling["divisor"] is None:
        return None
    rest = (0, points.shape[1] - len(scaling["divisor"]))
    values = points @ sparse.diags(np.pad(scaling["divisor"], rest, constant_values=1))
    if scaling["shift"] is None:
        return sparse.csr_matrix(values, dtype=points.dtype)
    return np.ascontiguousarray(values + np.pad(scaling["shift"], rest), points.dtype)


def _gathered_model(state: dict[str, Any]) -> dict[str, Any]:
    """Takes out the attributes over which pickles of formats 1 and 2 spread a fit.

    Of the parameters they kept those of the search alone: the others may have been set since.
    """
    points, nodes, options = state.pop("_points"), state.pop("_nodes"), state.pop("_search_options")
    if options["metric"] in _RAN_AS_EUCLIDEAN:
        options = options | {"metric": "euclidean"}
    voters, spread = state.pop("_voters"), state.pop("_spread", None)
    if spread is None:  # format 1
        lists = search(points, max(min(voters, len(nodes["rows"]) - 1), 0), rows=nodes["rows"], **options)
        radii = list_radii(lists)
        spread = radii, fringe_dimension(lists, radii)
    parameters = {field.name: state[field.name] for field in fields(Parameters)}
    parameters |= {
        "metric": options["metric"],
        "knn": options["method"],
        "random_state": options["random_state"],
    }
    return {
        "parameters": parameters | {"n_neighbors": max(voters, 1)},
        "points": points,
        "nodes": nodes,
        "clustering": state.pop("_clustering"),
        "radii": spread[0],
        "dimension": spread[1],
        "noise_threshold": state.pop("_noise_threshold", None),
        "outliers": state.pop("_outliers", None),
        "rules": state["_fitted_format"],
    }
