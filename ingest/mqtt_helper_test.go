package ingest

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"go.uber.org/zap"
	"go.uber.org/zap/zaptest/observer"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/dev/testserver"
	"github.com/hxmon/hxmon/internal/model/sample"
)

// plantWith returns a config with the given mqtt block and one exchanger, E-1, whose readings are the tags.
func plantWith(t testing.TB, mqtt string, tags ...string) *config.Config {
	t.Helper()
	readings := []any{"100 degC", "80 degC", "20 degC", "40 degC"}
	for i, tag := range tags {
		readings[i] = fmt.Sprintf("{tag: %q, unit: degC}", tag)
	}
	text := "site: north\nmqtt: " + mqtt + "\n" +
		fmt.Sprintf("exchangers: [{id: E-1, hot: {inlet: %s, outlet: %s}, cold: {inlet: %s, outlet: %s}}]", readings...)
	cfg, err := config.Parse([]byte(text), "test.yaml")
	if err != nil {
		t.Fatal(err)
	}
	return cfg
}

// listening is a subscriber that runs until the test ends, with what it has delivered and logged.
type listening struct {
	*Subscriber
	t       *testing.T
	cfg     *config.Config
	logs    *observer.ObservedLogs
	samples map[string][]sample.Sample
	stop    func()
}

func listen(t *testing.T, cfg *config.Config, options SubscriberOptions) *listening {
	t.Helper()
	core, logs := observer.New(zap.InfoLevel)
	options.Logger = zap.New(core)
	ctx, cancel := context.WithCancel(context.Background())
	done := make(chan struct{})
	l := &listening{
		Subscriber: NewSubscriber(cfg, options), t: t, cfg: cfg, logs: logs, samples: map[string][]sample.Sample{},
		stop: func() { cancel(); <-done },
	}
	go func() { l.Run(ctx); close(done) }()
	t.Cleanup(l.stop)
	return l
}

func (l *listening) reload(cfg *config.Config) {
	l.cfg = cfg
	l.Reload(cfg)
}

// connected waits until every broker is connected and has handed over its backlog.
func (l *listening) connected() *listening {
	l.t.Helper()
	testserver.Eventually(l.t, func() error {
		for _, broker := range l.Brokers() {
			if !broker.Connected || broker.CatchingUp {
				return fmt.Errorf("broker: %+v", broker)
			}
		}
		return nil
	})
	return l
}

func (l *listening) collect() {
	for _, s := range l.Take(nil) {
		name := l.cfg.Tags[s.Tag].Name
		l.samples[name] = append(l.samples[name], s)
	}
}

// awaitSample waits until the tag's last sample satisfies a condition, and returns it.
func (l *listening) awaitSample(tag string, wanted func(sample.Sample) bool) sample.Sample {
	l.t.Helper()
	testserver.Eventually(l.t, func() error {
		l.collect()
		if got := l.samples[tag]; len(got) == 0 || !wanted(got[len(got)-1]) {
			return fmt.Errorf("samples of %s: %+v; tags: %+v; brokers: %+v", tag, got[max(0, len(got)-5):], l.Tags("E-1"), l.Brokers())
		}
		return nil
	})
	return l.samples[tag][len(l.samples[tag])-1]
}

func (l *listening) awaitValue(tag string, value float64) sample.Sample {
	l.t.Helper()
	return l.awaitSample(tag, func(s sample.Sample) bool { return s.Quality == sample.Good && s.Value == value })
}

func (l *listening) awaitGone(tag string) {
	l.t.Helper()
	l.awaitSample(tag, func(s sample.Sample) bool { return s.Quality == sample.Gone })
}

func (l *listening) awaitText(words string, text func() string) {
	l.t.Helper()
	testserver.Eventually(l.t, func() error {
		if got := text(); !strings.Contains(got, words) {
			return fmt.Errorf("%q is not in %q", words, got)
		}
		return nil
	})
}

func (l *listening) awaitDetail(words string) {
	l.t.Helper()
	l.awaitText(words, func() string { return l.Brokers()[0].Detail })
}

func (l *listening) awaitTagProblem(tag, words string) {
	l.t.Helper()
	l.awaitText(words, func() string { return l.tag(tag).Problem })
}

func (l *listening) tag(name string) sample.TagState {
	states := l.Tags("")
	if i := slices.IndexFunc(states, func(s sample.TagState) bool { return s.Name == name }); i >= 0 {
		return states[i]
	}
	return sample.TagState{}
}

func (l *listening) logged() string {
	var text strings.Builder
	for _, entry := range l.logs.All() {
		fmt.Fprintln(&text, entry.Message, entry.ContextMap())
	}
	return text.String()
}

func stamped(value float64, at time.Time) string {
	return fmt.Sprintf(`{"value":%g,"timestamp":%d}`, value, at.UnixMilli())
}
