package testserver

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"
)

// Alertmanager is a real Prometheus Alertmanager.
type Alertmanager struct {
	*Process
	URL string
}

// StartAlertmanager starts a server that passes each change of an alert on to a webhook, with little delay.
func StartAlertmanager(t testing.TB, webhookURL string) *Alertmanager {
	t.Helper()
	program := Find(t, "install Debian's prometheus-alertmanager package", "prometheus-alertmanager", "alertmanager")
	dir, address := t.TempDir(), FreeAddress(t)
	path := filepath.Join(dir, "alertmanager.yml")
	config := fmt.Sprintf(`
route: {receiver: test, group_by: ["..."], group_wait: 0s, group_interval: 500ms}
receivers:
  - name: test
    webhook_configs: [{url: %q, send_resolved: true}]
`, webhookURL)
	if err := os.WriteFile(path, []byte(config), 0o600); err != nil {
		t.Fatal(err)
	}
	process := Start(t, program, "--config.file="+path, "--storage.path="+dir, "--web.listen-address="+address, "--cluster.listen-address=")
	WaitForPort(t, address)
	return &Alertmanager{Process: process, URL: "http://" + address}
}
