package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/hxmon/hxmon/internal/dev/testserver"
	"github.com/hxmon/hxmon/internal/present/api"
)

// The broker's address has no listener, so the exchanger soon has a no_data alert to act on.
const silentPlant = `
timezone: Europe/Berlin
interval: 1s
max_age: 1s
http: {listen: "%s", token: the-right-token}
mqtt: {url: "tcp://%s", subscriptions: [{topic: "plant/#"}]}
alerts: {no_data: {for: 1s}}
exchangers:
  - id: E/1 a
    hot: {inlet: {tag: plant/A, unit: degC}, outlet: {tag: plant/B, unit: degC}}
    cold: {inlet: {tag: plant/C, unit: degC}, outlet: {tag: plant/D, unit: degC}}
`

// operator runs the API clients in a folder, with variables added to the environment.
type operator struct {
	t   *testing.T
	dir string
	env []string
}

func (o operator) run(args ...string) (string, error) {
	cmd := exec.Command("hxmon", args...)
	cmd.Dir, cmd.Env = o.dir, append(append(os.Environ(), "HXMON_URL=", "HXMON_TOKEN=", "SUDO_USER=operator", "GORACE=atexit_sleep_ms=0"), o.env...)
	out, err := cmd.CombinedOutput()
	if strings.Contains(string(out), "-token") {
		o.t.Errorf("hxmon %q shows a token: %s", args, out)
	}
	return string(out), err
}

func (o operator) expect(success bool, pattern string, args ...string) {
	o.t.Helper()
	if out, err := o.run(args...); success != (err == nil) || !regexp.MustCompile(pattern).MatchString(out) {
		o.t.Errorf("hxmon %q: %v; want success %v and %s in:\n%s", args, err, success, pattern, out)
	}
}

func TestClientsActOnARunningDaemon(t *testing.T) {
	t.Parallel()
	local, address := operator{t: t, dir: t.TempDir()}, testserver.FreeAddress(t)
	path := filepath.Join(local.dir, "hxmon.yaml")
	if err := os.WriteFile(path, fmt.Appendf(nil, silentPlant, address, testserver.FreeAddress(t)), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, args := range [][]string{{"alerts"}, {"ack", "abcd"}, {"shelve", "abcd", "--for", "1h"}, {"service", "out", "E"}, {"cleaned", "E"}} {
		local.expect(false, "the daemon is not running at http://"+address, args...)
	}

	testserver.Start(t, "hxmon", "run", "--config", path)
	var list api.AlertList
	testserver.Eventually(t, func() error {
		out, err := local.run("alerts", "--json", "--exchanger", "E/1 a")
		if err != nil || json.Unmarshal([]byte(out), &list) != nil || len(list.Alerts) == 0 {
			return errors.New(out)
		}
		return nil
	})
	id := list.Alerts[0].ID
	local.expect(true, id+`  firing  critical  no_data on E/1 a  raised .* CES?T\n    \S`, "alerts", "--exchanger", "E/1 a")
	local.expect(false, "is an exchanger; give the id of one of its alerts: "+id, "ack", "E/1 a")
	local.expect(false, `(?s)was acknowledged by operator.*"nonsense": not found`, "ack", "nonsense", id[:6], "--note", "seen")
	local.expect(false, "say when the shelving ends", "shelve", id)
	local.expect(true, "is shelved until 2100-01-01 08:00 CET", "shelve", id, "--until", "2100-01-01 08:00", "--by", "day shift", "--note", "rewiring")
	local.expect(true, `(?s)  shelved  .*Acknowledged by operator at .*: seen\n.*Shelved by day shift at .*: rewiring`, "alerts", "--since", "1d")
	local.expect(true, "is off the shelf", "shelve", id, "--undo")
	local.expect(true, "E/1 a is out of service", "service", "out", "E/1 a")
	local.expect(true, "  out-of-service  ", "alerts", "--all")
	local.expect(true, "E/1 a is in service", "service", "in", "E/1 a")
	local.expect(true, "  acknowledged  ", "alerts", "--all")
	local.expect(false, "say which way", "service", "E/1 a", "--note", "x")
	local.expect(true, "was cleaned at 2025-03-01 13:30 UTC, as recorded by operator", "cleaned", "E/1 a", "--at", "2025-03-01 14:30")
	local.expect(true, "at 2025-03-01 13:30 UTC is withdrawn", "cleaned", "E/1 a", "--undo")
	local.expect(false, "no cleaning of .* is recorded", "cleaned", "E/1 a", "--undo")
	local.expect(false, "lies in the future", "cleaned", "E/1 a", "--at", "2100-01-01")
	local.expect(false, `E-9`, "cleaned", "E-9")
	local.expect(true, "The exclusion of E/1 a for 2025-02-28 23:00 UTC to 2025-03-08 23:00 UTC", "annotate", "exclude", "E/1 a", "--from", "2025-03-01", "--to", "2025-03-09")
	local.expect(false, "must be later than from", "annotate", "exclude", "E/1 a", "--from", "2025-03-01", "--to", "2025-02-01")
	local.expect(false, "give the text", "annotate", "note", "E/1 a")
	local.expect(true, "The note of E/1 a", "annotate", "note", "E/1 a", "--note", "new\ncrude")
	local.expect(false, "no cleaning of .* was detected", "annotate", "reject-cleaning", "E/1 a")
	local.expect(true, `(?s)exclusion .* note .*operator +new crude`, "annotate", "list", "E/1 a")
	local.expect(false, "not found", "annotate", "remove", "E/1 a", "nonsense")

	// The config in the working folder does not lend its token to a URL.
	local.expect(false, "needs its token or password", "alerts", "--url", address)
	remote := operator{t, t.TempDir(), []string{"HXMON_URL=http://" + address, "HXMON_TOKEN=the-right-token"}}
	remote.expect(true, id, "alerts", "--all")
	remote.expect(false, "does not accept", "alerts", "--url", "http://me:a-wrong-token@"+address)
	remote.expect(false, "read the config", "alerts", "--config", "absent.yaml")
}
