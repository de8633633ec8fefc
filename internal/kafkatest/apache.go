package kafkatest

import (
	"fmt"
	"math/rand/v2"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
)

// The listeners of deploy/kafka.sh, as distances from its first port. All but the
// first need KAFKA_CERTS.
const (
	Plaintext = 0
	TLS       = 2
	MutualTLS = 3
	SASL      = 4
	SASLOnTLS = 5
)

// Server is an Apache Kafka that belongs to one test, which may crash it.
type Server struct {
	*Cluster
	port int
	env  []string
	t    testing.TB
}

// NeedReal skips a test unless real brokers are named.
func NeedReal(t testing.TB) {
	t.Helper()
	if os.Getenv(BrokersVariable) == "" {
		t.Skip("needs Apache Kafka: set " + BrokersVariable)
	}
}

// Apache starts a server with deploy/kafka.sh, to which it passes the variables
// in env. It takes some seconds, so the test is skipped as by [NeedReal].
func Apache(t testing.TB, env ...string) *Server {
	t.Helper()
	NeedReal(t)
	s := &Server{port: freePorts(SASLOnTLS + 1), t: t}
	s.env = append(env, "KAFKA_DIR="+t.TempDir(), "KAFKA_PORT="+strconv.Itoa(s.port))
	t.Cleanup(s.Kill)
	s.Start()
	s.Cluster = connect(t, []string{s.Addr(Plaintext)})
	return s
}

// Addr returns the host:port of a listener.
func (s *Server) Addr(listener int) string { return fmt.Sprintf("127.0.0.1:%d", s.port+listener) }

// Start starts the server again, with the topics that it had.
func (s *Server) Start() { s.t.Helper(); s.script("start") }

// Kill ends the server as a crash would.
func (s *Server) Kill() { s.t.Helper(); s.script("kill") }

func (s *Server) script(verb string) {
	s.t.Helper()
	module, err := exec.Command("go", "env", "GOMOD").Output()
	if err != nil {
		s.t.Fatal(err)
	}
	cmd := exec.Command(filepath.Join(filepath.Dir(strings.TrimSpace(string(module))), "deploy", "kafka.sh"), verb)
	cmd.Env = append(os.Environ(), s.env...)
	if out, err := cmd.CombinedOutput(); err != nil {
		s.t.Fatalf("kafka.sh %s: %v\n%s", verb, err, out)
	}
}

// freePorts returns the first of n free ports in a row. They lie below the range
// that the system hands out, so they stay free while a server is down.
func freePorts(n int) int {
	for {
		first, free := 20000+n*rand.IntN(10000/n), 0
		for ; free < n; free++ {
			l, err := net.Listen("tcp", fmt.Sprintf("127.0.0.1:%d", first+free))
			if err != nil {
				break
			}
			l.Close()
		}
		if free == n {
			return first
		}
	}
}
