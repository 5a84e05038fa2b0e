package testserver

import (
	"fmt"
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
	address := FreeAddress(t)
	path := WriteFile(t, "alertmanager.yml", fmt.Sprintf(`
route: {receiver: test, group_by: ["..."], group_wait: 0s, group_interval: 500ms}
receivers:
  - name: test
    webhook_configs: [{url: %q, send_resolved: true}]
`, webhookURL))
	process := Start(t, program, "--config.file="+path, "--storage.path="+t.TempDir(), "--web.listen-address="+address, "--cluster.listen-address=")
	WaitForPort(t, address)
	return &Alertmanager{Process: process, URL: "http://" + address}
}
