package kafka_test

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"net"
	"os"
	"path/filepath"
	"testing"
	"time"
)

// certs is a directory with ca.pem; broker.pem and client.pem, which it signed and
// which hold their keys; client.crt and client.key; and stranger.pem, signed by itself.
type certs string

func (c certs) path(name string) string { return filepath.Join(string(c), name) }

func makeCerts(t *testing.T) certs {
	dir := certs(t.TempDir())
	var ca *x509.Certificate
	var caKey *ecdsa.PrivateKey
	for _, name := range []string{"ca", "broker", "client", "stranger"} {
		key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
		must(t, err)
		cert := &x509.Certificate{
			Subject: pkix.Name{CommonName: name}, IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)},
			NotBefore: time.Now().Add(-time.Hour), NotAfter: time.Now().Add(time.Hour),
			BasicConstraintsValid: true, IsCA: name == "ca",
		}
		if name == "ca" || name == "stranger" {
			ca, caKey = cert, key
		}
		der, err := x509.CreateCertificate(rand.Reader, cert, ca, key.Public(), caKey)
		must(t, err)
		keyDER, err := x509.MarshalPKCS8PrivateKey(key)
		must(t, err)
		certPEM, keyPEM := pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: der}), pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: keyDER})
		if name == "ca" {
			keyPEM = nil
		}
		must(t, os.WriteFile(dir.path(name+".crt"), certPEM, 0o600))
		must(t, os.WriteFile(dir.path(name+".key"), keyPEM, 0o600))
		must(t, os.WriteFile(dir.path(name+".pem"), append(keyPEM, certPEM...), 0o600))
	}
	return dir
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
