#!/bin/bash
# Tries profiles/slurm on a private one-node SLURM on localhost: a study with a sharded search must give
# the same clusters there as in one local job, and six downloads must run four at a time.
# Needs root, and Debian's slurm-wlm and munge.
set -euo pipefail

repo=$(cd "$(dirname "$0")/../.." && pwd)
export PATH="$repo/.venv/bin:$PATH"
work=$(mktemp -d)
chmod 755 "$work"
daemons=()

finish() {
    scancel --me 2>/dev/null || true
    kill "${daemons[@]}" 2>/dev/null || true
    wait
    if [[ -v passed ]]; then rm -rf "$work"; else echo "The trial failed; its files are in $work" >&2; fi
}

export SLURM_CONF=$work/slurm.conf
mkdir "$work"/{state,spool,bin}
cat >"$SLURM_CONF" <<CONF
ClusterName=trial
SlurmctldHost=localhost
SlurmctldPort=16817
SlurmdPort=16818
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
AuthInfo=socket=$work/munge.socket
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
MinJobAge=3600
NodeName=localhost CPUs=$(nproc) $(slurmd -C | grep -o 'RealMemory=[0-9]*')
PartitionName=trial Nodes=localhost Default=YES State=UP
CONF
# Snakemake's plugin clears SLURM_* variables, and a command without SLURM_CONF looks for another cluster.
for command in sacct sacctmgr sbatch scancel scontrol sinfo squeue srun sshare; do
    printf '#!/bin/bash\nSLURM_CONF=%q exec %q "$@"\n' "$SLURM_CONF" "$(command -v $command)" >"$work/bin/$command"
done
chmod +x "$work"/bin/*
PATH=$work/bin:$PATH
trap finish EXIT

mungekey --create --keyfile="$work/munge.key"
munged --foreground --key-file="$work/munge.key" --socket="$work/munge.socket" \
    --pid-file="$work/munged.pid" --seed-file="$work/munge.seed" 2>"$work/munged.log" &
daemons+=($!)
sleep 1
slurmctld -D 2>"$work/slurmctld.log" &
daemons+=($!)
slurmd -D -N localhost 2>"$work/slurmd.log" &
daemons+=($!)
timeout 60 bash -c 'until sinfo --noheader | grep -q "idle "; do sleep 1; done'

new_project() {
    mkdir -p "$1"/conf/{dataset,method,experiment,study}
    cd "$1"
    ln -s "$repo"/{Snakefile,workflow,profiles,experiments,baselines,cluprop,environment.yml} .
    for file in config dataset/digits method/leiden; do cp "$repo/conf/$file.yaml" "conf/$file.yaml"; done
    echo "{title: Trial, experiments: [trial], settings: {seeds: 2}}" >conf/study/paper.yaml
    cat >conf/experiment/trial.yaml <<YAML
runs:
  leiden: {datasets: [digits], grid: {knn: fast, n_neighbors: 10}}
tables:
  trial: {title: Trial, datasets: [digits], measures: [ami, ari, clusters], methods: {leiden: {}}}
YAML
}

new_project "$work/local"
snakemake --cores all --notemp trial

new_project "$work/cluster"
snakemake --workflow-profile profiles/slurm --notemp --config overrides=shard_rows=1000 --cores "$(nproc)" \
    --slurm-status-command squeue --slurm-init-seconds-before-status-checks 5 trial

squeue --states=all --format="%.4i %.10T %.4C %.10m %.12l %k"
test "$(squeue --states=completed --noheader --format=%k | grep -c neighbor_shard)" = 2
for array in indices-0 distances-0 indices-1 distances-1; do
    cmp "$work"/local/results/cache/neighbors/digits/*/*/$array.npy results/cache/merged/digits/*/*/$array.npy
done
diff <(cut -d, -f1-5 "$work/local/results/paper/tables/trial.csv") <(cut -d, -f1-5 results/paper/tables/trial.csv)

# A slow server on localhost notes how many requests it holds at once.
python - "$work" <<'PYTHON' &
import sys, time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

held = []

class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        held.append(self)
        with open(Path(sys.argv[1], "held"), "a") as notes:
            print(len(held), file=notes)
        time.sleep(15)
        held.remove(self)
        self.send_response(200)
        self.end_headers()
        self.wfile.write(b"1,2,0\n")

    def log_message(self, *arguments):
        pass

server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
Path(sys.argv[1], "port").write_text(str(server.server_port))
server.serve_forever()
PYTHON
daemons+=($!)
until [[ -s $work/port ]]; do sleep 0.2; done
echo "{url: 'http://127.0.0.1:$(<"$work/port")/*.csv', label_column: -1, members: {a: {}, b: {}, c: {}, d: {}, e: {}, f: {}}}" \
    >conf/dataset/six.yaml
no_proxy=127.0.0.1 snakemake --workflow-profile profiles/slurm --slurm-status-command squeue \
    data/raw/six/{a/a,b/b,c/c,d/d,e/e,f/f}.csv --config dataset=six method=leiden
test "$(wc -l <"$work/held") $(sort -n "$work/held" | tail -1)" = "6 4"
passed=1
echo "Two shards under SLURM gave the same lists and scores as one local job, and four downloads ran at once."
