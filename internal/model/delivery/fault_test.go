package delivery

import (
	"errors"
	"fmt"
	"net/http"
	"testing"
	"time"
)

func TestRetryAfter(t *testing.T) {
	for value, want := range map[string]time.Duration{
		"":                              0,
		"soon":                          0,
		"-5":                            0,
		"120":                           2 * time.Minute,
		"99999999999999999999":          time.Hour,
		"Sat, 01 Mar 2025 00:00:30 GMT": 30 * time.Second,
		"Fri, 28 Feb 2025 00:00:00 GMT": 0,
	} {
		header := http.Header{"Retry-After": {value}, "Date": {"Sat, 01 Mar 2025 00:00:00 GMT"}}
		wrapped := fmt.Errorf("send: %w", HTTPFault(errors.New("busy"), http.StatusTooManyRequests, header))
		if got := FaultOf(wrapped); got.RetryAfter != want || got.NeedsPerson {
			t.Errorf("%q gives %v, want %v", value, got.RetryAfter, want)
		}
	}
}
