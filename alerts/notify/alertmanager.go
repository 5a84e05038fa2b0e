package notify

import (
	"encoding/json"
	"maps"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/config"
)

// alertmanagerLease is how long Alertmanager keeps a firing alert that is not sent again. Its own five
// minutes would announce the end of every alert during a reboot of hxmon's host.
const alertmanagerLease = 30 * time.Minute

type postableAlert struct {
	// Labels are the alert's identity, so they hold nothing that changes between firing and resolved.
	Labels       map[string]string `json:"labels"`
	Annotations  map[string]string `json:"annotations"`
	StartsAt     time.Time         `json:"startsAt"`
	EndsAt       time.Time         `json:"endsAt"`
	GeneratorURL string            `json:"generatorURL,omitempty"`
}

// alertmanagerEndpoint takes the server's own address, or that of its API.
func alertmanagerEndpoint(server config.Secret) config.Secret {
	const path = "/api/v2/alerts"
	address, err := url.Parse(server.Reveal())
	if err != nil {
		return server // The first try will say what is wrong with it.
	}
	address.Path = strings.TrimSuffix(strings.TrimRight(address.Path, "/"), path) + path
	return config.Secret(address.String())
}

func alertmanagerBody(settings config.Notifier, notice alerts.Notice) ([]byte, error) {
	notice.Reminder = false
	alert := postableAlert{
		Labels:       alertmanagerLabels(notice),
		Annotations:  map[string]string{"summary": title(notice), "description": notice.Message},
		StartsAt:     notice.Raised,
		EndsAt:       time.Now().UTC().Add(alertmanagerLease),
		GeneratorURL: link(settings, notice),
	}
	if notice.Cleared != nil {
		alert.EndsAt = *notice.Cleared
	}
	if alert.EndsAt.Before(alert.StartsAt) {
		alert.StartsAt = alert.EndsAt // The clock went back, and Alertmanager refuses an end before the start.
	}
	for name, number := range map[string]*float64{"value": notice.Value, "limit": notice.Limit} {
		if number != nil {
			alert.Annotations[name] = strconv.FormatFloat(*number, 'g', 6, 64)
		}
	}
	alert.Annotations["resolution"] = notice.Resolution
	alert.Annotations["exchangers"] = enumerate(notice.Exchangers)
	maps.DeleteFunc(alert.Annotations, isEmpty)
	return json.Marshal([]postableAlert{alert})
}

var notInLabelName = regexp.MustCompile(`\W`)

func alertmanagerLabels(notice alerts.Notice) map[string]string {
	labels := map[string]string{
		"alertname": string(notice.Kind), "alert_id": notice.ID, "severity": string(notice.Severity), "source": "hxmon",
		"site": notice.Site, "exchanger": notice.Exchanger, "tag": notice.Tag,
	}
	for _, original := range slices.Sorted(maps.Keys(notice.Labels)) {
		name := notInLabelName.ReplaceAllString(original, "_")
		for !isFreeLabel(labels, name) {
			name = "label_" + name
		}
		labels[name] = notice.Labels[original]
	}
	maps.DeleteFunc(labels, isEmpty)
	return labels
}

// isFreeLabel is false for a name that is taken, that starts with a digit, or that Prometheus reserves.
func isFreeLabel(labels map[string]string, name string) bool {
	_, taken := labels[name]
	return !taken && name != "" && name[0] > '9' && !strings.HasPrefix(name, "__")
}

func isEmpty(_, value string) bool { return value == "" }
