#!/usr/bin/env bash
# Checks each deployment file with its own tool, and starts nothing. It needs go,
# promtool, systemd-analyze, docker-compose, kubernetes-validate and shellcheck.
set -euo pipefail
cd "$(dirname "$0")"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

shellcheck ./*.sh
docker-compose -f compose.yaml config --quiet
kubernetes-validate --strict kubernetes.yaml

promtool check config prometheus/prometheus.yml
promtool test rules prometheus/rules_test.yml
# promtool knows no dashboards, so their queries are put to it as rules.
{
	echo 'groups: [{name: dashboard, rules: ['
	sed -n 's/.*"expr": \(".*"\), "legendFormat".*/{record: query, expr: \1},/p' grafana/dashboard.json | sed 's/[$]__rate_interval/1m/g'
	echo ']}]'
} >"$work/dashboard.yml"
promtool check rules --lint=none "$work/dashboard.yml"

# The unit is verified with the program where it has just been built. A directive that
# systemd does not know is only a warning, so any output counts as a failure.
go build -o "$work/danf" ../cmd/danf
sed "s|^ExecStart=/usr/local/bin|ExecStart=$work|" danf.service >"$work/danf.service"
if ! warnings=$(systemd-analyze verify "$work/danf.service" 2>&1) || [[ $warnings ]]; then
	echo "$warnings" >&2
	exit 1
fi
systemd-analyze security --offline=true --threshold=20 "$work/danf.service" | tail -n 1

# Every variable that these files set is a setting.
"$work/danf" config --json >"$work/settings"
grep -oh 'DANF_[A-Z_]\+' Dockerfile compose.yaml kubernetes.yaml danf.service | sort -u | while read -r variable; do
	key=$(tr 'A-Z_' 'a-z-' <<<"${variable#DANF_}")
	if ! grep -q "\"key\":\"$key\"" "$work/settings"; then
		echo "$variable is not a setting" >&2
		exit 1
	fi
done
