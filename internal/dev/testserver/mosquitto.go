package testserver

import (
	"fmt"
	"net"
	"sync"
	"testing"

	mqtt "github.com/eclipse/paho.mqtt.golang"
)

// MosquittoOptions adjusts a test's broker.
type MosquittoOptions struct {
	// Persistent saves sessions and queued messages at every change, so they survive a Kill.
	Persistent bool
	// Config is added to the config file. Each listener in it has its own access settings, and the first
	// listener, at Address, stays open to all.
	Config string
}

// Mosquitto is a real MQTT broker. It queues without limit for a client that is away.
type Mosquitto struct {
	*Process
	// Address is host:port, and URL is the same with tcp://.
	Address, URL string

	mu        sync.Mutex
	publisher mqtt.Client
}

// StartMosquitto starts a broker and waits until it listens.
func StartMosquitto(t testing.TB, options MosquittoOptions) *Mosquitto {
	t.Helper()
	program := Find(t, "install Debian's mosquitto package", "mosquitto")
	dir, address := t.TempDir(), FreeAddress(t)
	// Started as root, Mosquitto would become a user who cannot read the test's files. Others ignore the line.
	config := "user root\nper_listener_settings true\nmax_queued_messages 0\n"
	if options.Persistent {
		config += fmt.Sprintf("persistence true\npersistence_location %s/\nautosave_interval 1\nautosave_on_changes true\n", dir)
	}
	config += MosquittoListener(address) + "allow_anonymous true\n" + options.Config + "\n"
	path := WriteFile(t, "mosquitto.conf", config)
	m := &Mosquitto{Process: Start(t, program, "-c", path), Address: address, URL: "tcp://" + address}
	WaitForPort(t, address)
	return m
}

// MosquittoListener is the config line that opens a listener on an address.
func MosquittoListener(address string) string {
	host, port, _ := net.SplitHostPort(address)
	return fmt.Sprintf("listener %s %s\n", port, host)
}

// Restart starts the broker again on the same address, after killing it if it still runs, and waits until it listens.
func (m *Mosquitto) Restart() {
	m.t.Helper()
	m.Process.Restart()
	WaitForPort(m.t, m.Address)
}

// Connect returns a client of this broker, as ConnectMQTT does.
func (m *Mosquitto) Connect(id string) mqtt.Client { return ConnectMQTT(m.t, m.URL, id) }

// ConnectMQTT returns a client with a clean session. It does not reconnect, and it leaves when the test ends.
func ConnectMQTT(t testing.TB, url, id string) mqtt.Client {
	t.Helper()
	client := mqtt.NewClient(mqtt.NewClientOptions().AddBroker(url).SetClientID(id).SetAutoReconnect(false))
	Eventually(t, func() error { return Await(client.Connect()) })
	t.Cleanup(func() { client.Disconnect(100) })
	return client
}

// Publish sends a message at QoS 1 and waits until the broker has it. It connects again after a restart.
func (m *Mosquitto) Publish(topic, payload string) { m.publish(topic, payload, false) }

// Retain is Publish for a retained message.
func (m *Mosquitto) Retain(topic, payload string) { m.publish(topic, payload, true) }

func (m *Mosquitto) publish(topic, payload string, retained bool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	Eventually(m.t, func() error {
		if m.publisher == nil || !m.publisher.IsConnectionOpen() {
			m.publisher = m.Connect("test-publisher")
		}
		return Await(m.publisher.Publish(topic, 1, retained, payload))
	})
}

// Await waits for an MQTT operation and returns how it ended.
func Await(token mqtt.Token) error {
	if !token.WaitTimeout(Patience) {
		return fmt.Errorf("no answer from the broker in %v", Patience)
	}
	return token.Error()
}
