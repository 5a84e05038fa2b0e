package config

import (
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"hash/crc32"
	"net"
	"net/url"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Broker is one MQTT connection.
type Broker struct {
	// Name labels the broker in logs and health reports.
	Name string
	// URLs are the broker's addresses, in the order they are tried. Each has a port, no credentials, and the
	// scheme tcp, tls, ws or wss.
	URLs               []string
	ClientID, Username string
	Password           Secret
	TLS                ClientTLS
	// PersistentSession asks the broker to queue messages while hxmon is away.
	PersistentSession bool
	KeepAlive         time.Duration
	// MaxMessageSize is in bytes. A larger message is skipped.
	MaxMessageSize int
	Subscriptions  []Subscription
	// Publish is nil unless results go back to the broker.
	Publish *Publishing
}

// ClientTLS says which servers to trust, and how to prove who hxmon is.
type ClientTLS struct {
	CAFile, CertFile, KeyFile, ServerName string
	InsecureSkipVerify                    bool
}

// Publishing says which results go back to a broker, and how.
type Publishing struct {
	// Topic is the start of every topic written.
	Topic                   string
	QoS                     byte
	Retain, Ratings, Alerts bool
}

// Load reads the certificate files. Calling it for each connection picks up renewed ones.
func (t ClientTLS) Load() (*tls.Config, error) {
	settings := &tls.Config{MinVersion: tls.VersionTLS12, ServerName: t.ServerName, InsecureSkipVerify: t.InsecureSkipVerify} //nolint:gosec // The user's choice, with a warning.
	if t.CAFile != "" {
		authorities, err := os.ReadFile(t.CAFile)
		if err != nil {
			return nil, fmt.Errorf("ca_file: %w", err)
		}
		settings.RootCAs = x509.NewCertPool()
		if !settings.RootCAs.AppendCertsFromPEM(authorities) {
			return nil, fmt.Errorf("ca_file: %s holds no PEM certificate; convert a DER file with openssl x509 -inform der", t.CAFile)
		}
	}
	if t.CertFile != "" {
		certificate, err := tls.LoadX509KeyPair(t.CertFile, t.KeyFile)
		if err != nil {
			return nil, fmt.Errorf("cert_file and key_file must be a PEM certificate and its unencrypted key: %w", err)
		}
		settings.Certificates = []tls.Certificate{certificate}
	}
	return settings, nil
}

func readBrokers(v value, site string) []Broker {
	var brokers []Broker
	for _, item := range v.list() {
		item.fields(func(s *section) {
			broker := readBroker(s, site)
			for _, other := range brokers {
				shared := slices.ContainsFunc(broker.URLs, func(address string) bool { return slices.Contains(other.URLs, address) })
				if shared && other.ClientID == broker.ClientID {
					s.fail("another entry has this address and client_id, so each would evict the other; merge them, or set client_id")
				} else if other.Name == broker.Name && broker.Name != "" {
					s.fail("another broker is called %s; give each its own name", broker.Name)
				}
			}
			brokers = append(brokers, broker)
		})
	}
	return brokers
}

// largestMQTTPacket is the protocol's own limit.
const largestMQTTPacket = 1<<28 - 1

func readBroker(s *section, site string) Broker {
	broker := Broker{
		ClientID:          s.key("client_id").name(defaultClientID(site)),
		Username:          s.key("username").name(""),
		Password:          s.secret("password"),
		PersistentSession: s.key("persistent_session").boolean(true),
		KeepAlive:         s.key("keep_alive").duration(30 * time.Second),
		MaxMessageSize:    int(min(s.key("max_message_size").bytes(8e6), largestMQTTPacket)),
		Subscriptions:     readSubscriptions(s),
		Publish:           readPublishing(s.key("publish"), site),
	}
	addresses, encrypted := s.key("url").required("tcp://127.0.0.1:1883"), false
	if addresses.isList() && len(addresses.list()) == 0 {
		addresses.fail("list at least one address, as in tcp://127.0.0.1:1883")
	}
	for _, item := range addresses.list() {
		address := readBrokerURL(item)
		if address == nil {
			continue
		}
		if address.User != nil {
			adoptCredentials(item, address.User, &broker)
			address.User = nil
		}
		if broker.Name == "" {
			broker.Name = address.Host
		}
		encrypted = encrypted || address.Scheme == "tls" || address.Scheme == "wss"
		broker.URLs = append(broker.URLs, address.String())
	}
	broker.Name = s.key("name").name(broker.Name)
	broker.TLS = readClientTLS(s.key("tls"))
	if s.key("tls").set() && !encrypted && len(broker.URLs) > 0 {
		s.key("tls").fail("no address uses TLS, so these settings would do nothing; start url with tls:// or wss://")
	}
	if broker.Password != "" && broker.Username == "" {
		s.fail("MQTT sends a password only with a user name; add username")
	}
	if broker.KeepAlive < time.Second || broker.KeepAlive > time.Hour {
		s.key("keep_alive").fail("must be from 1s to 1h")
	}
	if len(s.key("subscriptions").list()) == 0 && broker.Publish == nil {
		s.fail("say what to listen to, as in subscriptions: [{topic: plant/#}]")
	}
	return broker
}

var foreignToClientID = regexp.MustCompile(`[^A-Za-z0-9_-]+`)

// defaultClientID is the same at every start, which a persistent session needs, and differs from site to site.
func defaultClientID(site string) string {
	plain := foreignToClientID.ReplaceAllString(site, "")
	if plain != site {
		plain += fmt.Sprintf("-%08x", crc32.ChecksumIEEE([]byte(site)))
	}
	return "hxmon-" + plain
}

// brokerSchemes gives, for each spelling of a scheme, the one that hxmon uses and its usual port.
var brokerSchemes = map[string]struct{ name, port string }{
	"tcp": {"tcp", "1883"}, "mqtt": {"tcp", "1883"},
	"tls": {"tls", "8883"}, "ssl": {"tls", "8883"}, "mqtts": {"tls", "8883"},
	"ws": {"ws", "80"}, "wss": {"wss", "443"},
}

// readBrokerURL never repeats the text in a message, since it may hold a password.
func readBrokerURL(v value) *url.URL {
	return parsed(v, nil, func(string) (*url.URL, error) {
		address, err := url.Parse(strings.TrimSpace(v.text(""))) // As written, for the sake of a password.
		if err != nil || address.Hostname() == "" || strings.Contains(address.Path+address.RawQuery+address.Fragment, "@") {
			return nil, errors.New("is not an address; write it as in tcp://127.0.0.1:1883, and put credentials under username and password")
		}
		scheme, known := brokerSchemes[address.Scheme]
		if !known {
			return nil, errors.New("must start with tcp://, tls://, ws:// or wss://")
		}
		address.Scheme = scheme.name
		if address.Port() == "" {
			address.Host = net.JoinHostPort(address.Hostname(), scheme.port)
		} else if number, err := strconv.ParseUint(address.Port(), 10, 16); err != nil || number == 0 {
			v.fail("the port must be from 1 to 65535")
		}
		return address, nil
	})
}

func adoptCredentials(at value, user *url.Userinfo, broker *Broker) {
	password, given := user.Password()
	if broker.Username != "" && broker.Username != user.Username() || given && broker.Password != "" && broker.Password != Secret(password) {
		at.fail("holds other credentials than those already given; keep them under username and password only")
	}
	broker.Username = user.Username()
	if given {
		broker.Password = Secret(password)
	}
}

func readClientTLS(v value) ClientTLS {
	var settings ClientTLS
	v.fields(func(s *section) {
		settings = ClientTLS{
			CAFile:             s.key("ca_file").path(""),
			CertFile:           s.key("cert_file").path(""),
			KeyFile:            s.key("key_file").path(""),
			ServerName:         s.key("server_name").name(""),
			InsecureSkipVerify: s.key("insecure_skip_verify").boolean(false),
		}
		if settings.InsecureSkipVerify {
			s.key("insecure_skip_verify").warn("anyone on the network can now pose as the server; set ca_file instead")
		}
		if (settings.CertFile == "") != (settings.KeyFile == "") {
			s.fail("a client certificate needs both cert_file and key_file")
		} else if _, err := settings.Load(); err != nil {
			s.fail("%v", err)
		}
	})
	return settings
}

var foreignToTopicLevel = strings.NewReplacer("/", "_", "+", "_", "#", "_", " ", "_")

// readPublishing reads a block of settings, or true for the defaults.
func readPublishing(v value, site string) *Publishing {
	publish := &Publishing{Topic: "hxmon/" + foreignToTopicLevel.Replace(site), QoS: 1, Retain: true, Ratings: true, Alerts: true}
	if !v.isMapping() {
		if !v.boolean(false) {
			return nil
		}
		return publish
	}
	v.fields(func(s *section) {
		publish.Topic = strings.TrimRight(s.key("topic").name(publish.Topic), "/")
		publish.QoS = byte(s.key("qos").integer(1, 0, 1))
		publish.Retain = s.key("retain").boolean(true)
		publish.Ratings, publish.Alerts = s.key("ratings").boolean(true), s.key("alerts").boolean(true)
		root, _, _ := strings.Cut(publish.Topic, "/")
		if publish.Topic == "" || strings.ContainsAny(publish.Topic, "+#") || strings.HasPrefix(root, "$") || root == "spBv1.0" {
			s.key("topic").fail("must be a topic of hxmon's own, without + or #, such as hxmon/north")
		}
	})
	return publish
}
