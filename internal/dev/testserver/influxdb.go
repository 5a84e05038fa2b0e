package testserver

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"path/filepath"
	"testing"
)

// The bucket that StartInfluxDB creates, and the token that may write to it.
const (
	InfluxBucket = "hxmon"
	InfluxToken  = influxUser + ":" + influxPassword

	influxUser, influxPassword = "tester", "loopback-only"
)

// InfluxDB is a real InfluxDB 1.8 that asks for a token.
type InfluxDB struct {
	*Process
	URL string
}

// StartInfluxDB starts a server with an empty InfluxBucket.
func StartInfluxDB(t testing.TB) *InfluxDB {
	t.Helper()
	path := Find(t, "CGO_ENABLED=0 go install github.com/influxdata/influxdb/cmd/influxd@v1.8.10", "influxd")
	dir, address := t.TempDir(), FreeAddress(t)
	settings := fmt.Sprintf(`reporting-disabled = true
bind-address = "127.0.0.1:0"
[meta]
dir = %q
[data]
dir = %q
wal-dir = %q
query-log-enabled = false
[monitor]
store-enabled = false
[http]
bind-address = %q
auth-enabled = true
log-enabled = false
[logging]
level = "warn"
suppress-logo = true
`, filepath.Join(dir, "meta"), filepath.Join(dir, "data"), filepath.Join(dir, "wal"), address)
	file := WriteFile(t, "influxdb.conf", settings)
	server := &InfluxDB{Process: Start(t, path, "run", "-config", file), URL: "http://" + address}
	for _, statement := range []string{
		fmt.Sprintf("CREATE USER %s WITH PASSWORD '%s' WITH ALL PRIVILEGES", influxUser, influxPassword),
		"CREATE DATABASE " + InfluxBucket,
	} {
		Eventually(t, func() error {
			_, err := server.Query(statement)
			return err
		})
	}
	return server
}

// Config is the block of an hxmon config that writes to this server.
func (s *InfluxDB) Config() string {
	return fmt.Sprintf("influxdb: {url: %q, org: test, bucket: %s, token: %q}\n", s.URL, InfluxBucket, InfluxToken)
}

// InfluxRow is one row of a query's answer, by column. Tags of a GROUP BY count as columns.
type InfluxRow struct {
	// Numbers holds "time" too, in milliseconds.
	Numbers map[string]float64
	Texts   map[string]string
}

type influxAnswer struct {
	Error   string
	Results []struct {
		Error  string
		Series []struct {
			Tags    map[string]string
			Columns []string
			Values  [][]any
		}
	}
}

// Query runs InfluxQL against InfluxBucket and returns the rows of all series.
func (s *InfluxDB) Query(statement string) ([]InfluxRow, error) {
	// A kept connection would not survive a restart of the server.
	client := http.Client{Timeout: Patience, Transport: &http.Transport{DisableKeepAlives: true}}
	form := url.Values{"db": {InfluxBucket}, "epoch": {"ms"}, "q": {statement}, "u": {influxUser}, "p": {influxPassword}}
	response, err := client.Post(s.URL+"/query?"+form.Encode(), "", nil)
	if err != nil {
		return nil, err
	}
	defer func() { _ = response.Body.Close() }()
	var answer influxAnswer
	if err := json.NewDecoder(response.Body).Decode(&answer); err != nil {
		return nil, err
	}
	return answer.rows()
}

func (a *influxAnswer) rows() ([]InfluxRow, error) {
	var rows []InfluxRow
	failure := a.Error
	for _, result := range a.Results {
		failure = cmp.Or(failure, result.Error)
		for _, series := range result.Series {
			for _, cells := range series.Values {
				row := InfluxRow{Numbers: map[string]float64{}, Texts: map[string]string{}}
				maps.Copy(row.Texts, series.Tags)
				for i, cell := range cells {
					switch cell := cell.(type) {
					case float64:
						row.Numbers[series.Columns[i]] = cell
					case string:
						row.Texts[series.Columns[i]] = cell
					}
				}
				rows = append(rows, row)
			}
		}
	}
	if failure != "" {
		return nil, errors.New(failure)
	}
	return rows, nil
}
