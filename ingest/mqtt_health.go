package ingest

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"go.uber.org/zap"

	"github.com/hxmon/hxmon/ingest/internal/wire"
	"github.com/hxmon/hxmon/internal/model/sample"
	"github.com/hxmon/hxmon/internal/model/units"
)

const (
	// silenceAfter is how long a subscription may deliver nothing before that is logged.
	silenceAfter = 15 * time.Second
	// conflictEvictions in a row, each within conflictMemory of the last, point to a second client with the same id.
	conflictEvictions = 2
	conflictMemory    = 5 * time.Minute
	// A failure that stays the same is logged again after logAgainAfter.
	logAgainAfter = 5 * time.Minute
	// A link that handles messages for saturatedShare of a loadPeriod is at its capacity.
	loadPeriod     = 5 * time.Second
	saturatedShare = 0.75
	// namedFilters is how many subscriptions a message names.
	namedFilters = 5
)

// health is what a link knows of its connection.
type health struct {
	connected, catchingUp bool
	address               string
	// failure says why the link is not connected.
	failure                    string
	since, lastMessage, logged time.Time
	// evicted is when the broker last closed the connection, and cleared when the next attempt fails.
	evicted       time.Time
	evictions     int
	silenceLogged bool
	everAccepted  bool
	// busy is the time spent on messages since loadSince.
	busy                        time.Duration
	loadSince, saturationLogged time.Time
	saturated                   bool
}

func (l *link) failed(why string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.evictions, l.evicted = 0, time.Time{}
	if now := time.Now(); why != l.failure || now.Sub(l.logged) >= logAgainAfter {
		l.logged = now
		l.logger.Warn("not connected to the broker; trying again", zap.String("reason", why))
	}
	l.failure = why
}

// accepted notes that the broker has let the client in.
func (l *link) accepted(address string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.everAccepted {
		l.registry.Counters.Reconnects++
	}
	l.everAccepted, l.failure = true, "waiting for "+address+" to answer the subscriptions"
	if !l.evicted.IsZero() && address == l.address {
		l.evictions++
		if l.evictions == conflictEvictions {
			l.logger.Warn(l.clientIDConflict())
		} else if l.evictions < conflictEvictions {
			l.logger.Info("the broker was back at once; if it keeps closing the connection, another client may be using this client id",
				zap.String("client_id", l.broker.ClientID))
		}
	}
	l.address = address
}

func (l *link) answered(r *route, refused bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if refused && !r.refused {
		l.logger.Warn(refusal([]string{r.Topic}))
	}
	r.refused = refused
}

func (l *link) subscriptionsAnswered() {
	l.mu.Lock()
	defer l.mu.Unlock()
	refused := l.filters((*route).isRefused)
	connected := len(refused) == 0 || len(refused) < len(l.routes)
	if !connected {
		l.failure = refusal(refused)
	}
	if connected == l.connected {
		return
	}
	l.connected, l.since = connected, time.Now()
	if connected && l.evictions < conflictEvictions {
		l.logger.Info("connected to the broker", zap.String("address", l.address), zap.String("client_id", l.broker.ClientID))
	}
}

// ended notes the end of a connection, for a cause or by choice.
func (l *link) ended(cause error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	now := time.Now()
	l.nodes.Suspend(now.UnixNano())
	if now.Sub(l.evicted) > conflictMemory {
		l.evictions = 0
	}
	// A connection that timed out may have been dead since its last ping.
	if lastPing := now.Add(-2 * l.broker.KeepAlive); !l.catchingUp && lastPing.After(l.since) && lastPing.After(l.upToDateAt) {
		l.upToDateAt = lastPing
	}
	l.connected, l.catchingUp, l.since, l.evicted = false, false, now, time.Time{}
	switch {
	case cause == nil:
		l.failure = "stopped"
		return
	case errors.Is(cause, errSettingsChanged):
		l.failure = "connecting with new settings"
		return
	case strings.Contains(cause.Error(), "pingresp"):
		l.failure = "the broker stopped answering"
	case errors.Is(cause, wire.ErrNotMQTT):
		l.failure = cause.Error()
	default:
		l.failure, l.evicted = "the broker closed the connection", now
	}
	if l.evictions < conflictEvictions {
		l.logger.Warn("lost the broker; reconnecting", zap.String("reason", l.failure), zap.Error(cause))
	}
}

func (l *link) clientIDConflict() string {
	return fmt.Sprintf("the broker stays up but keeps closing the connection: another client probably uses the client id %q; "+
		"stop it, or set another client_id", l.broker.ClientID)
}

func refusal(filters []string) string {
	return "the broker refused the subscription to " + nameFilters(filters) + "; check the filter, and the broker's ACL for this user"
}

func silence(filters []string) string {
	return "nothing has arrived through the subscription to " + nameFilters(filters) +
		": either nothing is published there, or the broker's ACL hides it from this user"
}

func nameFilters(filters []string) string {
	if len(filters) > namedFilters {
		return fmt.Sprintf("%s and %d more", strings.Join(filters[:namedFilters], ", "), len(filters)-namedFilters)
	}
	return strings.Join(filters, ", ")
}

func (l *link) filters(chosen func(*route) bool) []string {
	var filters []string
	for _, r := range l.routes {
		if chosen(r) {
			filters = append(filters, r.Topic)
		}
	}
	return filters
}

func (r *route) isRefused() bool { return r.refused }
func (r *route) silent() bool    { return !r.heard && !r.refused }

func (l *link) reportSilence(now time.Time) {
	if !l.connected || l.silenceLogged || now.Sub(l.since) < silenceAfter {
		return
	}
	l.silenceLogged = true
	if silent := l.filters((*route).silent); silent != nil {
		l.logger.Warn(silence(silent))
	}
}

const saturation = "messages arrive about as fast as they can be decoded, so the broker may be delaying or dropping some; " +
	"narrow the subscriptions, publish less often, or give hxmon more CPU"

// noteLoad watches for the loss that no counter shows: what the broker drops for a client that cannot keep up.
func (l *link) noteLoad(now time.Time, busy time.Duration) {
	elapsed := now.Sub(l.loadSince)
	l.busy += busy
	if elapsed < loadPeriod {
		return
	}
	l.saturated = !l.catchingUp && l.busy.Seconds() > saturatedShare*elapsed.Seconds()
	l.busy, l.loadSince = 0, now
	if l.saturated && now.Sub(l.saturationLogged) >= logAgainAfter {
		l.saturationLogged = now
		l.logger.Warn(saturation)
	}
}

func (l *link) state(now time.Time) sample.BrokerState {
	state := sample.BrokerState{Name: l.broker.Name, Connected: l.connected, CatchingUp: l.catchingUp, Since: l.since.UTC()}
	if l.evictions >= conflictEvictions && now.Sub(l.since) < conflictMemory {
		state.Problems = append(state.Problems, l.clientIDConflict())
	}
	if !l.connected {
		state.Problems = append(state.Problems, l.failure)
		state.Detail = strings.Join(state.Problems, "; ")
		return state
	}
	if refused := l.filters((*route).isRefused); refused != nil {
		state.Problems = append(state.Problems, refusal(refused))
	}
	if silent := l.filters((*route).silent); silent != nil {
		state.Problems = append(state.Problems, silence(silent))
	}
	if l.saturated {
		state.Problems = append(state.Problems, saturation)
	}
	if l.overload.text != "" {
		state.Problems = append(state.Problems, l.overload.text)
	}
	summary := "connected to " + l.address
	if quiet := now.Sub(l.lastMessage); !l.lastMessage.IsZero() && quiet >= time.Minute {
		summary += ", with no message for " + units.FormatDuration(quiet)
	}
	state.Detail = strings.Join(append([]string{summary}, state.Problems...), "; ")
	return state
}

// explain says what this link knows about a tag's silence.
func (l *link) explain(tag string, seen bool) string {
	if !l.connected {
		return "the broker " + l.broker.Name + " is not connected: " + l.failure
	}
	if cause := l.nodes.Explain(tag); cause != "" || seen {
		return cause
	}
	switch r := l.tree.find(tag, false); {
	case r != nil && r.refused:
		return refusal([]string{r.Topic})
	case r != nil && !r.heard:
		return silence([]string{r.Topic})
	case l.lastMessage.IsZero() && len(l.routes) > 0:
		return "the broker " + l.broker.Name + " is connected but has sent nothing; check the subscriptions, and its ACL for this user"
	}
	return ""
}
