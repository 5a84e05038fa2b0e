// Package apiclient is how hxmon's commands reach a running daemon.
package apiclient

import (
	"bytes"
	"context"
	"crypto/tls"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/present/api"
)

// maxAnswer lies well above the longest list of alerts.
const maxAnswer = 256 << 20

// Client calls one daemon's API.
type Client struct {
	base            string
	user            string
	token, password config.Secret
	http            *http.Client
}

// AlertFilter selects alerts. The zero value selects all that are firing.
type AlertFilter struct {
	Exchanger string
	// All adds the resolved ones. Since, where set, does too, back to that time.
	All   bool
	Since time.Time
	Limit int
}

// Alerts lists alerts, newest first.
func (c *Client) Alerts(ctx context.Context, filter AlertFilter) (api.AlertList, error) {
	query := url.Values{"limit": {strconv.Itoa(api.MaxAlerts)}, "exchanger": {filter.Exchanger}}
	if filter.Limit != 0 {
		query.Set("limit", strconv.Itoa(filter.Limit))
	}
	if !filter.Since.IsZero() {
		query.Set("from", filter.Since.UTC().Format(time.RFC3339))
	}
	if filter.All || !filter.Since.IsZero() {
		query.Set("state", "all")
	}
	return call[api.AlertList](ctx, c, http.MethodGet, "/alerts?"+query.Encode(), nil)
}

// Acknowledge acknowledges an alert.
func (c *Client) Acknowledge(ctx context.Context, id string, action api.Action) (alerts.Record, error) {
	return post[alerts.Record](ctx, c, "/alerts", id, "ack", action)
}

// Shelve silences an alert for a time.
func (c *Client) Shelve(ctx context.Context, id string, shelving api.Shelving) (alerts.Record, error) {
	return post[alerts.Record](ctx, c, "/alerts", id, "shelve", shelving)
}

// Unshelve ends an alert's shelving early.
func (c *Client) Unshelve(ctx context.Context, id string, action api.Action) (alerts.Record, error) {
	return post[alerts.Record](ctx, c, "/alerts", id, "unshelve", action)
}

// SetOutOfService takes an exchanger out of service, or returns it.
func (c *Client) SetOutOfService(ctx context.Context, id string, out bool, action api.Action) (api.Exchanger, error) {
	verb := "in-service"
	if out {
		verb = "out-of-service"
	}
	return post[api.Exchanger](ctx, c, "/exchangers", id, verb, action)
}

// RecordCleaning records that an exchanger was cleaned.
func (c *Client) RecordCleaning(ctx context.Context, id string, cleaning api.Cleaning) (result.Cleaning, error) {
	return post[result.Cleaning](ctx, c, "/exchangers", id, "cleanings", cleaning)
}

// WithdrawCleaning takes back a recorded cleaning, and returns it.
func (c *Client) WithdrawCleaning(ctx context.Context, id string, cleaning api.Cleaning) (result.Cleaning, error) {
	return post[result.Cleaning](ctx, c, "/exchangers", id, "cleanings/withdraw", cleaning)
}

func post[Answer, Request any](ctx context.Context, c *Client, collection, id, verb string, request Request) (Answer, error) {
	body, err := json.Marshal(request)
	if id == "" {
		err = errors.New("the id is empty")
	}
	if err != nil {
		var none Answer
		return none, err
	}
	return call[Answer](ctx, c, http.MethodPost, collection+"/"+url.PathEscape(id)+"/"+verb, body)
}

func call[Answer any](ctx context.Context, c *Client, method, path string, body []byte) (answer Answer, err error) {
	request, err := http.NewRequestWithContext(ctx, method, c.base+api.Prefix+path, bytes.NewReader(body))
	if err != nil {
		return answer, err
	}
	if body != nil {
		request.Header.Set("Content-Type", "application/json")
	}
	if c.token != "" {
		request.Header.Set("Authorization", "Bearer "+c.token.Reveal())
	} else if c.password != "" {
		request.SetBasicAuth(c.user, c.password.Reveal())
	}
	response, err := c.http.Do(request)
	if err != nil {
		return answer, c.unreachable(err)
	}
	defer func() { _ = response.Body.Close() }()
	decoder := json.NewDecoder(io.LimitReader(response.Body, maxAnswer))
	if response.StatusCode != http.StatusOK {
		return answer, c.refused(response, decoder)
	}
	if err := decoder.Decode(&answer); err != nil {
		return answer, fmt.Errorf("what answers at %s does not seem to be hxmon: %w", c.base, err)
	}
	return answer, nil
}

func (c *Client) unreachable(err error) error {
	if wrapped, ok := errors.AsType[*url.Error](err); ok {
		err = wrapped.Err
	}
	var dial *net.OpError
	var name *net.DNSError
	var certificate *tls.CertificateVerificationError
	switch {
	case errors.As(err, &certificate):
		return fmt.Errorf("the certificate at %s is not trusted; give its issuer's with --ca-file: %w", c.base, certificate.Err)
	case errors.As(err, &dial) && dial.Op == "dial" && !dial.Timeout() && !errors.As(err, &name):
		return fmt.Errorf("the daemon is not running at %s (%w); start it with 'hxmon run', or say where it is with --config or --url", c.base, dial.Err)
	}
	return fmt.Errorf("cannot reach the daemon at %s: %w", c.base, err)
}

func (c *Client) refused(response *http.Response, body *json.Decoder) error {
	var refusal api.Error
	switch err := body.Decode(&refusal); {
	case response.StatusCode == http.StatusUnauthorized && c.token == "" && c.password == "":
		return fmt.Errorf("the daemon at %s needs its token or password; give its config with --config, or set HXMON_TOKEN", c.base)
	case response.StatusCode == http.StatusUnauthorized:
		return fmt.Errorf("the daemon at %s does not accept this token or password", c.base)
	case err == nil && refusal.Message != "":
		return errors.New(printable(refusal.Message))
	case response.StatusCode == http.StatusBadRequest && strings.HasPrefix(c.base, "http:"):
		return fmt.Errorf("%s answered 400 Bad Request; if the daemon uses TLS, its URL starts with https", c.base)
	}
	return fmt.Errorf("what answers at %s does not seem to be hxmon: HTTP status %d", c.base, response.StatusCode)
}
