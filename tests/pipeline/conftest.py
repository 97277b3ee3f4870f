import gzip
import io
import lzma
import os
import re
import shutil
import threading
import zipfile
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import numpy as np
import pytest
import yaml

from tests.pipeline.preloaded import Snakemake

ROOT = Path(__file__).resolve().parents[2]


class Handler(BaseHTTPRequestHandler):
    """Serves `server.files`. Each entry of `server.faults` spoils one answer."""

    def do_GET(self):
        self.server.requests.append((self.path, self.headers.get("Range")))
        fault = self.server.faults.pop(0) if self.server.faults else None
        body = self.server.files.get(self.path.lstrip("/"))
        if isinstance(fault, dict):  # headers
            self.send_response(429 if "Retry-After" in fault else 200)
            for header in fault.items():
                self.send_header(*header)
            self.end_headers()
            return self.wfile.write(b"" if "Retry-After" in fault else gzip.compress(body))
        if body is None or isinstance(fault, int):
            return self.send_error(fault or 404)
        start = 0 if fault == "no ranges" else int(self.headers.get("Range", "bytes=0-")[6:-1])
        if start >= len(body) > 0:
            return self.send_error(416)
        self.send_response(206 if start else 200)
        if fault != "silent cut":
            self.send_header("Content-Length", str(len(body) - start))
        self.end_headers()
        length = {"cut": 1000, "silent cut": 1000, "dead": 0}.get(fault, len(body))
        self.wfile.write(body[start : start + length])

    def log_message(self, *args):
        pass


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.files, server.faults, server.requests = {}, [], []
        server.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


class Project:
    """The real workflow and code, around a conf/ that holds only what a test puts there."""

    def __init__(self, folder):
        self.folder, self.conf = folder, folder / "conf"
        for name in ("Snakefile", "workflow", "profiles", "experiments", "baselines", "cluprop"):
            (folder / name).symlink_to(ROOT / name)
        shutil.copy(ROOT / "environment.yml", folder)
        self.copy("config", "method/leiden", "method/dane", "method/cluprop", "dataset/blobs")
        self.write("method/kmeans", label="k-means", module="baselines.kmeans")
        self.write("study/paper", title="A trial")

    def own(self, *names):
        """Copies in place of the links, for a test to edit."""
        for name in names:
            (self.folder / name).unlink()
            shutil.copytree(ROOT / name, self.folder / name)

    def copy(self, *names):
        for name in names:
            (self.conf / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / "conf" / f"{name}.yaml", self.conf / f"{name}.yaml")

    def write(self, name, **content):
        (self.conf / name).parent.mkdir(parents=True, exist_ok=True)
        (self.conf / f"{name}.yaml").write_text(yaml.safe_dump(content, sort_keys=False))

    def edit(self, name, **changes):
        self.write(name, **{**yaml.safe_load((self.conf / f"{name}.yaml").read_text()), **changes})

    def experiment(self, runs, name="trial"):
        """An experiment whose one table, of the same name, shows all its runs."""
        table = {
            "title": name,
            "datasets": sorted({dataset for run in runs.values() for dataset in run["datasets"]}),
            "measures": ["ami", "clusters", "seconds"],
            "methods": {run: {} for run in runs},
        }
        self.write(f"experiment/{name}", runs=runs, tables={name: table})
        self.edit("study/paper", experiments=sorted(path.stem for path in self.conf.glob("experiment/*")))

    def plan(self, **options):
        from experiments.config.load import load_config
        from experiments.plan.study import Plan

        plan = Plan(load_config(self.conf, options))
        plan.drawn()
        return plan

    def start(self, *arguments, mirror=None):
        """The mirror is always set, so that no test can reach a data set's real address."""
        environment = {**os.environ, "CLUPROP_DATA_MIRROR": mirror or str(self.folder / "mirror")}
        return Snakemake(["--cores", "32", *arguments], self.folder, environment)

    def snakemake(self, *arguments, mirror=None, fails=False):
        run = self.start(*arguments, mirror=mirror)
        output = run.output()
        assert (run.process.exitcode != 0) == fails, output
        return output

    def started(self):
        """The rules of the jobs that the last run started, from Snakemake's own log."""
        log = max(self.folder.glob(".snakemake/log/*")).read_text()
        return sorted(re.findall(r"^(?:local)?rule (\w+):", log, re.MULTILINE))


@pytest.fixture
def project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Project(tmp_path)


def zipped(members):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as file:
        for name, content in members.items():
            file.writestr(name, content)
    return archive.getvalue()


@pytest.fixture(scope="session")
def small_pamap2():
    """An archive of PAMAP2's layout, with the rows and activities that must come out of it."""
    rng, members, kept = np.random.default_rng(0), {}, []
    subjects = {"Protocol": range(101, 110), "Optional": (101, 105, 106, 108, 109)}
    for session, activities in (("Protocol", (1, 24)), ("Optional", (9,))):
        for subject in subjects[session]:
            lines = []
            for tick in range(30):
                activity = 0 if tick < 4 else activities[tick % len(activities)]
                sensors = (rng.normal(size=51) + activity).round(4)
                if tick == 7:
                    sensors[50] = np.nan
                elif activity:
                    kept.append([activity, *sensors])
                heart_rate = np.nan if tick % 10 else 100
                lines.append(" ".join(map(str, [tick / 100, activity, heart_rate, *sensors])))
            members[f"PAMAP2_Dataset/{session}/subject{subject}.dat"] = "\n".join(lines).replace("nan", "NaN")
    members["PAMAP2_Dataset/readme.pdf"] = "%PDF"
    archive = zipped({"readme.pdf": "%PDF", "PAMAP2_Dataset.zip": zipped(members)})
    return archive, np.array(kept)[:, 1:], np.array(kept)[:, 0]


@pytest.fixture(scope="session")
def small_mnist8m():
    """A file of MNIST8M's layout whose last columns are never named, with its pixels and digits."""
    rng, digits = np.random.default_rng(0), np.arange(300) % 3
    pixels = np.zeros((300, 784), np.uint8)
    for row, digit in enumerate(digits):
        pixels[row, 100 * digit : 100 * digit + 60] = rng.integers(100, 256, 60)
    lines = (
        f"{digit} " + " ".join(f"{column + 1}:{row[column]}" for column in row.nonzero()[0]) + "\n"
        for digit, row in zip(digits, pixels, strict=True)
    )
    return lzma.compress("".join(lines).encode()), pixels, digits
