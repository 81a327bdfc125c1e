#!/usr/bin/env bash
# Set up a Slurm of three nodes on loopback, run a small config through it, and compare with a local run.
# For a disposable Debian machine: it installs packages as root. It removes its Slurm set-up after.
set -euo pipefail
project=$(cd "$(dirname "$0")/../.." && pwd)
conf=/etc/slurm/slurm.conf # job steps drop SLURM_CONF, so it must be at the default path

refuse() { echo "Refusing to run: $1" >&2; exit 2; }
if [ -e $conf ] || [ -e /etc/slurm-llnl/slurm.conf ] || [ -n "${SLURM_CONF:-}${SLURM_CONF_SERVER:-}" ] ||
    grep -qsxE 'slurmctld|slurmd|slurmdbd|sackd|munged|mariadbd' /proc/[0-9]*/comm ||
    { command -v sinfo >/dev/null && [ "$(command -v sinfo)" != /usr/bin/sinfo ]; }; then
    refuse "this machine already has a Slurm, MUNGE or MariaDB set-up. Use a disposable one."
fi
[ "$(id -u)" = 0 ] && [ -e /etc/debian_version ] || refuse "it needs root on a disposable Debian machine."

scratch=$(mktemp -d)
chmod 755 "$scratch"
daemons=()
clean_up() {
    [ ${#daemons[@]} = 0 ] || { scancel --me && sleep 3 || true; kill -KILL $(jobs -p) 2>/dev/null || true; wait; } 2>/dev/null
    rm -rf $conf /etc/slurm/slurmdbd.conf "$scratch"
}
trap clean_up EXIT
cd "$scratch"

if ! command -v slurmctld slurmd slurmdbd sbatch munged mariadbd | wc -l | grep -qx 6; then
    apt-get update -qq
    # RUNLEVEL=1 keeps the packages from starting daemons of their own.
    RUNLEVEL=1 DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends \
        slurmctld slurmd slurmdbd slurm-client munge mariadb-server >/dev/null
fi

mkdir -p state spool/n{1,2,3} munge
cat >$conf <<CONF
ClusterName=mroc
SlurmctldHost=$(hostname -s)(127.0.0.1)
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
AuthInfo=socket=$scratch/munge/socket,cred_expire=30
SlurmUser=root
StateSaveLocation=$scratch/state
SlurmdSpoolDir=$scratch/spool/%n
SlurmctldPidFile=$scratch/slurmctld.pid
SlurmdPidFile=$scratch/slurmd-%n.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SlurmdParameters=config_overrides
MinJobAge=600
SlurmdTimeout=20
AccountingStorageType=accounting_storage/slurmdbd
AccountingStorageHost=127.0.0.1
AccountingStoragePass=$scratch/munge/socket
AccountingStorageEnforce=associations,limits,qos
$(for n in 1 2 3; do echo "NodeName=n$n NodeHostname=$(hostname -s) NodeAddr=127.0.0.1 Port=1700$n CPUs=1 RealMemory=8000"; done)
PreemptType=preempt/partition_prio
PreemptMode=REQUEUE
KillWait=2
PartitionName=main Nodes=ALL Default=YES State=UP
PartitionName=spare Nodes=ALL PreemptMode=CANCEL
PartitionName=owner Nodes=ALL PriorityTier=9 PreemptMode=OFF
PartitionName=brief Nodes=ALL MaxTime=3 State=UP
PartitionName=half Nodes=ALL MaxTime=30 State=UP
PartitionName=private Nodes=ALL AllowAccounts=others State=UP
CONF
(umask 077 && cat >/etc/slurm/slurmdbd.conf) <<CONF
AuthInfo=socket=$scratch/munge/socket
CommunicationParameters=NoInAddrAny
DbdHost=localhost
DbdAddr=127.0.0.1
SlurmUser=root
PidFile=$scratch/slurmdbd.pid
StorageType=accounting_storage/mysql
StorageHost=127.0.0.1
StoragePort=17306
StorageUser=root
CONF
(umask 077 && head -c 128 /dev/urandom >munge/key)
munged --foreground --force --key-file munge/key --socket "$scratch/munge/socket" \
    --pid-file munge/pid --seed-file munge/seed >munged.log 2>&1 &
daemons+=($!)
await() { # COMMAND...: until it succeeds
    for _ in $(seq 120); do "$@" >/dev/null 2>&1 && return || sleep 1; done
    echo "FAILED: waited in vain for $*"; tail "$scratch"/*.log; exit 1
}
database=(--no-defaults --user=root --datadir="$scratch/database")
mariadb-install-db "${database[@]}" >mariadb.log 2>&1
mariadbd "${database[@]}" --socket="$scratch/database/socket" --bind-address=127.0.0.1 --port=17306 \
    --skip-grant-tables >>mariadb.log 2>&1 &
daemons+=($!)
await test -S database/socket
slurmdbd -D >slurmdbd.log 2>&1 &
daemons+=($!)
await sacctmgr list cluster
for entry in "cluster mroc" "account ours,others" "qos short MaxWall=1" "user root account=ours"; do
    sacctmgr --immediate add $entry >>accounts.log
done
sacctmgr --immediate modify user root set qos+=short >>accounts.log
slurmctld -D >slurmctld.log 2>&1 &
daemons+=($!)
declare -A nodes
for node in n1 n2 n3; do
    slurmd -D -N $node >$node.log 2>&1 &
    daemons+=($!) && nodes[$node]=$!
done
all_idle() { [ "$(sinfo --noheader --format %T | sort -u)" = idle ]; }
await all_idle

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
    """On the cluster: count the iterations, and kill the group's last member, once."""
    if "SLURM_JOB_ID" in os.environ:
        with open("calls", "a") as calls:
            print(file=calls)
        if Path("calls").stat().st_size > 3 * 20 and not Path("crashed").exists():
            Path("crashed").touch()
            os._exit(1)
    return rng.random()
TEST

export PATH="$project/.venv/bin:$PATH"
run=(snakemake --snakefile "$project/Snakefile" --configfile "$scratch/small.yaml")
slurm=(timeout 1500 "${run[@]}" --profile "$project/workflow/profiles/slurm"
    --slurm-no-account --slurm-init-seconds-before-status-checks 5 --latency-wait 5)
fail() { echo "FAILED: $1"; cat ./*.out; find .snakemake/slurm_logs -type f -exec tail -n 30 {} +; exit 1; }
wait_for_a_job() {
    for _ in $(seq 120); do [ -z "$(squeue --noheader)" ] && sleep 1 || return 0; done
    fail "no job was submitted"
}
(cd local && "${run[@]}" --cores 2 --quiet all)
cd cluster
touch random.py # must not shadow Python's own

"${slurm[@]}" --default-resources slurm_partition=nowhere >partition.out 2>&1 && fail "a wrong partition ran"
grep -qi "invalid partition" partition.out || fail "a wrong partition did not show Slurm's reason"

"${slurm[@]}" --default-resources constraint=nosuch >group.out 2>&1 && fail "a wrong constraint ran"
grep -qi "invalid feature" group.out && [ "$(wc -l <group.out)" -lt 20 ] || fail "a refused group did not show Slurm's reason briefly"

"${slurm[@]}" --default-resources slurm_partition=brief >limit.out 2>&1 && fail "too long a group ran"
grep -qi "time limit" limit.out && grep -q -- --group-components limit.out || fail "too long a group was not refused with the cure"

# The user's own profiles apply beside ours. Twenty tiny jobs fit half an hour, also when retried.
mkdir -p ../own/{config/snakemake/slurm,profiles/default}
(
    cd ../own
    printf 'default-resources: {slurm_partition: half}\n' >config/snakemake/slurm/config.yaml
    printf 'slurm-no-account: true\n' >profiles/default/config.yaml
    printf 'extends: ../small.yaml\ncustom_tests: {}\nstudies: {s: {true_risk: 0.5, predicted_risk: 0.5, grid: {n: [%s]}}}\n' \
        "$(seq -s , 50 69)" >own.yaml
    scontrol update PartitionName=half State=DOWN
    XDG_CONFIG_HOME=$PWD/config timeout 600 mroc run own.yaml results/own/power.csv --profile slurm --retries 1 \
        --slurm-init-seconds-before-status-checks 2 --seconds-between-status-checks 2 --latency-wait 1 >own.out 2>&1 &
    for _ in first retry; do
        wait_for_a_job
        [ "$(squeue --noheader --format '%P %l')" = "half 20:00" ] || fail "the group asked for $(squeue --format '%P %l')"
        sleep 2
        scancel --me
    done
    wait $! && fail "a cancelled run ended well"
    grep -q "Trying to restart" own.out || fail "the retry was not shown"
    grep -q "Slurm says CANCELLED" own.out && [ "$(wc -l <own.out)" -lt 40 ] || fail "the jobs' states were not shown briefly"
    cat own.out
)

# With the partition down, jobs wait. Lose the head process, as when a login ends.
scontrol update PartitionName=main State=DOWN
"${slurm[@]:2}" --set-resources simulate:runtime=120 >lost.out 2>&1 &
head=$!
wait_for_a_job
sleep 3
kill -KILL $head
[ "$(squeue --noheader --format %l | sort -u)" = 2:00:00 ] || fail "a time set by hand was not the one requested"
"${slurm[@]}" >resumed.out 2>&1 && fail "a second run started beside waiting jobs"
grep -q "scancel --name=" resumed.out || fail "resuming did not say what to cancel"
$(grep -o "scancel --name=.*" resumed.out)
while [ -n "$(squeue --noheader)" ]; do sleep 1; done

"${slurm[@]}" --cores 32 >whole.out 2>&1 &
head=$!
wait_for_a_job
echo "seed: 2" >>../small.yaml
scontrol update PartitionName=main State=UP
wait $head || fail "the run did not end well"

squeue --states failed,completed --format "%.6i %.10T %.5C %.10m %.10l %.8M" | tee jobs.out
grep -q FAILED jobs.out && grep -q COMPLETED jobs.out || fail "no job was retried"
[ "$(grep -c COMPLETED jobs.out)" -lt 4 ] || fail "the short jobs were not grouped"
[ "$(squeue --states all --noheader --format %C | sort -u)" = 1 ] || fail "a job asked for several CPUs"
[ "$(wc -l <calls)" = $((4 * 20 + 1)) ] || fail "finished members were computed again"
for result in simulations power.csv figures; do
    diff -r ../{local,cluster}/results/small/$result
done

# From here on the cluster's accounts are used, as the profile does by default.
accounted=("${run[@]::3}" --configfile ../nodes.yaml --profile "$project/workflow/profiles/slurm"
    --slurm-init-seconds-before-status-checks 5 --latency-wait 5 --group-components tiny=1 short=1)
cat >../nodes.yaml <<'CONFIG'
iterations: 20
null_draws: 500
custom_tests: {patient: patient.py}
studies:
  s: {predictors: {x: norm}, true_logit: x, predicted_logit: x, grid: {n: [50, 60, 70, 80]}}
CONFIG
cat >../patient.py <<'TEST'
import os, time

def patient(sample, rng):
    """On the node n1: say so, and wait for its death."""
    if os.environ.get("SLURMD_NODENAME") == "n1":
        print(os.getpid(), file=open("victim", "w"), flush=True)
        time.sleep(900)
    return rng.random()
TEST
mkdir ../nodes && cd ../nodes

for case in "account slurm_partition=private" "QOSMaxWall --slurm-qos=short"; do
    read -r reason request <<<"$case"
    "${accounted[@]}" --default-resources slurm_account=ours "$request" >never.out 2>&1 &
    head=$!
    await grep -qiE "(reason: |refuses ).*$reason|$reason.*(not permitted|invalid)" never.out
    cat never.out
    kill -KILL $head 2>/dev/null || true
    scancel --me
    while [ -n "$(squeue --noheader)" ]; do sleep 1; done
done

# Slurm ends a running job: by scancel, by a preemption that queues it again, and by one that does not.
# The config is half edited meanwhile.
for case in "cancel main" "preempt main" "preempt spare"; do
    read -r how partition <<<"$case"
    mkdir "../$how-$partition" && pushd "../$how-$partition" >/dev/null
    cat >waits.py <<'TEST'
import os, time

def waits(sample, rng):
    if "SLURM_JOB_ID" in os.environ and not os.path.exists("job"):
        print(os.environ["SLURM_JOB_ID"], os.environ["SLURMD_NODENAME"], file=open("job", "w"), flush=True)
        time.sleep(900)
    return rng.random()
TEST
    echo "{iterations: 3, custom_tests: {waits: waits.py}, tests: waits,
        studies: {s: {true_risk: 0.5, predicted_risk: 0.5, grid: {n: 50}}}}" >s.yaml
    timeout 600 mroc run s.yaml results/s/power.csv --profile slurm --slurm-init-seconds-before-status-checks 5 \
        --latency-wait 5 --default-resources slurm_account=ours slurm_partition=$partition >ended.out 2>&1 &
    head=$!
    await test -s job
    read -r job node <job
    echo "studies: [half edited" >s.yaml
    if [ $how = cancel ]; then scancel $job; else sbatch --quiet -p owner -w $node -o /dev/null --wrap "sleep 3"; fi
    wait $head && [ -s results/s/power.csv ] || fail "the run did not outlive: $case"
    sacct --allocations --duplicates --noheader --jobs $job --format state | grep -E "CANCELLED|REQUEUED|PREEMPTED" || fail "no job was ended"
    cat ended.out
    popd >/dev/null
done

timeout 1500 "${accounted[@]}" >death.out 2>&1 &
head=$!
await test -s victim
kill -KILL "${nodes[n1]}" $(pgrep --full "slurmstepd: \[$(squeue --noheader --nodelist n1 --format %i)\.") "$(cat victim)"
wait $head || fail "the run did not outlive a node"
cat death.out
sacct --allocations --duplicates --noheader --format state | grep -q NODE_FAIL || fail "no job lost its node"
grep -q "sacct: invalid option" death.out && fail "the plug-in's noise was shown"
(cd ../local && "${run[@]::3}" --configfile ../nodes.yaml --cores 2 --quiet all)
for result in simulations power.csv figures; do
    diff -r ../{local,nodes}/results/nodes/$result
done
echo "Slurm gave the same files as the local run, and every check passed."
