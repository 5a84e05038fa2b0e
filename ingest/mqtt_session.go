package ingest

import (
	"context"
	"errors"
	"log/slog"
	"maps"
	"net"
	"net/url"
	"slices"
	"sync"
	"time"

	mqtt "github.com/eclipse/paho.mqtt.golang"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/ingest/internal/wire"
)

const (
	connectTimeout = 10 * time.Second
	// disconnectTimeout bounds each step of a clean disconnect.
	disconnectTimeout = time.Second
	// filtersPerRequest is the most that some brokers take in one SUBSCRIBE.
	filtersPerRequest   = 8
	subscriptionRefused = 0x80
	askAgainAfter       = 30 * time.Second
	// expectAfter is how long nodes have to speak by themselves before those that the config names are asked.
	expectAfter   = 2 * time.Second
	maintainEvery = 500 * time.Millisecond
)

var errSettingsChanged = errors.New("the connection's settings changed")

// session is one connection to a broker.
type session struct {
	*link
	// opened holds the settings that the connection was made with.
	opened  *config.Broker
	address string
	client  mqtt.Client
	conn    *wire.Conn
	// alive ends with the connection, and its cause says why.
	alive context.Context
	end   context.CancelCauseFunc
}

// open connects to one address.
func (l *link) open(ctx context.Context, broker *config.Broker, address *url.URL) (*session, error) {
	settings, err := broker.TLS.Load()
	if err != nil {
		return nil, err
	}
	dialing, cancel := context.WithTimeout(ctx, connectTimeout)
	defer cancel()
	conn, err := wire.Dial(dialing, address, settings, broker.MaxMessageSize, &l.intake)
	if err != nil {
		return nil, err
	}
	l.mu.Lock()
	if l.address != "" && l.address != displayAddress(address) {
		l.upToDateAt = time.Time{} // Another address may be another broker, with an older backlog.
	}
	if !l.upToDateAt.IsZero() {
		conn.Absence = max(time.Since(l.upToDateAt), 1)
	}
	l.mu.Unlock()
	s := &session{link: l, opened: broker, address: displayAddress(address), conn: conn}
	s.alive, s.end = context.WithCancelCause(context.Background())
	options := mqtt.NewClientOptions().
		SetProtocolVersion(4).SetClientID(broker.ClientID).SetUsername(broker.Username).SetPassword(broker.Password.Reveal()).
		SetCleanSession(!broker.PersistentSession).SetAutoReconnect(false).
		SetConnectTimeout(connectTimeout).SetWriteTimeout(lastRetry).
		SetKeepAlive(broker.KeepAlive).SetPingTimeout(max(broker.KeepAlive/2, 2*time.Second)).
		SetConnectionLostHandler(func(_ mqtt.Client, err error) { s.end(err) }).
		SetCustomOpenConnectionFn(func(*url.URL, mqtt.ClientOptions) (net.Conn, error) { return s.conn, nil })
	options.Servers = []*url.URL{address}
	options.SetLogger(slog.New(slog.DiscardHandler)) // The default formats every debug line before it throws it away.
	if broker.Publish != nil {
		options.SetWill(broker.Publish.Topic+"/"+statusLevel, offline, broker.Publish.QoS, broker.Publish.Retain)
	}
	s.client = mqtt.NewClient(options)

	keep := context.AfterFunc(ctx, func() { _ = s.conn.Close() })
	defer keep()
	token := s.client.Connect()
	token.Wait()
	if token.Error() != nil {
		s.end(token.Error())
	}
	return s, token.Error()
}

// serve subscribes and keeps the connection in order. It returns why the connection ended, or nil if the context did.
func (s *session) serve(ctx context.Context) error {
	var publishing sync.WaitGroup
	if s.opened.Publish != nil {
		publishing.Go(func() { s.publishResults(ctx) })
	}
	stop := context.AfterFunc(ctx, func() {
		// The publisher ends by itself once it has sent what waits.
		timeout := time.AfterFunc(disconnectTimeout, func() { s.end(nil) })
		publishing.Wait()
		timeout.Stop()
		s.end(nil)
	})
	defer stop()
	s.accepted(s.address)
	s.maintain()
	publishing.Wait()
	if publish := s.opened.Publish; publish != nil && s.client.IsConnectionOpen() {
		s.client.Publish(publish.Topic+"/"+statusLevel, publish.QoS, publish.Retain, offline).WaitTimeout(disconnectTimeout)
	}
	s.client.Disconnect(uint(disconnectTimeout / time.Millisecond))
	_ = s.conn.Close()
	if ctx.Err() != nil {
		return nil
	}
	return context.Cause(s.alive)
}

// maintain renews subscriptions, watches the load and asks for Sparkplug births, until the connection ends.
func (s *session) maintain() {
	periodic, askAgain, expect := time.Tick(maintainEvery), time.Tick(askAgainAfter), time.NewTimer(expectAfter)
	s.subscribe(func(*route) bool { return true })
	for {
		select {
		case <-s.alive.Done():
			return
		case <-s.changed:
			if !sameConnection(*s.opened, *s.settings()) {
				s.end(errSettingsChanged)
				return
			}
			s.subscribe(func(*route) bool { return true })
			expect.Reset(expectAfter)
		case <-askAgain:
			s.subscribe((*route).isRefused)
		case now := <-expect.C:
			s.mu.Lock()
			for _, tag := range s.registry.NeverSeen() {
				s.nodes.Expect(tag, now.UnixNano())
			}
			s.mu.Unlock()
		case now := <-periodic:
			s.conn.Tick(now)
			s.mu.Lock()
			s.reportSilence(now)
			s.noteLoad(now, s.conn.Busy())
			commands := s.nodes.Tick(now.UnixNano(), s.options.Survey)
			s.mu.Unlock()
			for _, command := range commands {
				s.await(s.client.Publish(command.Topic, 0, false, command.Payload))
			}
		}
	}
}

// await reports whether an operation succeeded before the connection ended. One that fails ends it.
func (s *session) await(token mqtt.Token) bool {
	select {
	case <-s.alive.Done():
		return false
	case <-token.Done():
		if token.Error() != nil {
			s.end(token.Error())
		}
		return token.Error() == nil
	}
}

// subscribe asks for the chosen subscriptions, and drops those that have left the config.
func (s *session) subscribe(chosen func(*route) bool) {
	obsolete := maps.Clone(s.subscribed)
	var routes []*route
	s.mu.Lock()
	for _, r := range s.routes {
		delete(obsolete, r.Topic)
		if chosen(r) {
			routes = append(routes, r)
		}
	}
	s.mu.Unlock()
	for filter := range obsolete {
		if !s.await(s.client.Unsubscribe(filter)) {
			return
		}
		delete(s.subscribed, filter)
	}
	for batch := range slices.Chunk(routes, filtersPerRequest) {
		filters := map[string]byte{}
		for _, r := range batch {
			filters[r.Topic], s.subscribed[r.Topic] = r.QoS, true
		}
		token := s.client.SubscribeMultiple(filters, nil)
		if !s.await(token) {
			return
		}
		// A refusal is no error to the library.
		if answer, ok := token.(*mqtt.SubscribeToken); ok {
			for _, r := range batch {
				s.answered(r, answer.Result()[r.Topic] == subscriptionRefused)
			}
		}
	}
	s.subscriptionsAnswered()
}
