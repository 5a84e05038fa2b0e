package main

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/hxmon/hxmon/internal/app/apiclient"
	"github.com/hxmon/hxmon/internal/dev/testserver"
	"github.com/hxmon/hxmon/internal/model/result"
)

func TestDemoShowsLiveRatingsAndItsAlerts(t *testing.T) {
	scratch := t.TempDir()
	t.Setenv("TMPDIR", scratch)
	address := testserver.FreeAddress(t)
	demo := testserver.Start(t, "hxmon", "demo", "--listen", address)
	client, err := apiclient.New(apiclient.Options{URL: "http://" + address})
	if err != nil {
		t.Fatal(err)
	}
	testserver.Eventually(t, func() error {
		list, err := client.Exchangers(t.Context())
		if err != nil {
			return err
		}
		var told []string
		for _, e := range list.Exchangers {
			if e.Status != result.OK || e.Outlook.Rf == nil {
				return fmt.Errorf("%s is %q with the outlook %+v", e.ID, e.Status, e.Outlook)
			}
			for _, alert := range e.Alerts {
				told = append(told, e.ID+" "+string(alert.Kind))
			}
		}
		for _, want := range []string{"E-101 fouling", "E-102 fouling_forecast", "E-201 low_ft", "E-202 imbalance", "E-505 sensor"} {
			if len(told) != 5 || !strings.Contains(strings.Join(told, ";")+";", want+";") {
				return fmt.Errorf("the alerts are %q", told)
			}
		}
		if !strings.Contains(demo.Output(), "Live ratings at") {
			return fmt.Errorf("no table yet")
		}
		return nil
	})
	if err := demo.Stop(os.Interrupt); err != nil {
		t.Errorf("the demo ended with %v", err)
	}
	if left, _ := os.ReadDir(scratch); len(left) > 0 {
		t.Errorf("the demo left %v behind", left)
	}
}
