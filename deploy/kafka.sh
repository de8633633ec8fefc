#!/usr/bin/env bash
# Runs a single-node Apache Kafka on loopback, for trying danf and for its tests.
# It needs Java 17 or later and, the first time, Maven.
#
#   kafka.sh start          start it, and wait until it is ready
#   kafka.sh stop           stop it; its topics are there at the next start
#   kafka.sh kill           the same, as a crash would
#   kafka.sh fetch          only download the jars
#   kafka.sh tool CLASS...  run one of Kafka's tools, such as
#       kafka.sh tool org.apache.kafka.tools.TopicCommand --bootstrap-server localhost:9092 --list
#
#   KAFKA_PORT      the plain-text port (9092); the controller takes the next
#   KAFKA_DIR       data, settings and kafka.log ($KAFKA_CACHE/broker-PORT)
#   KAFKA_CACHE     where the jars are kept (~/.cache/danf)
#   KAFKA_HEAP      the largest Java heap (384m)
#   KAFKA_CERTS     a directory with ca.pem, and broker.pem (PKCS #8 key and certificate).
#                   It adds listeners: TLS on PORT+2, mutual TLS on PORT+3, SASL on PORT+4
#                   and SASL over TLS on PORT+5. The user is danf, by PLAIN or SCRAM with
#   KAFKA_PASSWORD  as its password (secret), or by OAUTHBEARER with an unsigned token.
set -euo pipefail

version=4.4.0
port=${KAFKA_PORT:-9092}
cache=${KAFKA_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/danf}
dir=${KAFKA_DIR:-$cache/broker-$port}
[[ $dir == /* ]] || dir=$PWD/$dir
jars=$cache/kafka-$version
certs=${KAFKA_CERTS:-}
password=${KAFKA_PASSWORD:-secret}
java=(java "-Xmx${KAFKA_HEAP:-384m}" -XX:+UseSerialGC -cp "$jars/*")

fail() {
	echo "kafka.sh: $*" >&2
	exit 1
}

dependency() {
	echo "<dependency><groupId>$1</groupId><artifactId>$2</artifactId><version>$3</version></dependency>"
}

fetch() {
	command -v java >/dev/null || fail "Kafka needs Java 17 or later"
	[[ -d $jars ]] && return
	command -v mvn >/dev/null || fail "downloading Kafka needs Maven (mvn)"
	echo "Downloading Apache Kafka $version from Maven Central to $jars" >&2
	mkdir -p "$cache"
	local work
	work=$(mktemp -d "$cache/fetch.XXXXXX")
	# With slf4j-simple 2 the broker would log nothing.
	cat >"$work/pom.xml" <<-END
		<project><modelVersion>4.0.0</modelVersion>
		<groupId>danf</groupId><artifactId>kafka</artifactId><version>1</version><dependencies>
		$(dependency org.apache.kafka kafka_2.13 $version)
		$(dependency org.apache.kafka kafka-tools $version)
		$(dependency org.slf4j slf4j-simple 1.7.36)
		</dependencies></project>
	END
	if ! mvn -q -B -f "$work/pom.xml" org.apache.maven.plugins:maven-dependency-plugin:3.11.0:copy-dependencies \
		-DoutputDirectory="$work/kafka-$version" >&2; then
		rm -rf "$work"
		fail "could not download Kafka"
	fi
	# One rename, so that two of these at once leave one whole set of jars.
	mv "$work/kafka-$version" "$cache/" 2>/dev/null || [[ -d $jars ]]
	rm -rf "$work"
}

settings() {
	local listeners=PLAINTEXT://127.0.0.1:$port
	if [[ $certs ]]; then
		listeners+=,SSL://127.0.0.1:$((port + 2)),MUTUAL://127.0.0.1:$((port + 3))
		listeners+=,SASL_PLAINTEXT://127.0.0.1:$((port + 4)),SASL_SSL://127.0.0.1:$((port + 5))
		security
	fi
	cat <<-END
		process.roles=broker,controller
		node.id=1
		controller.quorum.voters=1@127.0.0.1:$((port + 1))
		controller.listener.names=CONTROLLER
		listeners=$listeners,CONTROLLER://127.0.0.1:$((port + 1))
		advertised.listeners=$listeners
		listener.security.protocol.map=CONTROLLER:PLAINTEXT,PLAINTEXT:PLAINTEXT,SSL:SSL,MUTUAL:SSL,SASL_PLAINTEXT:SASL_PLAINTEXT,SASL_SSL:SASL_SSL
		log.dirs=$dir/data
		offsets.topic.replication.factor=1
		offsets.topic.num.partitions=1
		transaction.state.log.replication.factor=1
		transaction.state.log.min.isr=1
		transaction.state.log.num.partitions=1
		group.initial.rebalance.delay.ms=0
		# The default buffer alone would take a third of the heap.
		log.cleaner.dedupe.buffer.size=8388608
		log.cleaner.backoff.ms=500
		# After a crash the broker waits for its old session to end.
		broker.session.timeout.ms=3000
		broker.heartbeat.interval.ms=500
	END
}

security() {
	local name login=org.apache.kafka.common.security
	cat <<-END
		ssl.keystore.type=PEM
		ssl.keystore.location=$certs/broker.pem
		ssl.truststore.type=PEM
		ssl.truststore.location=$certs/ca.pem
		listener.name.mutual.ssl.client.auth=required
		sasl.enabled.mechanisms=PLAIN,SCRAM-SHA-256,SCRAM-SHA-512,OAUTHBEARER
	END
	for name in listener.name.sasl_plaintext listener.name.sasl_ssl; do
		cat <<-END
			$name.plain.sasl.jaas.config=$login.plain.PlainLoginModule required user_danf="$password";
			$name.scram-sha-256.sasl.jaas.config=$login.scram.ScramLoginModule required;
			$name.scram-sha-512.sasl.jaas.config=$login.scram.ScramLoginModule required;
			$name.oauthbearer.sasl.jaas.config=$login.oauthbearer.OAuthBearerLoginModule required unsecuredLoginStringClaim_sub="broker";
		END
	done
}

# running succeeds if the recorded process is still this directory's broker, and not
# another that has been given its id.
running() {
	[[ -f $dir/pid && $(ps -ww -o args= -p "$(<"$dir/pid")") == *"$dir/server.properties"* ]]
}

start() {
	if running; then
		echo "Kafka is running already on 127.0.0.1:$port" >&2
		return
	fi
	fetch
	mkdir -p "$dir"
	(umask 077 && settings >"$dir/server.properties")
	if [[ ! -f $dir/data/meta.properties ]]; then
		"${java[@]}" -XX:TieredStopAtLevel=1 kafka.tools.StorageTool format -t ZGFuZi1sb2NhbC1rYWZrYQ -c "$dir/server.properties" \
			--add-scram "SCRAM-SHA-256=[name=danf,password=$password]" --add-scram "SCRAM-SHA-512=[name=danf,password=$password]" \
			>"$dir/kafka.log" 2>&1 || fail "could not format $dir: $(tail -n 5 "$dir/kafka.log")"
	fi
	: >"$dir/kafka.log"
	nohup "${java[@]}" kafka.Kafka "$dir/server.properties" >>"$dir/kafka.log" 2>&1 </dev/null &
	local pid=$! deadline=$((SECONDS + 180))
	echo $pid >"$dir/pid"
	until grep -q 'Kafka Server started' "$dir/kafka.log"; do
		kill -0 $pid 2>/dev/null || fail "Kafka did not start; see $dir/kafka.log: $(grep -m 3 -E 'ERROR|Exception' "$dir/kafka.log")"
		if ((SECONDS > deadline)); then
			halt KILL
			fail "Kafka was not ready in three minutes; see $dir/kafka.log"
		fi
		sleep 0.1
	done
	echo "Kafka is ready on 127.0.0.1:$port" >&2
}

halt() {
	if running; then
		kill "-$1" "$(<"$dir/pid")"
		while running; do sleep 0.1; done
	fi
	rm -f "$dir/pid"
}

case ${1:-} in
start) start ;;
stop) halt TERM ;;
kill) halt KILL ;;
fetch) fetch ;;
tool) fetch && exec "${java[@]}" -Dorg.slf4j.simpleLogger.defaultLogLevel=warn "${@:2}" ;;
*)
	sed -n '2,/^set /s/^# \{0,1\}//p' "$0" >&2
	exit 2
	;;
esac
