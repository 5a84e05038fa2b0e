package demo

import (
	"context"
	"fmt"
	"io"
	"net"
	"slices"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/app/apiclient"
	"github.com/hxmon/hxmon/internal/model/display"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/present/api"
)

// The table is looked at every pollEvery. It is printed when the alerts change, and else every printEvery.
const (
	pollEvery  = time.Second
	printEvery = 30 * time.Second
)

// console shows the daemon's live ratings, as its API gives them.
type console struct {
	out                    io.Writer
	brokerURL, madeUpToken string
}

func (c *console) say(format string, args ...any) { _, _ = fmt.Fprintf(c.out, format, args...) }

func (c *console) follow(ctx context.Context, address net.Addr, token config.Secret) {
	url := "http://" + address.String()
	if tcp, ok := address.(*net.TCPAddr); ok && tcp.IP.IsUnspecified() {
		url = fmt.Sprintf("http://127.0.0.1:%d", tcp.Port)
	}
	c.say("The simulated plant publishes to %s. Open %s/ and stop with Ctrl-C.\n", c.brokerURL, url)
	if c.madeUpToken != "" {
		c.say("Log in with any name and the password %s\n", c.madeUpToken)
	}
	client, err := apiclient.New(apiclient.Options{URL: url, Token: token})
	if err != nil {
		c.say("No table of ratings: %v\n", err)
		return
	}
	ticker := time.NewTicker(pollEvery)
	defer ticker.Stop()
	started := time.Now()
	printedAt, printedAlerts := time.Time{}, 0
	isLive := func(e api.Exchanger) bool {
		return e.Latest != nil && e.Latest.Status == result.OK && e.Latest.Time.After(started.Add(-liveInterval))
	}
	for {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
		}
		list, err := client.Exchangers(ctx)
		if err != nil || !slices.ContainsFunc(list.Exchangers, isLive) {
			continue
		}
		standing := 0
		for i := range list.Exchangers {
			standing += len(list.Exchangers[i].Alerts)
		}
		if standing != printedAlerts || time.Since(printedAt) >= printEvery {
			c.printTable(list.Exchangers, url)
			printedAt, printedAlerts = time.Now(), standing
		}
	}
}

func (c *console) printTable(exchangers []api.Exchanger, url string) {
	var text strings.Builder
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	_, _ = fmt.Fprintln(table, "exchanger\tstatus\tduty\tFt\tU\tRf\timbalance\talerts")
	for i := range exchangers {
		e := &exchangers[i]
		if e.Latest == nil {
			continue
		}
		cells := []string{e.ID, string(e.Latest.Status)}
		for _, field := range []result.Field{result.Duty, result.Ft, result.U, result.Rf, result.Imbalance} {
			cells = append(cells, display.SI.Field(&e.Latest.Values, field))
		}
		var kinds []string
		for _, alert := range e.Alerts {
			kinds = append(kinds, string(alert.Kind))
		}
		cells = append(cells, strings.Join(kinds, ", "))
		_, _ = fmt.Fprintln(table, strings.Join(cells, "\t"))
	}
	_ = table.Flush() // A strings.Builder cannot fail.
	c.say("\nLive ratings at %s, also on %s/\n%s\n", time.Now().Format(time.TimeOnly), url, text.String())
}
