// Package delivery describes what a receiver has said about its own failure.
package delivery

import (
	"errors"
	"net/http"
	"strconv"
	"time"
)

// maxRetryAfter keeps a mistaken header from holding alerts back for days.
const maxRetryAfter = time.Hour

// Fault is a failure to deliver that may be tried again.
type Fault struct {
	Err error
	// RetryAfter is how long the receiver wants to be left alone.
	RetryAfter time.Duration
	// NeedsPerson says that waiting will not help: a setting, here or at the receiver, must be put right.
	NeedsPerson bool
}

func (f Fault) Error() string { return f.Err.Error() }

func (f Fault) Unwrap() error { return f.Err }

// FaultOf returns what an error says of the receiver, which is nothing unless it wraps a Fault.
func FaultOf(err error) Fault {
	fault, _ := errors.AsType[Fault](err)
	fault.Err = err
	return fault
}

// HTTPFault adds to an error what the status and the headers of an answer say. A 404 may need a person too, but
// proxies also give it while the server behind them restarts.
func HTTPFault(err error, status int, header http.Header) Fault {
	return Fault{
		Err: err, RetryAfter: min(max(retryAfter(header), 0), maxRetryAfter),
		NeedsPerson: status == http.StatusUnauthorized || status == http.StatusForbidden || status == http.StatusGone,
	}
}

// retryAfter reads both forms of RFC 9110, section 10.2.3: seconds, or a date, which is on the receiver's clock.
func retryAfter(header http.Header) time.Duration {
	value := header.Get("Retry-After")
	if seconds, err := strconv.ParseUint(value, 10, 32); err == nil || errors.Is(err, strconv.ErrRange) {
		return time.Duration(seconds) * time.Second
	}
	until, err := http.ParseTime(value)
	if err != nil {
		return 0
	}
	if now, err := http.ParseTime(header.Get("Date")); err == nil {
		return until.Sub(now)
	}
	return time.Until(until)
}
