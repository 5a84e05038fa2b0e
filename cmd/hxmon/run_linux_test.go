package main

import (
	"fmt"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/internal/dev/testplant"
	"github.com/hxmon/hxmon/internal/dev/testserver"
)

func (d *runningDaemon) reload(settings string) {
	d.t.Helper()
	d.configure(settings)
	if err := d.Signal(syscall.SIGHUP); err != nil {
		d.t.Fatal(err)
	}
}

func (d *runningDaemon) post(path, body string) {
	d.t.Helper()
	if status, answer := d.request(http.MethodPost, path, body); status/100 != 2 {
		d.t.Fatalf("%s answers %d: %s", path, status, answer)
	}
}

func TestRunLosesNoWindowToAReloadOrACleanRestart(t *testing.T) {
	t.Parallel()
	broker, hook := testserver.StartMosquitto(t, testserver.MosquittoOptions{}), testplant.StartWebhook(t)
	// With this max_age, a lost sample cannot hide behind the one before it.
	common := testplant.Broker(broker.URL) + testplant.Defaults + "max_age: 1s\nalerts: {low_ft: {for: 1s}}\n"
	dead := fmt.Sprintf("notify: [{type: webhook, name: dead, url: \"http://%s\"}, {type: webhook, url: %q}]\n", testserver.FreeAddress(t), hook.URL)
	d := newDaemon(t, common+dead+testplant.Exchangers("leaves", "sound", "stays")).start()
	testplant.Feed(t, broker.URL, func(at time.Time) map[string]testplant.Reading {
		return map[string]testplant.Reading{"sound": testplant.Sound(at), "joins": testplant.Sound(at), "stays": testplant.LowFt(at), "leaves": testplant.LowFt(at)}
	})
	first := d.awaitRated("sound", time.Time{})
	standing := hook.Await("stays", alerts.LowFt, alerts.Firing)
	hook.Await("leaves", alerts.LowFt, alerts.Firing)
	d.post("/api/v1/alerts/"+standing.ID+"/ack", `{"by":"night shift","note":"seen"}`)
	d.await("/metrics", http.StatusOK, `hxmon_outbox_waiting{queue="notifier/dead"} 2`)

	d.reload(common + "exchangers: [{id: sound, area: wide}]\n")
	d.awaitLog("the old one keeps running")
	d.reload(common + hook.Config() + testplant.Exchangers("sound", "joins", "stays"))
	if ended := hook.Await("leaves", alerts.LowFt, alerts.Resolved); !strings.Contains(ended.Resolution, "removed from the config") {
		t.Errorf("the removed exchanger's alert ended with %q", ended.Resolution)
	}
	d.awaitLog("dropping the queue")
	d.awaitRated("joins", time.Time{})

	if err := d.Stop(syscall.SIGTERM); err != nil {
		t.Fatalf("the daemon ended with %v", err)
	}
	d.Restart()
	d.await("/api/v1/alerts", http.StatusOK, "night shift")
	d.awaitUnbroken("sound", first, time.Now().Add(time.Second))
	if notices := hook.Notices(); len(notices) != 3 {
		t.Errorf("want two firings and one end, got %v", notices)
	}
}

// A limit on the size of the daemon's files stands in for a full disk: each write beyond it fails.
func TestRunReportsAFullDiskAndRecovers(t *testing.T) {
	t.Parallel()
	broker, hook := testserver.StartMosquitto(t, testserver.MosquittoOptions{}), testplant.StartWebhook(t)
	d := newDaemon(t, testplant.Broker(broker.URL)+hook.Config()+testplant.Defaults+"alerts: {low_ft: {for: 1s}}\n"+testplant.Exchangers("sound", "crossed")).start()
	var full atomic.Bool
	testplant.Feed(t, broker.URL, func(at time.Time) map[string]testplant.Reading {
		readings := map[string]testplant.Reading{"sound": testplant.Sound(at)}
		if full.Load() {
			readings["crossed"] = testplant.LowFt(at)
		}
		return readings
	})
	first := d.awaitRated("sound", time.Time{})
	limit := func(bytes uint64) {
		if err := unix.Prlimit(d.PID(), unix.RLIMIT_FSIZE, &unix.Rlimit{Cur: bytes, Max: unix.RLIM_INFINITY}, nil); err != nil {
			t.Skip("cannot limit the size of files:", err)
		}
	}
	limit(32 << 10)
	full.Store(true)
	if notice := hook.Await("", alerts.System, alerts.Firing); !strings.Contains(notice.Message, "disk is full") {
		t.Errorf("the notice says %q", notice.Message)
	}
	d.await("/readyz", http.StatusServiceUnavailable, "store")
	crossed := hook.Await("crossed", alerts.LowFt, alerts.Firing)

	limit(unix.RLIM_INFINITY)
	hook.Await("", alerts.System, alerts.Resolved)
	d.await("/readyz", http.StatusOK, "")
	d.await("/api/v1/alerts", http.StatusOK, crossed.ID)
	d.awaitUnbroken("sound", first, time.Now().Add(-time.Second))
}

func TestRunTalksToSystemd(t *testing.T) {
	t.Parallel()
	dir, err := os.MkdirTemp("", "notify") //nolint:usetesting // A socket's path must be short.
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(dir) }()
	socket, err := net.ListenUnixgram("unixgram", &net.UnixAddr{Name: filepath.Join(dir, "socket")})
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = socket.Close() }()
	_ = socket.SetDeadline(time.Now().Add(testserver.Patience))
	await := func(want string) {
		for message := make([]byte, 100); ; {
			if n, err := socket.Read(message); err != nil {
				t.Fatalf("waiting for %s: %v", want, err)
			} else if string(message[:n]) == want {
				return
			}
		}
	}
	d := newDaemon(t, testplant.Defaults+testplant.Exchangers("sound"))
	d.Process = testserver.Start(t, "env", "NOTIFY_SOCKET="+socket.LocalAddr().String(), "hxmon", "run", "--config", d.configPath)
	await("READY=1")
	if status, body := d.request(http.MethodGet, "/healthz", ""); status != http.StatusOK {
		t.Errorf("once ready, /healthz answers %d: %s", status, body)
	}
	await("WATCHDOG=1")
	_ = d.Signal(syscall.SIGTERM)
	await("STOPPING=1")
}
