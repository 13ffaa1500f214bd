#!/bin/sh
# Starts a real Slurm of one node, runs a command (or a shell) against it, and stops it:
#
#   scripts/with-slurm.sh cachenet run sweep --slurm --sbatch --wait
#
# It needs Debian's slurm-wlm, munge and iproute2. The cluster lives in a temporary folder, and in
# network and process namespaces of its own: it has only loopback, and nothing outlives the script.
set -eu
PATH=$PATH:/usr/sbin:/sbin

if [ "${1-}" != --inside ]; then
	for program in slurmctld slurmd sbatch munged unshare ip; do
		command -v $program >/dev/null || {
			echo "$0: $program is missing; install slurm-wlm, munge and iproute2" >&2
			exit 1
		}
	done
	[ $# -gt 0 ] || set -- "${SHELL:-sh}"
	user=
	[ "$(id -u)" = 0 ] || user='--map-current-user --keep-caps'
	# shellcheck disable=SC2086 # $user is a list of words.
	exec unshare $user --net --uts --pid --fork --kill-child --mount-proc sh "$0" --inside "$@"
fi
shift

# It is not under $TMPDIR, because munge wants a short path that everyone can reach.
dir=$(mktemp -d /tmp/slurm.XXXXXX)
daemons=
stop() {
	# shellcheck disable=SC2086 # It is a list of process ids.
	[ -z "$daemons" ] || kill -KILL $daemons 2>/dev/null || true
	wait
	rm -rf "$dir"
}
trap stop EXIT
trap 'exit 130' INT TERM
chmod 755 "$dir"
mkdir "$dir/state" "$dir/spool"

hostname localhost
ip link set lo up
# Slurm resolves no name on a machine whose only address is 127.0.0.1.
ip address add 127.0.0.2/8 dev lo

export SLURM_CONF="$dir/slurm.conf"
cat >"$SLURM_CONF" <<CONF
ClusterName=cachenet
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=$(id -un)
SlurmdUser=$(id -un)
AuthType=auth/munge
AuthInfo=socket=$dir/munge.socket,cred_expire=5
StateSaveLocation=$dir/state
SlurmdSpoolDir=$dir/spool
SlurmctldPidFile=$dir/slurmctld.pid
SlurmdPidFile=$dir/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
ReturnToService=2
NodeName=localhost NodeAddr=127.0.0.1 CPUs=$(nproc)
PartitionName=main Nodes=localhost Default=YES State=UP
CONF

# await gives a command a minute to succeed.
await() {
	tries=300
	until "$@" >/dev/null 2>&1; do
		[ $((tries -= 1)) -gt 0 ] || {
			echo "$0: Slurm did not start" >&2
			tail "$dir"/*.log >&2
			exit 1
		}
		sleep 0.2
	done
}
idle() { [ "$(sinfo --noheader --format=%t)" = idle ]; }

(umask 077 && head -c 128 /dev/urandom >"$dir/munge.key")
munged --foreground --force --key-file="$dir/munge.key" --socket="$dir/munge.socket" \
	--pid-file="$dir/munge.pid" --seed-file="$dir/munge.seed" >"$dir/munged.log" 2>&1 &
daemons=$!
await test -S "$dir/munge.socket"
slurmctld -D >"$dir/slurmctld.log" 2>&1 &
daemons="$daemons $!"
slurmd -D -N localhost >"$dir/slurmd.log" 2>&1 &
daemons="$daemons $!"
await idle

"$@"
