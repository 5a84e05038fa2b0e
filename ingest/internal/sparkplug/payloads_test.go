package sparkplug

import (
	"encoding/hex"
	"os"
	"strings"
	"testing"
	"time"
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
