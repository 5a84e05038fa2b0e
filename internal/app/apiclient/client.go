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

// Exchangers returns the first page of the plant's exchangers.
func (c *Client) Exchangers(ctx context.Context) (api.ExchangerList, error) {
	return call[api.ExchangerList](ctx, c, http.MethodGet, "/exchangers", nil)
}

// Annotations returns those of an exchanger.
func (c *Client) Annotations(ctx context.Context, id string) ([]result.Annotation, error) {
	series, err := call[api.Series[result.Annotation]](ctx, c, http.MethodGet, "/exchangers/"+url.PathEscape(id)+"/annotations", nil)
	return series["annotations"], err
}

// ChangeAlert posts to one of an alert's routes, and returns the alert as it then stands.
func (c *Client) ChangeAlert(ctx context.Context, id, route string, request api.Request) (alerts.Record, error) {
	return Post[alerts.Record](ctx, c, "/alerts", id, route, request)
}

// Post sends a request to a route of one member of a collection, as in "/exchangers", "E-101", "cleanings".
func Post[Answer any](ctx context.Context, c *Client, collection, id, route string, request api.Request) (Answer, error) {
	if id == "" {
		return *new(Answer), errors.New("the id is empty")
	}
	body, _ := json.Marshal(request) // It holds only texts.
	return call[Answer](ctx, c, http.MethodPost, collection+"/"+url.PathEscape(id)+"/"+route, body)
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
	err := body.Decode(&refusal)
	switch {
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
