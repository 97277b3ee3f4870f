"""How the files of format 1 in this folder were written. Keep them as they are."""

import json
from pathlib import Path

import numpy as np
from scipy import sparse

from cluprop import CluProp, saving
from cluprop.cli import main

assert saving.FILE_FORMAT == 1
rng = np.random.default_rng(0)


def table(path, groups):
    values = (20 * np.eye(3)[groups] + rng.normal(size=(len(groups), 3))) * [1, 100, 0.1]
    lines = [
        f"{path[0]}{at},{a:.2f},{b:.0f},{c:.3f},{'uv'[groups[at] % 2]}" for at, (a, b, c) in enumerate(values)
    ]
    Path(path).write_text("\n".join(["name,a,b,c,kind", *lines, ""]))


table("first.csv", np.arange(50) % 2)
table("second.csv", np.arange(45) % 3)
main(
    [
        "cluster",
        "first.csv",
        "--scale",
        "minmax",
        "--categorical",
        "kind",
        "-k",
        "8",
        "--save-model",
        "table-1.model",
    ]
)
main(["update", "table-1.model", "second.csv"])
main(["predict", "table-1.model", "second.csv", "--scores", "-o", "predicted.csv"])
Path("first.csv").unlink()

words = sparse.block_diag([sparse.random(30, 12, 0.5, rng=rng) for _ in range(3)], "csr")
model = CluProp(6, noise=True).fit(words[4:], sample_weight=rng.integers(4, size=86) / 2)
model.partial_fit(words[:4]).save("sparse-1.model")
queries = (words[::6].toarray() + rng.random((15, 36)) * np.linspace(0, 1, 15)[:, None]).round(2)
said = {
    name: getattr(model, name)(queries).tolist() for name in ("predict", "predict_proba", "score_samples")
}
Path("sparse-1.json").write_text(json.dumps({"queries": queries.tolist(), **said}))
