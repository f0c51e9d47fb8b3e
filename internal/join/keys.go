// Package join makes a campaign's keys, and the join file that hands them to
// workers. Each campaign is its own certificate authority, so holding a join
// file is the only way in, and a worker trusts no other coordinator.
package join

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/sha256"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/hex"
	"encoding/pem"
	"errors"
	"time"
)

// serverName is what the coordinator's certificate names, wherever it runs.
const serverName = "coordinator"

// Identity is one side's keys, in PEM.
type Identity struct {
	CA          string `json:"ca"`
	Certificate string `json:"certificate"`
	Key         string `json:"key"`
}

// Keys are the identities of both sides. The authority's own key is thrown away
// once it has signed them, and each serves in its own role only: a worker cannot
// pose as the coordinator.
type Keys struct {
	Coordinator Identity `json:"coordinator"`
	Worker      Identity `json:"worker"`
}

// NewKeys makes the keys of a new campaign.
func NewKeys() (Keys, error) {
	authorityKey, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		return Keys{}, err
	}
	authority := certificateFor("Alea campaign " + rand.Text())
	authority.IsCA, authority.KeyUsage = true, x509.KeyUsageCertSign
	signed, err := x509.CreateCertificate(rand.Reader, authority, authority, authorityKey.Public(), authorityKey)
	if err != nil {
		return Keys{}, err
	}
	if authority, err = x509.ParseCertificate(signed); err != nil {
		return Keys{}, err
	}
	coordinator, coordinatorErr := issue(serverName, x509.ExtKeyUsageServerAuth, authority, authorityKey)
	worker, workerErr := issue("worker", x509.ExtKeyUsageClientAuth, authority, authorityKey)
	return Keys{coordinator, worker}, errors.Join(coordinatorErr, workerErr)
}

// certificateFor is valid at any date, since a node's clock may be wrong and a
// campaign may resume after years.
func certificateFor(name string) *x509.Certificate {
	return &x509.Certificate{
		Subject:               pkix.Name{CommonName: name},
		NotBefore:             time.Unix(0, 0),
		NotAfter:              time.Date(9999, time.December, 31, 23, 59, 59, 0, time.UTC),
		KeyUsage:              x509.KeyUsageDigitalSignature,
		BasicConstraintsValid: true,
	}
}

func issue(name string, role x509.ExtKeyUsage, authority *x509.Certificate, authorityKey *ecdsa.PrivateKey) (Identity, error) {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		return Identity{}, err
	}
	certificate := certificateFor(name)
	certificate.DNSNames, certificate.ExtKeyUsage = []string{name}, []x509.ExtKeyUsage{role}
	signed, err := x509.CreateCertificate(rand.Reader, certificate, authority, key.Public(), authorityKey)
	if err != nil {
		return Identity{}, err
	}
	private, err := x509.MarshalPKCS8PrivateKey(key)
	return Identity{toPEM("CERTIFICATE", authority.Raw), toPEM("CERTIFICATE", signed), toPEM("PRIVATE KEY", private)}, err
}

func toPEM(kind string, content []byte) string {
	return string(pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: content}))
}

// Campaign is a short public name for the campaign that the identity belongs to.
func (id Identity) Campaign() string {
	digest := sha256.Sum256([]byte(id.CA))
	return hex.EncodeToString(digest[:8])
}

// TLS returns settings that present the identity and trust only its campaign.
// They serve a client and a server alike.
func (id Identity) TLS() (*tls.Config, error) {
	certificate, err := tls.X509KeyPair([]byte(id.Certificate), []byte(id.Key))
	trusted := x509.NewCertPool()
	if err != nil || !trusted.AppendCertsFromPEM([]byte(id.CA)) {
		return nil, errors.New("its keys are missing or damaged")
	}
	return &tls.Config{
		MinVersion:   tls.VersionTLS13,
		Certificates: []tls.Certificate{certificate},
		RootCAs:      trusted,
		ServerName:   serverName,
		ClientCAs:    trusted,
		ClientAuth:   tls.RequireAndVerifyClientCert,
	}, nil
}
