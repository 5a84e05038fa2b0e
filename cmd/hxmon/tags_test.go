package main

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/hxmon/hxmon/internal/app/tagcheck"
	"github.com/hxmon/hxmon/internal/dev/testserver"
)

func TestTagsListsWhatArrivesAndWhatDoesNot(t *testing.T) {
	t.Parallel()
	broker := testserver.StartMosquitto(t, testserver.MosquittoOptions{})
	path := filepath.Join(t.TempDir(), "hxmon.yaml")
	if err := os.WriteFile(path, fmt.Appendf(nil, `
mqtt: {url: %s, trust_undated: true, publish: true, subscriptions: [{topic: plant/#}]}
exchangers:
  - id: E-1
    hot: {inlet: {tag: plant/TI101, unit: degC}, outlet: {tag: plant/TI102, unit: degC}}
    cold: {inlet: {tag: PLC1.TI103, unit: degC}, outlet: {tag: plant/TI104, unit: degC}}
`, broker.URL), 0o600); err != nil {
		t.Fatal(err)
	}
	broker.Retain("plant/TI101", "81.2")
	broker.Retain("plant/TI102", "60,1")
	broker.Retain("plant/kepware", `{"values":[{"id":"PLC1.TI103","v":0,"q":false},{"id":"PLC1.TI104","v":40},{"id":"\u001b[2J","v":1}]}`)
	run := func(args ...string) (string, error) {
		output, err := exec.CommandContext(t.Context(), "hxmon", append([]string{"tags", "-c", path, "--for", "1s"}, args...)...).Output()
		return string(output), err
	}

	testserver.Eventually(t, func() error {
		output, err := run()
		for _, want := range []string{
			`Tags seen: 4`, `plant/TI101 +81.2 +good +[\d.]+ s +- +E-1\n`, `PLC1.TI103 +- +bad .* E-1 +the source flags it as bad`,
			`PLC1.TI104 +40 +good .* -\n`, `"\\x1b\[2J" +1 `, `never seen: 2`, `plant/TI104 \(E-1\)\n +did you mean PLC1.TI104\?`,
			`plant/TI102 \(E-1\)\n +its topic has a problem`, `plant/TI102 \(1×\)\n +"60,1" has a comma`,
		} {
			if err != nil || !regexp.MustCompile(want).MatchString(output) {
				return fmt.Errorf("want %s; got %w and:\n%s", want, err, output)
			}
		}
		return nil
	})
	testserver.Eventually(t, func() error {
		output, _ := run("--json", "ti101")
		var findings tagcheck.Findings
		if err := json.Unmarshal([]byte(output), &findings); err != nil || len(findings.Tags) != 1 || findings.Tags[0].Status != "good" || len(findings.Topics) != 0 {
			return fmt.Errorf("%w in %s", err, output)
		}
		return nil
	})
	if log := broker.Output(); !regexp.MustCompile(`as hxmon-plant-tags-\w+ \(p2, c1`).MatchString(log) || strings.Contains(log, "as hxmon-plant (") {
		t.Errorf("it did not use a clean session under an id of its own:\n%s", log)
	}

	broker.Kill()
	if output, err := run(); err == nil || !strings.Contains(output, "is not connected") {
		t.Errorf("with the broker down: %v and %s", err, output)
	}
}
