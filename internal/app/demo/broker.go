package demo

import (
	"errors"
	"fmt"
	"time"

	nats "github.com/nats-io/nats-server/v2/server"
)

// startBroker starts an MQTT broker on a free loopback port, and returns its URL.
func startBroker(dir string) (url string, stop func(), err error) {
	options := &nats.Options{
		ServerName: "hxmon-demo", DontListen: true, JetStream: true, StoreDir: dir, NoLog: true, NoSigs: true,
		MQTT: nats.MQTTOpts{Host: "127.0.0.1", Port: nats.RANDOM_PORT},
	}
	server, err := nats.NewServer(options)
	if err != nil {
		return "", nil, fmt.Errorf("start the demo's broker: %w", err)
	}
	stop = func() {
		server.Shutdown()
		server.WaitForShutdown()
	}
	server.Start()
	if !server.ReadyForConnections(time.Minute) {
		stop()
		return "", nil, errors.New("the demo's broker did not start")
	}
	// The server has put the port that it chose into its options.
	return fmt.Sprintf("tcp://127.0.0.1:%d", options.MQTT.Port), stop, nil
}
