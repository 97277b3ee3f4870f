"""A model as plain values, so that what is stored does not depend on the names of private classes."""

from dataclasses import asdict, fields
from typing import Any

from cluprop.fit import Fit, Parameters
from cluprop.membership.outliers import Outliers, fringe_dimension, list_radii
from cluprop.neighbors.dispatch import search
from cluprop.nodes.distinct import Nodes
from cluprop.propagation.dispatch import Clustering
from cluprop.runtime import Workers

PICKLE_FORMAT = 3


def pickled_state(attributes: dict[str, Any]) -> dict[str, Any]:
    state = {**attributes, "_format": PICKLE_FORMAT}
    if "_fit" in state:
        state["_fit"] = plain_fit(state["_fit"])
    return state


def unpickled_state(state: dict[str, Any]) -> dict[str, Any]:
    state = dict(state)
    if (found := state.pop("_format")) > PICKLE_FORMAT:
        raise ValueError(
            f"this model was saved in format {found} by a newer cluprop, "
            f"and this one reads up to format {PICKLE_FORMAT}: upgrade cluprop"
        )
    if found == 1:
        state |= {"noise": False, "_fitted_format": 1}
    if "_nodes" in state:
        state["_fit"] = _gather_fit(state)
    if "_fit" in state:
        state["_fit"] = restored_fit(state["_fit"], Workers(state["n_jobs"]))
    return state


def plain_fit(fit: Fit) -> dict[str, Any]:
    stored = [field.name for field in fields(Clustering) if field.name != "workers"]
    return {
        "parameters": asdict(fit.parameters),
        "points": fit.points,
        "nodes": vars(fit.nodes),
        "clustering": {name: getattr(fit.clustering, name) for name in stored},
        "spread": fit.spread,
        "noise_threshold": fit.noise_threshold,
        "outliers": vars(fit.outliers) if "outliers" in vars(fit) else None,
    }


def restored_fit(plain: dict[str, Any], workers: Workers) -> Fit:
    parameters, nodes = Parameters(**plain["parameters"]), Nodes(**plain["nodes"])
    clustering = Clustering(**plain["clustering"], workers=workers)
    fit = Fit(parameters, plain["points"], nodes, clustering, plain["spread"], plain["noise_threshold"])
    if plain["outliers"]:
        vars(fit)["outliers"] = Outliers(**plain["outliers"])
    return fit


def _gather_fit(state: dict[str, Any]) -> dict[str, Any]:
    """Takes out the attributes over which formats 1 and 2 spread a fit.

    Of the parameters they kept those of the search alone: the others may have been set since.
    """
    points, nodes, options = state.pop("_points"), state.pop("_nodes"), state.pop("_search_options")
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
        "spread": spread,
        "noise_threshold": state.pop("_noise_threshold", float("inf")),
        "outliers": state.pop("_outliers", None),
    }
