package sparkplug

import (
	"encoding/hex"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/hxmon/hxmon/ingest/internal/livetags"
)

// sparkplugStart is the time of the first payloads. The others follow within seconds.
var sparkplugStart = time.Date(2025, 3, 1, 12, 0, 0, 0, time.UTC)

// sparkplugPayloads returns the payloads by name. An independent encoder made them; encode.js says what is in each.
func sparkplugPayloads(t testing.TB) map[string][]byte {
	listing, err := os.ReadFile("testdata/payloads.txt")
	payloads := map[string][]byte{}
	for words := strings.Fields(string(listing)); len(words) > 1 && err == nil; words = words[2:] {
		payloads[words[0]], err = hex.DecodeString(words[1])
	}
	if err != nil {
		t.Fatal(err)
	}
	return payloads
}

func TestQualitiesAndWords(t *testing.T) {
	for _, c := range []struct {
		metric metric
		want   livetags.Value
	}{
		{metric{quality: 203, carrier: metricInt, bits: 7}, livetags.Value{Number: 7}},
		{metric{quality: 216, carrier: metricInt, bits: 7}, livetags.Value{Number: 7}},
		{metric{quality: 500, carrier: metricInt, bits: 7}, livetags.Value{Fault: livetags.Flagged, Evidence: "500"}},
		{metric{quality: 192, carrier: metricString, text: []byte("81,2 °C")}, livetags.Value{Number: 81.2, Unit: "°C"}},
		{metric{quality: 192, carrier: metricBoolean, bits: 1}, livetags.Value{Fault: livetags.NotANumber, Evidence: "true"}},
	} {
		if got := c.metric.value(0, true); got != c.want {
			t.Errorf("%+v: got %+v, want %+v", c.metric, got, c.want)
		}
	}
}
