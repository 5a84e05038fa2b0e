package apiclient

import (
	"cmp"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"os"
	"strings"
	"time"

	"github.com/hxmon/hxmon/config"
)

const timeout = time.Minute

// Options say where the daemon is.
type Options struct {
	// ConfigPath is the daemon's config. Unless ConfigGiven, it is only a default: it is passed over when the file
	// is absent or a URL is given, so its credentials never go to a server that the person did not pair it with.
	ConfigPath  string
	ConfigGiven bool
	// URL replaces the config's address. A user and password in it are sent by basic authentication.
	URL string
	// Token replaces the config's credentials.
	Token config.Secret
	// CAFile holds certificates to trust besides the system's.
	CAFile string
}

// New returns a client of the daemon that the options lead to. It does not connect yet.
func New(options Options) (*Client, error) {
	server, err := options.server()
	if err != nil {
		return nil, err
	}
	c := &Client{token: cmp.Or(options.Token, server.Token), user: server.Username, password: server.Password}
	if options.URL == "" {
		c.base = localURL(server)
	} else if err := c.useURL(options.URL); err != nil {
		return nil, err
	}
	trust, err := tlsSettings(options, server)
	if err != nil {
		return nil, err
	}
	c.http = &http.Client{
		Timeout:   timeout,
		Transport: &http.Transport{TLSClientConfig: trust, DialContext: (&net.Dialer{Timeout: 10 * time.Second}).DialContext, DisableKeepAlives: true},
		// The daemon never redirects its API, and a redirected POST would turn into a GET that seems to succeed.
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}
	return c, nil
}

func (o *Options) server() (config.HTTP, error) {
	fallback := config.HTTP{Listen: config.DefaultListen}
	if !o.ConfigGiven && o.URL != "" {
		return fallback, nil
	}
	server, err := config.LoadHTTP(o.ConfigPath)
	if !o.ConfigGiven && errors.Is(err, fs.ErrNotExist) {
		return fallback, nil
	}
	return server, err
}

// localURL is how the daemon's own machine reaches it.
func localURL(server config.HTTP) string {
	host, port, _ := net.SplitHostPort(server.Listen) // The config has checked it.
	if address, err := netip.ParseAddr(host); host == "" || err == nil && address.IsUnspecified() {
		host = "127.0.0.1"
	}
	local := url.URL{Scheme: "http", Host: net.JoinHostPort(host, port)}
	if server.CertFile != "" {
		local.Scheme = "https"
	}
	return local.String()
}

func (c *Client) useURL(text string) error {
	if !strings.Contains(text, "://") {
		text = "http://" + text
	}
	// The parser's error would repeat the URL, and any password in it.
	address, err := url.Parse(text)
	if err != nil || address.Hostname() == "" || address.Scheme != "http" && address.Scheme != "https" {
		return errors.New("the daemon's URL must look like http://127.0.0.1:9470 or https://gateway.example:9470")
	}
	if password, ok := address.User.Password(); ok {
		c.token, c.user, c.password = "", address.User.Username(), config.Secret(password)
	}
	c.base = (&url.URL{Scheme: address.Scheme, Host: address.Host}).String()
	return nil
}

// tlsSettings trusts the daemon's own certificate, whoever signed it. On the daemon's machine it also expects the
// certificate's name, which is seldom the loopback address that is dialled there.
func tlsSettings(options Options, server config.HTTP) (*tls.Config, error) {
	settings := &tls.Config{MinVersion: tls.VersionTLS12}
	path := cmp.Or(options.CAFile, server.CertFile)
	if path == "" {
		return settings, nil
	}
	certificates, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("read the certificates to trust: %w", err)
	}
	if settings.RootCAs, err = x509.SystemCertPool(); err != nil {
		settings.RootCAs = x509.NewCertPool()
	}
	if !settings.RootCAs.AppendCertsFromPEM(certificates) {
		return nil, fmt.Errorf("%s holds no certificate in PEM form", path)
	}
	if options.URL == "" && server.CertFile != "" {
		settings.ServerName, err = certifiedName(server.CertFile)
	}
	return settings, err
}

func certifiedName(path string) (string, error) {
	rest, err := os.ReadFile(path)
	if err != nil {
		return "", err
	}
	for block, rest := pem.Decode(rest); block != nil; block, rest = pem.Decode(rest) {
		switch leaf, err := x509.ParseCertificate(block.Bytes); {
		case err != nil: // The file may hold the key too.
		case len(leaf.DNSNames) > 0:
			return strings.Replace(leaf.DNSNames[0], "*", "hxmon", 1), nil
		case len(leaf.IPAddresses) > 0:
			return leaf.IPAddresses[0].String(), nil
		}
	}
	return "", fmt.Errorf("the certificate in %s names no host; issue it with a subjectAltName", path)
}
