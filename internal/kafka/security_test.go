package kafka_test

import (
	"context"
	"crypto/tls"
	"encoding/base64"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	kafkago "github.com/segmentio/kafka-go"
	"github.com/twmb/franz-go/pkg/kfake"
	"github.com/twmb/franz-go/pkg/kmsg"

	"danf/consumer"
	"danf/internal/kafka"
	"danf/internal/kafka/embedded"
	"danf/internal/kafka/kafkatest"
	"danf/internal/kafka/partlog"
)

const (
	password      = "right-hush-hush"
	wrongPassword = "wrong-hush-hush"
)

var extensions = []string{"logicalCluster=lkc-1", "identityPoolId=pool a=b,c"}

// attempt is a way to connect, and what its error must say, if it is to fail.
type attempt struct {
	name    string
	address string
	config  kafka.Config
	failure string
}

func (a attempt) run(t *testing.T) {
	a.config.Brokers = []string{a.address}
	client, err := kafka.Connect(t.Context(), a.config)
	if a.failure == "" {
		must(t, err)
		defer client.Close()
		writeReadAndJoin(t, client)
		return
	}
	t.Log(err)
	if err == nil || !strings.Contains(err.Error(), a.failure) {
		t.Fatalf("got %v, want %q", err, a.failure)
	}
	if strings.Contains(err.Error(), "hush") || a.config.Password != "" && strings.Contains(err.Error(), a.config.Password) {
		t.Errorf("the error shows the secret: %v", err)
	}
}

// writeReadAndJoin uses each kind of connection that a client makes.
func writeReadAndJoin(t *testing.T, client *kafka.Client) {
	ctx, cancel := context.WithTimeout(t.Context(), kafkatest.Patience)
	defer cancel()
	topic := fmt.Sprint("secured-", time.Now().UnixNano())
	must(t, client.EnsureTopic(ctx, kafka.Topic{Name: topic, Partitions: 1}))
	w := client.Writer(topic)
	defer w.Close()
	must(t, w.Write(ctx, kafka.Message{Value: []byte("hello")}))

	c, err := consumer.Open(ctx, client.Consumer(topic), func(_ context.Context, m *consumer.Message) (string, time.Time, error) {
		return string(m.Value), m.Timestamp, nil
	})
	must(t, err)
	defer c.Close()
	if batch, err := c.Poll(ctx); err != nil || len(batch.Records) != 1 || batch.Records[0].Decoded != "hello" {
		t.Fatalf("read %+v, %v", batch, err)
	}

	log, err := partlog.Open(ctx, client, kafka.Topic{Name: topic}, slog.New(slog.DiscardHandler))
	must(t, err)
	offset, err := log.Append(ctx, 0, []byte("again"))
	must(t, err)
	must(t, log.DeleteBefore(ctx, 0, offset))
	if m, err := log.Reader(0, offset).Next(ctx); err != nil || string(m.Data) != "again" {
		t.Fatalf("read %+v from the log, %v", m, err)
	}

	group, err := kafkago.NewConsumerGroup(kafkago.ConsumerGroupConfig{
		ID: topic, Brokers: client.Brokers(), Dialer: client.Dialer(), Topics: []string{topic}, JoinGroupBackoff: 100 * time.Millisecond,
	})
	must(t, err)
	defer group.Close()
	for _, err = group.Next(ctx); err != nil && ctx.Err() == nil; { // a new broker first makes its offsets topic
		_, err = group.Next(ctx)
	}
	must(t, err)
}

func runAll(t *testing.T, attempts []attempt) {
	for _, a := range attempts {
		t.Run(a.name, a.run)
	}
}

func secretFile(t *testing.T, secret string) string {
	path := filepath.Join(t.TempDir(), "secret")
	must(t, os.WriteFile(path, []byte(secret+"\n"), 0o600))
	return path
}

func token(expiry time.Duration) string {
	encode := base64.RawURLEncoding.EncodeToString
	claims := fmt.Sprintf(`{"sub":"danf","iat":%d,"exp":%d}`, time.Now().Add(-2*time.Hour).Unix(), time.Now().Add(expiry).Unix())
	return encode([]byte(`{"alg":"none"}`)) + "." + encode([]byte(claims)) + "."
}

// commonAttempts are those that the embedded broker can answer too.
func commonAttempts(t *testing.T, certs certs, plain, secure, sasl string) []attempt {
	ca := certs.path("ca.pem")
	return []attempt{
		{"plain text", plain, kafka.Config{}, ""},
		{"TLS", secure, kafka.Config{CA: ca}, ""},
		{"PLAIN", sasl, kafka.Config{SASL: "plain", User: "danf", Password: password}, ""},
		{"SCRAM-SHA-256", sasl, kafka.Config{SASL: "scram-sha-256", User: "danf", SecretFile: secretFile(t, password)}, ""},
		{"plain text to a TLS port", secure, kafka.Config{}, "this port expects TLS"},
		{"TLS to a plain port", plain, kafka.Config{TLS: true}, "speaks plain text, not TLS"},
		{"unknown authority", secure, kafka.Config{TLS: true}, "unknown authority"},
		{"another host name", strings.Replace(secure, "127.0.0.1", "localhost", 1), kafka.Config{CA: ca}, "another host name"},
		{"wrong password", sasl, kafka.Config{SASL: "plain", User: "danf", Password: wrongPassword}, "wrong password"},
		{"wrong SCRAM password", sasl, kafka.Config{SASL: "scram-sha-256", User: "danf", Password: wrongPassword}, "wrong password"},
		{"SASL missing", sasl, kafka.Config{}, "requires SASL; set --sasl to one of"},
	}
}

func TestApacheKafkaSecuredInEachWay(t *testing.T) {
	t.Parallel()
	certs := makeCerts(t)
	k := kafkatest.Apache(t, "KAFKA_CERTS="+string(certs), "KAFKA_PASSWORD="+password)
	ca, mutual, both := certs.path("ca.pem"), k.Addr(kafkatest.MutualTLS), k.Addr(kafkatest.SASLOnTLS)
	runAll(t, append(commonAttempts(t, certs, k.Addr(kafkatest.Plaintext), k.Addr(kafkatest.TLS), k.Addr(kafkatest.SASL)), []attempt{
		{"mutual TLS", mutual, kafka.Config{CA: ca, Cert: certs.path("client.crt"), Key: certs.path("client.key")}, ""},
		{"mutual TLS from one file", mutual, kafka.Config{CA: ca, Cert: certs.path("client.pem")}, ""},
		{"SCRAM-SHA-512 over TLS", both, kafka.Config{CA: ca, SASL: "SCRAM-SHA-512", User: "danf", Password: password}, ""},
		{"OAUTHBEARER over TLS", both, kafka.Config{CA: ca, SASL: "oauthbearer", SecretFile: secretFile(t, token(time.Hour))}, ""},
		{"OAUTHBEARER with extensions", both, kafka.Config{CA: ca, SASL: "oauthbearer", Password: token(time.Hour), Extensions: extensions}, ""},
		{"no client certificate", mutual, kafka.Config{CA: ca}, "wants a client certificate"},
		{"a stranger's certificate", mutual, kafka.Config{CA: ca, Cert: certs.path("stranger.pem")}, "does not accept the client certificate"},
		{"expired token", both, kafka.Config{CA: ca, SASL: "oauthbearer", Password: token(-time.Hour)}, "does not accept the token"},
		{"not a token", both, kafka.Config{CA: ca, SASL: "oauthbearer", Password: wrongPassword}, "does not accept the token"},
		{"SASL missing over TLS", both, kafka.Config{CA: ca}, "requires SASL"},
		{"SASL unwanted", k.Addr(kafkatest.Plaintext), kafka.Config{SASL: "plain", User: "danf", Password: password}, "does not use SASL"},
	}...))

	t.Run("renewed token", func(t *testing.T) {
		file := secretFile(t, token(time.Hour))
		client, err := kafka.Connect(t.Context(), kafka.Config{Brokers: []string{both}, CA: ca, SASL: "oauthbearer", SecretFile: file})
		must(t, err)
		defer client.Close()
		for _, expiry := range []time.Duration{-time.Hour, time.Hour} {
			must(t, os.WriteFile(file, []byte(token(expiry)), 0o600))
			client.Close() // so that the next request needs a new connection
			if _, err := client.CheckTopic(t.Context(), "missing"); errors.Is(err, consumer.ErrNoTopic) != (expiry > 0) {
				t.Errorf("with a token that expires in %v: %v", expiry, err)
			}
		}
	})
}

func startEmbedded(t *testing.T, options ...kfake.Opt) *embedded.Broker {
	b, err := embedded.Start(embedded.Config{}, options...)
	must(t, err)
	t.Cleanup(b.Close)
	return b
}

func TestEmbeddedBrokerSecured(t *testing.T) {
	t.Parallel()
	certs := makeCerts(t)
	pair, err := tls.LoadX509KeyPair(certs.path("broker.crt"), certs.path("broker.key"))
	must(t, err)
	secure := startEmbedded(t, kfake.ListenFn(net.Listen), kfake.TLS(&tls.Config{Certificates: []tls.Certificate{pair}})) // the guard cannot see inside TLS
	sasl := startEmbedded(t, kfake.EnableSASL(), kfake.Superuser("PLAIN", "danf", password), kfake.Superuser("SCRAM-SHA-256", "danf", password))
	runAll(t, commonAttempts(t, certs, startEmbedded(t).Addr(), secure.Addr(), sasl.Addr()))
}

func TestWrongPorts(t *testing.T) {
	t.Parallel()
	listen := func() net.Listener {
		l, err := net.Listen("tcp", "127.0.0.1:0")
		must(t, err)
		t.Cleanup(func() { l.Close() })
		return l
	}
	silent, gone := listen(), listen()
	web := httptest.NewServer(http.NotFoundHandler())
	t.Cleanup(web.Close)
	misleading := startEmbedded(t)
	misleading.Cluster().ControlKey(kmsg.Metadata.Int16(), func(req kmsg.Request) (kmsg.Response, error, bool) {
		misleading.Cluster().KeepControl()
		res := req.ResponseKind().(*kmsg.MetadataResponse)
		res.Brokers = []kmsg.MetadataResponseBroker{{Host: "127.0.0.1", Port: int32(silent.Addr().(*net.TCPAddr).Port)}}
		return res, nil, true
	})
	gone.Close()
	attempt{"closed", gone.Addr().String(), kafka.Config{}, "nothing is listening there"}.run(t)
	for _, a := range []attempt{
		{"silent", silent.Addr().String(), kafka.Config{}, "gives no answer"},
		{"a web server", web.Listener.Addr().String(), kafka.Config{}, "Kafka broker's"},
		{"another address advertised", misleading.Addr(), kafka.Config{}, "advertised.listeners"},
	} {
		t.Run(a.name, func(t *testing.T) { t.Parallel(); a.run(t) })
	}
}

func TestWrongSettingsAreRefusedBeforeConnecting(t *testing.T) {
	t.Parallel()
	notPEM := secretFile(t, password)
	for want, config := range map[string]kafka.Config{
		"set --brokers":             {Brokers: []string{}},
		"not a URL":                 {Brokers: []string{"sasl://danf:" + password + "@kafka:9092"}},
		"is not host:port":          {Brokers: []string{"kafka:port"}},
		"holds no PEM certificate":  {CA: notPEM},
		"--tls-cert and --tls-key":  {Cert: notPEM},
		"needs --tls-cert":          {Key: notPEM},
		"needs a mechanism":         {User: "danf", Password: password},
		"is not plain, scram":       {SASL: "kerberos"},
		"needs --sasl-user":         {SASL: "plain", Password: password},
		"needs a password or token": {SASL: "oauthbearer", SecretFile: secretFile(t, "")},
		"needs --sasl oauthbearer":  {SASL: "plain", User: "danf", Password: password, Extensions: extensions},
		"takes KEY=VALUE":           {SASL: "oauthbearer", Password: password, Extensions: []string{"pool=hush\x01auth=x"}},
		"cannot set auth":           {SASL: "oauthbearer", Password: password, Extensions: []string{"auth=hush"}},
		"sets pool twice":           {SASL: "oauthbearer", Password: password, Extensions: []string{"pool=a", "pool=b"}},
		"only one of":               {SASL: "plain", User: "danf", Password: password, SecretFile: notPEM},
		"that SCRAM forbids":        {SASL: "scram-sha-512", User: "danf", Password: password + "\x07"},
	} {
		if config.Brokers == nil {
			config.Brokers = []string{"kafka"}
		}
		if err := config.Validate(); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "hush") {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
