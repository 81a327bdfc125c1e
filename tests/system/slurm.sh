#!/usr/bin/env bash
# Set up a one-node Slurm on loopback, run a small config through it, and compare with a local run.
# For a disposable Debian machine: it installs packages as root. It removes its Slurm set-up after.
set -euo pipefail
project=$(cd "$(dirname "$0")/../.." && pwd)
conf=/etc/slurm/slurm.conf # job steps drop SLURM_CONF, so it must be at the default path

refuse() { echo "Refusing to run: $1" >&2; exit 2; }
if [ -e $conf ] || [ -e /etc/slurm-llnl/slurm.conf ] || [ -n "${SLURM_CONF:-}${SLURM_CONF_SERVER:-}" ] ||
    grep -qsxE 'slurmctld|slurmd|slurmdbd|sackd|munged' /proc/[0-9]*/comm ||
    { command -v sinfo >/dev/null && [ "$(command -v sinfo)" != /usr/bin/sinfo ]; }; then
    refuse "this machine already has a Slurm or MUNGE set-up. Use a disposable one."
fi
[ "$(id -u)" = 0 ] && [ -e /etc/debian_version ] || refuse "it needs root on a disposable Debian machine."

scratch=$(mktemp -d)
chmod 755 "$scratch"
daemons=()
clean_up() {
    [ ${#daemons[@]} = 0 ] || { scancel --me || true; kill "${daemons[@]}" || true; wait; }
    rm -rf $conf "$scratch"
}
trap clean_up EXIT
cd "$scratch"

if ! command -v slurmctld slurmd sbatch munged | wc -l | grep -qx 4; then
    apt-get update -qq
    # RUNLEVEL=1 keeps the packages from starting daemons of their own.
    RUNLEVEL=1 DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends \
        slurmctld slurmd slurm-client munge >/dev/null
fi

mkdir state spool munge
cat >$conf <<CONF
ClusterName=mroc
SlurmctldHost=$(hostname -s)(127.0.0.1)
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
AuthInfo=socket=$scratch/munge/socket
SlurmUser=root
StateSaveLocation=$scratch/state
SlurmdSpoolDir=$scratch/spool
SlurmctldPidFile=$scratch/slurmctld.pid
SlurmdPidFile=$scratch/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SlurmdParameters=config_overrides
MinJobAge=600
NodeName=$(hostname -s) NodeAddr=127.0.0.1 CPUs=2 RealMemory=4000
PartitionName=main Nodes=ALL Default=YES State=UP
CONF
(umask 077 && head -c 128 /dev/urandom >munge/key)
munged --foreground --force --key-file munge/key --socket "$scratch/munge/socket" \
    --pid-file munge/pid --seed-file munge/seed >munged.log 2>&1 &
daemons+=($!)
sleep 1
slurmctld -D >slurmctld.log 2>&1 &
daemons+=($!)
slurmd -D >slurmd.log 2>&1 &
daemons+=($!)
for _ in $(seq 60); do
    [ "$(sinfo --noheader --format %T 2>/dev/null)" = idle ] && break || sleep 1
done
[ "$(sinfo --noheader --format %T)" = idle ] || { tail ./*.log; exit 1; }

mkdir local cluster
cat >small.yaml <<'CONFIG'
iterations: 20
null_draws: 500
custom_tests: {flaky: flaky.py}
studies:
  shift:
    predictors: {x: norm}
    true_logit: x
    predicted_logit: a + x
    grid: {a: [0, 1/2], n: [100, 250]}
CONFIG
cat >flaky.py <<'TEST'
import os
from pathlib import Path

def flaky(sample, rng):
    """Kill the first cluster job that gets here, to see it retried."""
    if "SLURM_JOB_ID" in os.environ and not Path("crashed").exists():
        Path("crashed").touch()
        os._exit(1)
    return rng.random()
TEST

export PATH="$project/.venv/bin:$PATH"
run=(snakemake --snakefile "$project/Snakefile" --configfile "$scratch/small.yaml")
(cd cluster && timeout 900 "${run[@]}" --profile "$project/workflow/profiles/slurm" \
    --slurm-status-command squeue --slurm-no-account --slurm-init-seconds-before-status-checks 5)
(cd local && "${run[@]}" --cores 2 --quiet all)

squeue --states all --format "%.6i %.10T %.5C %.10m %.10l %.8M" | tee jobs.txt
grep -q FAILED jobs.txt && grep -q COMPLETED jobs.txt || { echo "No job was retried."; exit 1; }
[ "$(grep -c COMPLETED jobs.txt)" -lt 4 ] || { echo "The short jobs were not grouped."; exit 1; }
for result in simulations power.csv figures; do
    diff -r {local,cluster}/results/small/$result
done
echo "Slurm gave the same files as the local run, with grouping and a retry."
