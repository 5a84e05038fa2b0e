package influx

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	influxhttp "github.com/influxdata/influxdb-client-go/v2/api/http"
)

// Deletion names points that the store no longer agrees with. InfluxDB merges a rewritten point into the old one,
// so only deleting takes a field away.
type Deletion struct {
	Measurement string            `json:"measurement"`
	Tags        map[string]string `json:"tags"`
	// From and Through both belong to the range.
	From    time.Time `json:"from"`
	Through time.Time `json:"through"`
}

// Delete removes points from InfluxDB 1 or 2. After an error it should be tried again later. A refusal is the answer
// of a server that takes writes and will not delete, as InfluxDB 3 will not.
func (c *Client) Delete(ctx context.Context, d Deletion) (refusal string, err error) {
	err = c.deleteV2(ctx, d)
	if answer := answerOf(err); answer != nil && answer.StatusCode == http.StatusNotFound {
		err = c.deleteV1(ctx, d)
	}
	if err == nil {
		return "", nil
	}
	answer := answerOf(err)
	if answer == nil || slices.Contains(busyStatuses, answer.StatusCode) {
		return "", c.explain(err)
	}
	// An empty write tells a refusal to delete from a wrong token or bucket, which can be put right.
	err = c.writer.WriteRecord(ctx, "")
	if probe := answerOf(err); err != nil && (probe == nil || !isAboutContent(probe.StatusCode)) {
		return "", c.explain(err)
	}
	return "InfluxDB does not delete outdated points, so old values may stay there (" + c.serverText(answer) + ")", nil
}

var busyStatuses = []int{http.StatusTooManyRequests, http.StatusBadGateway, http.StatusServiceUnavailable, http.StatusGatewayTimeout}

// conditions writes each tag's condition, with its value between the given quotes.
func (d Deletion) conditions(quote string) string {
	escaper := strings.NewReplacer(`\`, `\\`, quote, `\`+quote)
	var all strings.Builder
	for _, key := range slices.Sorted(maps.Keys(d.Tags)) {
		fmt.Fprintf(&all, ` AND %q=%s`, key, quote+escaper.Replace(tagValue(d.Tags[key]))+quote)
	}
	return all.String()
}

func (c *Client) deleteV2(ctx context.Context, d Deletion) error {
	body, err := json.Marshal(struct {
		Start     time.Time `json:"start"`
		Stop      time.Time `json:"stop"`
		Predicate string    `json:"predicate"`
	}{d.From.UTC(), d.end().UTC(), fmt.Sprintf("_measurement=%q", d.Measurement) + d.conditions(`"`)})
	if err != nil {
		return err
	}
	return c.post(ctx, "/api/v2/delete", url.Values{"org": {c.settings.Org}, "bucket": {c.settings.Bucket}}, body)
}

// end lies between the last point's millisecond and the next, so it does not matter whether a server includes it.
func (d Deletion) end() time.Time {
	return d.Through.Truncate(time.Millisecond).Add(time.Millisecond / 2)
}

func (c *Client) deleteV1(ctx context.Context, d Deletion) error {
	database, _, _ := strings.Cut(c.settings.Bucket, "/")
	statement := fmt.Sprintf("DELETE FROM %q WHERE time >= %d AND time < %d", d.Measurement, d.From.UnixNano(), d.end().UnixNano())
	return c.post(ctx, "/query", url.Values{"db": {database}, "q": {statement + d.conditions("'")}}, nil)
}

// post returns a failure in the form that the library gives to those of writes.
func (c *Client) post(ctx context.Context, path string, query url.Values, body []byte) error {
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, strings.TrimRight(c.settings.URL, "/")+path+"?"+query.Encode(), bytes.NewReader(body))
	if err != nil {
		return err
	}
	request.Header.Set("Content-Type", "application/json")
	if c.settings.Token != "" {
		request.Header.Set("Authorization", "Token "+c.settings.Token.Reveal())
	}
	response, err := c.http.Do(request)
	if err != nil {
		return err
	}
	defer func() { _ = response.Body.Close() }()
	answer, err := io.ReadAll(io.LimitReader(response.Body, 64<<10))
	// InfluxDB 1 answers 200 to a statement that fails.
	if response.StatusCode/100 != 2 || bytes.Contains(answer, []byte(`"error"`)) {
		err = cmp.Or(err, error(&influxhttp.Error{StatusCode: response.StatusCode, Message: string(answer), Header: response.Header}))
	}
	return err
}

// answerOf returns the server's refusal, or nil for an error that is not one.
func answerOf(err error) *influxhttp.Error {
	if answer, ok := errors.AsType[*influxhttp.Error](err); ok && answer.StatusCode != 0 {
		return answer
	}
	return nil
}
