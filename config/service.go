package config

import (
	"crypto/x509"
	"net/url"
	"os"
	"strings"
	"time"
	"unicode"
)

// Service holds the settings of the daemon itself.
type Service struct {
	// InfluxDB is nil when the embedded store serves alone.
	InfluxDB *InfluxDB
	// Grace is how long a window stays open after its end, for samples that are on their way.
	Grace time.Duration
	// Retention is how long the store keeps window ratings. Daily values are kept for good.
	Retention time.Duration
	// OutboxLimit caps the bytes that wait for InfluxDB and the notifiers.
	OutboxLimit int64
	// FloodSize is the number of exchangers from which a common loss of data makes one notice.
	FloodSize int
	// LogLevel is debug, info, warn or error, and LogFormat is text or json.
	LogLevel, LogFormat string
}

// InfluxDB is the server that trends are written to.
type InfluxDB struct {
	URL, Org, Bucket string
	Token            Secret
	// CA holds the PEM certificates to trust in place of the system's.
	CA      []byte
	Timeout time.Duration
	Gzip    bool
}

func readService(top *section) Service {
	const day = 24 * time.Hour
	service := Service{
		Grace:       top.key("grace").duration(2 * time.Second),
		FloodSize:   top.key("flood_size").integer(3, 2, 1_000_000),
		Retention:   400 * day,
		OutboxLimit: 1e9,
		LogLevel:    "info",
		LogFormat:   "text",
	}
	if service.Grace > time.Minute {
		top.key("grace").fail("must be at most 1m; samples that come later still fill their windows")
	}
	top.key("influxdb").fields(func(s *section) { service.InfluxDB = readInfluxDB(s) })
	top.key("storage").fields(func(s *section) {
		service.Retention = s.key("retention").duration(service.Retention)
		if service.Retention < day {
			s.key("retention").fail("must be at least 1d")
		}
		service.OutboxLimit = s.key("outbox_limit").bytes(service.OutboxLimit)
		if service.OutboxLimit < 1e6 {
			s.key("outbox_limit").fail("must be at least 1MB")
		}
	})
	top.key("log").fields(func(s *section) {
		service.LogLevel = oneOf(s.key("level"), service.LogLevel, "debug", "info", "warn", "error")
		service.LogFormat = oneOf(s.key("format"), service.LogFormat, "text", "json")
	})
	return service
}

func readInfluxDB(s *section) *InfluxDB {
	server := &InfluxDB{
		URL:     readInfluxURL(s.key("url").required("http://127.0.0.1:8086")),
		Org:     s.key("org").text(""),
		Bucket:  s.key("bucket").required("hxmon").name(""),
		Token:   s.secret("token"),
		Timeout: s.key("timeout").duration(30 * time.Second),
		Gzip:    s.key("gzip").boolean(false),
	}
	if server.Timeout <= 0 {
		s.key("timeout").fail("must be above zero")
	}
	if strings.ContainsFunc(server.Token.Reveal(), unicode.IsControl) {
		s.key("token").fail("must not hold line breaks or other control characters")
	}
	if file := s.key("ca_file"); file.set() {
		var err error
		if server.CA, err = os.ReadFile(file.path("")); err != nil {
			file.fail("%v", err)
		} else if !x509.NewCertPool().AppendCertsFromPEM(server.CA) {
			file.fail("the file holds no PEM certificate")
		}
	}
	return server
}

// readInfluxURL does not repeat a wrong address, which may hold a password.
func readInfluxURL(v value) string {
	text, ok := v.scalar()
	address, err := url.Parse(text)
	switch {
	case !ok:
	case err != nil || address.Hostname() == "" || address.Scheme != "http" && address.Scheme != "https":
		v.fail("must be an http or https address, such as http://127.0.0.1:8086")
	case address.User != nil:
		v.fail("must not hold a user or password; for InfluxDB 1.8 set token to user:password")
	case address.RawQuery != "" || address.Fragment != "" || strings.Contains(address.Path, "/api/v2"):
		v.fail("must be the server's address alone, such as http://127.0.0.1:8086; hxmon adds /api/v2/write")
	}
	return text
}
