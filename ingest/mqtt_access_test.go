package ingest

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	nats "github.com/nats-io/nats-server/v2/server"

	"github.com/hxmon/hxmon/internal/dev/testserver"
)

// writeCertificates writes ca.crt, and a .crt and .key that it has signed for each of server and client.
func writeCertificates(t *testing.T, dir string) {
	t.Helper()
	var authority *x509.Certificate
	var authorityKey *ecdsa.PrivateKey
	for _, name := range []string{"ca", "server", "client"} {
		key, _ := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
		template := &x509.Certificate{
			Subject: pkix.Name{CommonName: name}, NotBefore: time.Now().Add(-time.Hour), NotAfter: time.Now().Add(time.Hour),
			IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}, IsCA: name == "ca", BasicConstraintsValid: true,
		}
		if name == "ca" {
			authority, authorityKey = template, key
		}
		certificate, err := x509.CreateCertificate(rand.Reader, template, authority, key.Public(), authorityKey)
		if err != nil {
			t.Fatal(err)
		}
		private, _ := x509.MarshalPKCS8PrivateKey(key)
		writeBrokerFile(t, dir, name+".crt", string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate})))
		writeBrokerFile(t, dir, name+".key", string(pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: private})))
	}
}

func writeBrokerFile(t *testing.T, dir, name, content string) {
	t.Helper()
	if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
}

func TestTransportsAndLogins(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	writeCertificates(t, dir)
	passwd := testserver.Find(t, "install Debian's mosquitto package", "mosquitto_passwd")
	if output, err := exec.Command(passwd, "-c", "-b", filepath.Join(dir, "passwords"), "monitor", "right-s3cret").CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	writeBrokerFile(t, dir, "acl", "user monitor\ntopic read plant/#\n")
	mutual, ws, wss, login := testserver.FreeAddress(t), testserver.FreeAddress(t), testserver.FreeAddress(t), testserver.FreeAddress(t)
	fill := strings.NewReplacer("DIR", dir, "MUTUAL", mutual, "WSS", wss, "WS", ws, "LOGIN", login).Replace
	const serverTLS = "cafile DIR/ca.crt\ncertfile DIR/server.crt\nkeyfile DIR/server.key\nallow_anonymous true\n"
	broker := testserver.StartMosquitto(t, testserver.MosquittoOptions{Config: fill(
		testserver.MosquittoListener(mutual) + serverTLS + "require_certificate true\n" +
			testserver.MosquittoListener(ws) + "protocol websockets\nsocket_domain ipv4\nallow_anonymous true\n" +
			testserver.MosquittoListener(wss) + "protocol websockets\nsocket_domain ipv4\n" + serverTLS +
			testserver.MosquittoListener(login) + "password_file DIR/passwords\nacl_file DIR/acl\n")})
	testserver.WaitForPort(t, login)
	const trust, identity = "ca_file: DIR/ca.crt", "cert_file: DIR/client.crt, key_file: DIR/client.key"

	for i, c := range []struct{ name, settings, failure string }{
		{"mutual TLS", "url: tls://MUTUAL, tls: {" + trust + ", " + identity + "}", ""},
		{"WebSocket", "url: ws://WS/mqtt", ""},
		{"WebSocket over TLS", "url: wss://WSS/mqtt, tls: {" + trust + "}", ""},
		{"password", "url: tcp://LOGIN, username: monitor, password: right-s3cret", ""},
		{"password in the address", `url: "tcp://monitor:right-s3cret@LOGIN"`, ""},
		{"wrong password", `url: "tcp://monitor:wrong-s3cret@LOGIN"`, `refused the login as "monitor": wrong user name or password`},
		{"no login", "url: tcp://LOGIN", "set username and password"},
		{"no client certificate", "url: tls://MUTUAL, tls: {" + trust + "}", "client certificate"},
		{"private CA", "url: tls://MUTUAL", "set tls.ca_file"},
		{"another name", "url: tls://MUTUAL, tls: {server_name: other, " + trust + "}", "set tls.server_name"},
		{"plain on a TLS port", "url: tcp://MUTUAL", "suits the port"},
		{"WebSocket on a plain port", `url: "ws://LOGIN/mqtt?token=s3cret"`, "suits the port"},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			l := listen(t, plantWith(t, fill(fmt.Sprintf("{%s, client_id: case%d, subscriptions: [plant/#]}", c.settings, i)), "plant/a"), SubscriberOptions{})
			if c.failure == "" {
				l.connected().awaitText("good", func() string { broker.Publish("plant/a", "81.2"); return l.tag("plant/a").Status })
				l.awaitValue("plant/a", 81.2)
			} else {
				l.awaitDetail(c.failure)
			}
			if told := l.logged() + fmt.Sprint(l.Brokers(), l.Tags("")); strings.Contains(told, "s3cret") || !strings.Contains(told, c.failure) {
				t.Errorf("it told: %s", told)
			}
		})
	}

	t.Run("an ACL hides a topic", func(t *testing.T) {
		t.Parallel()
		l := listen(t, plantWith(t, fill("{url: tcp://LOGIN, username: monitor, password: right-s3cret, subscriptions: [plant/#, hidden/#]}"),
			"plant/b", "hidden/c"), SubscriberOptions{}).connected()
		broker.Publish("hidden/c", "1")
		broker.Publish("plant/b", "2")
		l.awaitValue("plant/b", 2)
		const words = "nothing has arrived through the subscription to hidden/#: either nothing is published there, or the broker's ACL hides it"
		l.awaitDetail(words)
		l.awaitTagProblem("hidden/c", words)
		l.mu.Lock()
		l.links[0].reportSilence(time.Now().Add(silenceAfter))
		l.mu.Unlock()
		l.awaitText(words, l.logged)
	})
}

// Mosquitto's ACL file grants every subscription, so the embedded broker does the refusing.
func TestARefusedSubscription(t *testing.T) {
	t.Parallel()
	url := startEmbeddedBroker(t, &nats.User{Username: "monitor", Password: "x", Permissions: &nats.Permissions{
		Subscribe: &nats.SubjectPermission{Deny: []string{"hidden", "hidden.>"}},
	}})
	block := func(id, filters string) string {
		return fmt.Sprintf("{url: %s, client_id: %s, username: monitor, password: x, subscriptions: [%s]}", url, id, filters)
	}
	const words = "the broker refused the subscription to hidden/#"
	some := listen(t, plantWith(t, block("some", "plant/#, hidden/#"), "hidden/a"), SubscriberOptions{}).connected()
	some.awaitDetail(words)
	some.awaitTagProblem("hidden/a", words)
	some.awaitText(words, some.logged)

	all := listen(t, plantWith(t, block("all", "hidden/#"), "hidden/a"), SubscriberOptions{})
	if all.awaitDetail(words); all.Brokers()[0].Connected {
		t.Error("it counts as connected with no subscription")
	}
}

func TestAClientIDClashIsNamedAndASurveyCausesNone(t *testing.T) {
	t.Parallel()
	broker := testserver.StartMosquitto(t, testserver.MosquittoOptions{})
	cfg := plantWith(t, plainBroker(broker.URL), "plant/a")
	first := listen(t, cfg, SubscriberOptions{}).connected()
	survey := listen(t, cfg, SubscriberOptions{Survey: true}).connected()
	broker.Publish("plant/a", "1")
	survey.awaitValue("plant/a", 1)
	if first.awaitValue("plant/a", 1); first.Counters().Reconnects != 0 {
		t.Fatal("the survey evicted the daemon")
	}

	listen(t, cfg, SubscriberOptions{})
	const words = `another client probably uses the client id "hxmon-north"`
	first.awaitDetail(words)
	first.awaitText(words, first.logged)
}
