package config

import (
	"crypto/tls"
	"fmt"
	"net"
	"net/netip"
	"os"
	"strconv"
	"strings"
	"unicode"
)

// DefaultListen is where the daemon serves HTTP unless the config says otherwise.
const DefaultListen = "127.0.0.1:9470"

// shortestSecret is the length below which a token or password on a network draws a warning.
const shortestSecret = 12

// HTTP is the daemon's own web server.
type HTTP struct {
	Listen string
	// Token is sent as a bearer token, or by a browser as the password of any user name.
	Token Secret
	// Password is sent by basic authentication: with Username, or with any name when that is empty.
	Username string
	Password Secret
	// CertFile and KeyFile, when set, turn on TLS.
	CertFile, KeyFile string
	// AllowedHosts lists further names, in lower case, that a request's Host header may give.
	AllowedHosts []string
}

// Loopback reports whether only this machine can reach the server.
func (h HTTP) Loopback() bool {
	host, _, _ := net.SplitHostPort(h.Listen) // A malformed address gives no host, which is not loopback.
	address, err := netip.ParseAddr(host)
	return strings.EqualFold(host, "localhost") || err == nil && address.IsLoopback()
}

// Protected reports whether requests need a token or a password.
func (h HTTP) Protected() bool { return h.Token != "" || h.Password != "" }

// LoadHTTP reads the http block of a config file alone. A client of the daemon needs no more, and usually lacks
// the secrets that the rest refers to.
func LoadHTTP(path string) (HTTP, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return HTTP{}, fmt.Errorf("read the config: %w", err)
	}
	var server HTTP
	err = (&source{path: path}).read(data, func(root value) {
		if root.isMapping() {
			server = readHTTP(root.section().key("http"))
		} else {
			root.fail("must be a block of key: value settings")
		}
	})
	if err != nil {
		return HTTP{}, err
	}
	return server, nil
}

func readHTTP(v value) HTTP {
	server := HTTP{Listen: DefaultListen}
	v.fields(func(s *section) {
		before := len(s.file.problems)
		server.Listen = readListenAddress(s.key("listen"), server.Listen)
		server.Token, server.Password = readHTTPSecret(s, "token"), readHTTPSecret(s, "password")
		server.Username = s.key("username").name("")
		server.AllowedHosts = readAllowedHosts(s.key("allowed_hosts"))
		s.key("tls").fields(func(files *section) { server.CertFile, server.KeyFile = readServerCertificate(files) })
		if len(s.file.problems) == before {
			checkHTTPAccess(s, server)
		}
	})
	return server
}

func readListenAddress(v value, fallback string) string {
	return parsed(v, fallback, func(address string) (string, error) {
		_, port, _ := net.SplitHostPort(address) // A malformed address gives no port.
		if _, err := strconv.ParseUint(port, 10, 16); err != nil {
			return "", fmt.Errorf("%q is not an address with a port; write it as in %s", address, fallback)
		}
		return address, nil
	})
}

func readHTTPSecret(s *section, key string) Secret {
	secret := s.nonEmptySecret(key, ", which would let anyone in")
	if text := secret.Reveal(); text != strings.TrimSpace(text) || strings.ContainsFunc(text, unicode.IsControl) {
		s.either(key, key+"_file").fail("must be one line with no spaces at its ends")
	}
	return secret
}

func readAllowedHosts(v value) []string {
	var hosts []string
	for _, item := range v.list() {
		host := strings.ToLower(item.name(""))
		if _, err := netip.ParseAddr(host); err != nil && strings.ContainsAny(host, ":/* ") {
			item.fail("%q must be a host name alone, with no scheme, port or wildcard, as in hxmon.plant.example", host)
		}
		hosts = append(hosts, strings.TrimSuffix(host, "."))
	}
	return hosts
}

func readServerCertificate(s *section) (certFile, keyFile string) {
	cert, key := s.key("cert_file").required("hxmon.crt"), s.key("key_file").required("hxmon.key")
	certFile, keyFile = cert.path(""), key.path("")
	if cert.set() && key.set() {
		if _, err := tls.LoadX509KeyPair(certFile, keyFile); err != nil {
			s.fail("cannot use this certificate and key: %v", err)
		}
	}
	return certFile, keyFile
}

func checkHTTPAccess(s *section, server HTTP) {
	if server.Username != "" && server.Password == "" {
		s.key("username").fail("a username needs a password; add password or password_file")
	} else if strings.Contains(server.Username, ":") {
		s.key("username").fail("must not hold a colon, which browsers cannot send in a user name")
	}
	switch {
	case server.Loopback():
		return
	case !server.Protected():
		s.key("listen").fail("other machines can reach %s, so it needs a token or a password; add token: ${HXMON_TOKEN}, or listen on 127.0.0.1", server.Listen)
	case server.CertFile == "":
		s.key("listen").warn("without tls the token or password crosses the network in clear text")
	}
	for key, secret := range map[string]Secret{"token": server.Token, "password": server.Password} {
		if secret != "" && len(secret) < shortestSecret {
			s.either(key, key+"_file").warn("a %s of fewer than %d characters is easy to guess", key, shortestSecret)
		}
	}
}
