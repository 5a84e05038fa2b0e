package influx

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"regexp"
	"strconv"
	"strings"
	"time"

	influxdb2 "github.com/influxdata/influxdb-client-go/v2"
	"github.com/influxdata/influxdb-client-go/v2/api"
	influxhttp "github.com/influxdata/influxdb-client-go/v2/api/http"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/model/delivery"
	"github.com/hxmon/hxmon/internal/model/text"
)

// Client writes to one bucket.
type Client struct {
	settings config.InfluxDB
	http     *http.Client
	writer   api.WriteAPIBlocking
}

// New returns a client. It connects when it first writes.
func New(settings config.InfluxDB) *Client {
	transport := &http.Transport{Proxy: http.ProxyFromEnvironment, IdleConnTimeout: 90 * time.Second}
	if len(settings.CA) > 0 {
		roots := x509.NewCertPool()
		roots.AppendCertsFromPEM(settings.CA)
		transport.TLSClientConfig = &tls.Config{RootCAs: roots, MinVersion: tls.VersionTLS12}
	}
	client := &http.Client{
		Transport: transport,
		Timeout:   settings.Timeout,
		// Following a redirect turns the POST into a GET, and a login page's 200 would pass for a write.
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}
	options := influxdb2.DefaultOptions().SetHTTPClient(client).SetPrecision(time.Millisecond).
		SetUseGZip(settings.Gzip).SetApplicationName("hxmon")
	server := influxdb2.NewClientWithOptions(settings.URL, settings.Token.Reveal(), options)
	return &Client{settings: settings, http: client, writer: server.WriteAPIBlocking(settings.Org, settings.Bucket)}
}

// Close ends idle connections.
func (c *Client) Close() { c.http.CloseIdleConnections() }

// Rejection is a point that the server will never take.
type Rejection struct {
	Line, Reason string
}

// Write sends lines. After an error all of them should be sent again later, which doubles nothing: a point
// replaces its earlier self. Without one, each is either stored or among the rejections.
func (c *Client) Write(ctx context.Context, lines string) ([]Rejection, error) {
	attempt := attempt{client: c}
	if err := attempt.write(ctx, lines); err != nil {
		return nil, c.explain(err)
	}
	if attempt.unexplained != nil && !attempt.accepted {
		return nil, c.explain(attempt.unexplained)
	}
	return attempt.rejections, nil
}

// attempt halves a refused batch until the points at fault stand alone.
type attempt struct {
	client     *Client
	rejections []Rejection
	accepted   bool
	// unexplained is a refusal that names no fault in a point. A proxy or a wrong setting refuses every request in that
	// way, so it counts against a point only when the server takes another.
	unexplained error
}

// maxUnexplained bounds the points that are tried alone while the server takes none and blames none.
const maxUnexplained = 32

var (
	blamesPoint  = regexp.MustCompile(`(?i)partial write|unable to parse|type conflict|line protocol|retention|parsing failed`)
	droppedCount = regexp.MustCompile(`dropped=(\d+)`)
)

func (a *attempt) write(ctx context.Context, lines string) error {
	err := a.client.writer.WriteRecord(ctx, lines)
	if err == nil {
		a.accepted = true
		return nil
	}
	refusal := answerOf(err)
	if refusal == nil || !isAboutContent(refusal.StatusCode) {
		return err
	}
	count := strings.Count(lines, "\n")
	dropped := droppedCount.FindStringSubmatch(refusal.Message)
	if count > 1 && (dropped == nil || dropped[1] != strconv.Itoa(count)) {
		middle := strings.LastIndexByte(lines[:len(lines)/2], '\n') + 1
		if middle == 0 {
			middle = strings.IndexByte(lines, '\n') + 1
		}
		if err := a.write(ctx, lines[:middle]); err != nil {
			return err
		}
		return a.write(ctx, lines[middle:])
	}
	if !blamesPoint.MatchString(refusal.Message) {
		a.unexplained = err
		if !a.accepted && len(a.rejections) >= maxUnexplained {
			return err
		}
	}
	reason := a.client.serverText(refusal)
	for line := range strings.Lines(lines) {
		a.rejections = append(a.rejections, Rejection{Line: strings.TrimSuffix(line, "\n"), Reason: reason})
	}
	return nil
}

func isAboutContent(status int) bool {
	return status == http.StatusBadRequest || status == http.StatusRequestEntityTooLarge || status == http.StatusUnprocessableEntity
}

// maxAnswer keeps a proxy's error page from filling the log.
const maxAnswer = 400

// serverText is the server's answer, short and without the token, which a proxy's error page may repeat.
func (c *Client) serverText(refusal *influxhttp.Error) string {
	answer := refusal.Message
	if c.settings.Token != "" {
		answer = strings.ReplaceAll(answer, c.settings.Token.Reveal(), c.settings.Token.String())
	}
	return strings.TrimSuffix(fmt.Sprintf("HTTP %d: %s", refusal.StatusCode, text.Shorten(text.OneLine(answer), maxAnswer)), ": ")
}

// explain says what to check.
func (c *Client) explain(err error) error {
	refusal := answerOf(err)
	if refusal == nil {
		if request, ok := errors.AsType[*url.Error](err); ok {
			err = request.Err
		}
		return fmt.Errorf("cannot reach InfluxDB at %s: %w", c.settings.URL, err)
	}
	return delivery.HTTPFault(c.advise(refusal), refusal.StatusCode, refusal.Header)
}

func (c *Client) advise(refusal *influxhttp.Error) error {
	answer := c.serverText(refusal)
	status := refusal.StatusCode
	switch {
	case status == http.StatusUnauthorized, status == http.StatusForbidden:
		return fmt.Errorf("InfluxDB refuses the token (%s); check that influxdb.token may write to the bucket %q", answer, c.settings.Bucket)
	case status == http.StatusNotFound:
		return fmt.Errorf("InfluxDB has no bucket %q (%s); create it, or check influxdb.url, org and bucket", c.settings.Bucket, answer)
	case status < http.StatusInternalServerError && status != http.StatusTooManyRequests:
		return fmt.Errorf("InfluxDB refuses every write (%s); check influxdb.url, org and bucket", answer)
	}
	return fmt.Errorf("InfluxDB cannot take points now (%s)", answer)
}
