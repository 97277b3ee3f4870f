"""How the models in this folder were written: by the release whose files have format 1. Keep them."""

import pickle
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import stand_in

from cluprop import CluProp, saving
from cluprop.cli import main

assert (saving.FILE_FORMAT, saving.PICKLE_FORMAT) == (1, 3)
sys.modules.update(stand_in.modules([]))
rng = np.random.default_rng(0)
FLAGS = {
    "gaps": "--columns a,b,c --categorical kind --scale standard --missing median --noise",
    "skip": "--columns a,b,c --scale minmax --missing skip --na-values -99",
    "texts": "--text-column body --text-model stand/in --text-prompt q: --n-clusters 2",
    "vectors": "--metric cosine",
    "part": "--columns v[1],v[2],a --scale standard",
}

for name, count in (("first", 2), ("second", 3), ("third", 3)):
    groups = np.arange(36) % count
    values = (20 * np.eye(3)[groups] + rng.normal(size=(36, 3))) * [1, 100, 0.1]
    table = pd.DataFrame(values.round(3), columns=list("abc"))
    table.insert(0, "name", [f"{name}{row}" for row in range(36)])
    table["kind"] = np.array(["u", "v", "v"], object)[groups]
    table["body"] = [f"my {stand_in.TOPICS[group]} {name}" + "!" * row for row, group in enumerate(groups)]
    table["v"] = (9 * np.eye(4)[groups] + rng.normal(size=(36, 4))).round(2).tolist()
    table.loc[5, "b"], table.loc[7, "kind"] = None, None
    table.to_csv(f"{name}.csv", index=False)

said = {}
for name, flags in FLAGS.items():
    assert main(f"cluster first.csv {flags} -k 6 --save-model {name}.model -q -o out.csv".split()) == 0
    assert main(f"update {name}.model second.csv -q -o out.csv".split()) == 0
    assert main(f"predict {name}.model third.csv --scores -q -o out.csv".split()) == 0
    said[name] = pd.read_csv("out.csv").filter(like="cluster")
pd.concat(said).to_csv("predicted.csv")
Path("out.csv").unlink()

first, second, third = (pd.read_csv(f"{name}.csv")[["a", "c"]] for name in ("first", "second", "third"))
model = CluProp(6).fit(first).partial_fit(second)
Path("frame.pickle").write_bytes(pickle.dumps((model, model.predict(third))))
