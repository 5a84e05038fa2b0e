package demo

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"time"

	mqtt "github.com/eclipse/paho.mqtt.golang"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/model/sample"
)

// Publish sends the simulated plant's readings to the config's first broker, until the context ends.
// It tells note how the connection fares.
func Publish(ctx context.Context, cfg *config.Config, note func(string)) error {
	if len(cfg.Brokers) == 0 {
		return errors.New("the config has no mqtt section to publish to")
	}
	plant, err := newPlant(cfg, time.Now())
	if err != nil {
		return err
	}
	return plant.publish(ctx, &cfg.Brokers[0], note)
}

func (p *plant) publish(ctx context.Context, broker *config.Broker, note func(string)) error {
	security, err := broker.TLS.Load()
	if err != nil {
		return err
	}
	options := mqtt.NewClientOptions().SetClientID(broker.ClientID + "-plant").SetAutoReconnect(false).SetConnectTimeout(5 * time.Second).
		SetUsername(broker.Username).SetPassword(broker.Password.Reveal()).SetTLSConfig(security).SetProtocolVersion(4)
	for _, url := range broker.URLs {
		options.AddBroker(url)
	}
	client := mqtt.NewClient(options)
	defer client.Disconnect(100)

	ticker := time.NewTicker(time.Second)
	defer ticker.Stop()
	var samples []sample.Sample
	lastState := ""
	for {
		state := "publishing the simulated plant to " + broker.Name
		if !client.IsConnectionOpen() {
			attempt := client.Connect()
			if attempt.Wait() && attempt.Error() != nil {
				state = fmt.Sprintf("cannot reach %s, and will try again: %v", broker.Name, attempt.Error())
			}
		}
		if state != lastState {
			note(state)
			lastState = state
		}
		samples = p.read(samples[:0], time.Now().Truncate(time.Millisecond))
		for _, s := range samples {
			client.Publish(p.cfg.Tags[s.Tag].Name, 0, false, payload(s))
		}
		select {
		case <-ctx.Done():
			return nil
		case <-ticker.C:
		}
	}
}

func payload(s sample.Sample) string {
	value := "null"
	if s.Quality == sample.Good {
		value = strconv.FormatFloat(s.Value, 'f', -1, 64)
	}
	return fmt.Sprintf(`{"value":%s,"timestamp":%d}`, value, s.Time/int64(time.Millisecond))
}
