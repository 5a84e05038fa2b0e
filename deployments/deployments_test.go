// Package deployments_test checks the deployment files as far as can be done without systemd or Docker running.
package deployments_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/app/demo"
	"github.com/hxmon/hxmon/internal/dev/testserver"
)

func read(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

func write(t *testing.T, path, content string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(content), 0o700); err != nil {
		t.Fatal(err)
	}
}

func run(t *testing.T, program string, args ...string) string {
	t.Helper()
	cmd := exec.Command(program, args...)
	cmd.Dir = ".."
	output, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%s %v: %v\n%s", program, args, err, output)
	}
	return string(output)
}

func TestSystemdAcceptsTheUnitAndFindsItHardened(t *testing.T) {
	analyze := testserver.Find(t, "install Debian's systemd package", "systemd-analyze")
	// It wants each program to exist, so this test's own stands in for them.
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	unit := filepath.Join(t.TempDir(), "hxmon.service")
	if err := os.WriteFile(unit, regexp.MustCompile(`(?m)^(Exec\w+)=\S+`).ReplaceAll([]byte(read(t, "systemd/hxmon.service")), []byte("$1="+self)), 0o644); err != nil {
		t.Fatal(err)
	}
	if output := run(t, analyze, "verify", unit); strings.Contains(output, "hxmon.service") {
		t.Error(output)
	}
	run(t, analyze, "security", "--offline=true", "--threshold=20", unit)
}

func TestThePackageHoldsWhatItShould(t *testing.T) {
	nfpm := testserver.Find(t, "run .ci/install-tool nfpm", "nfpm")
	dpkg := testserver.Find(t, "install dpkg", "dpkg-deb")
	stage := t.TempDir()
	for _, name := range []string{"hxmon", "completion.bash", "completion.zsh", "completion.fish", "THIRD_PARTY_LICENSES.txt"} {
		write(t, filepath.Join(stage, name), name)
	}
	for name, value := range map[string]string{"STAGE": stage, "ARCH": "arm64", "VERSION": "1.2.0+3.gabc"} {
		t.Setenv(name, value)
	}
	deb := filepath.Join(stage, "hxmon.deb")
	run(t, nfpm, "package", "--config", "deployments/debian/nfpm.yaml", "--target", deb)
	listing := run(t, dpkg, "--contents", deb) + run(t, dpkg, "--info", deb, "control", "conffiles", "preinst")
	for _, want := range []string{
		`-rwxr-xr-x root/root .* \./usr/bin/hxmon`, `-rw-r----- root/hxmon .* \./etc/hxmon/hxmon.yaml`,
		`-rw-r--r-- root/root .* \./lib/systemd/system/hxmon.service`, `.* \./usr/share/doc/hxmon/docs/install.md`,
		`.* \./usr/share/hxmon/grafana/dashboards/plant.json`, `.* \./usr/share/bash-completion/completions/hxmon`,
		`Version: 1\.2\.0\+3\.gabc`, `Architecture: arm64`, `/etc/hxmon/hxmon.yaml`, ` *useradd --system .*`,
	} {
		if !regexp.MustCompile("(?m)^" + want + "$").MatchString(listing) {
			t.Errorf("no line matches %s in\n%s", want, listing)
		}
	}
}

func TestTheSampleConfigIsValidWithItsExamplesToo(t *testing.T) {
	sample, dir := read(t, "debian/hxmon.yaml"), t.TempDir()
	write(t, filepath.Join(dir, "influxdb.token"), "token")
	uncommented := regexp.MustCompile(`(?m)^# (\w+:$|  (- |\w+: ))`).ReplaceAllString(sample, "$1")
	for reports, content := range []string{sample, uncommented} {
		cfg, err := config.Parse([]byte(content), filepath.Join(dir, "hxmon.yaml"))
		if err != nil {
			t.Fatal(err)
		}
		if len(cfg.Warnings) > 0 || len(cfg.Reports) != reports {
			t.Errorf("%d reports, and the warnings %v", len(cfg.Reports), cfg.Warnings)
		}
	}
}

func TestTheImagesConfigIsValid(t *testing.T) {
	for _, name := range []string{"HXMON_TOKEN", "MQTT_PASSWORD", "INFLUX_TOKEN"} {
		t.Setenv(name, "as-long-as-setup-makes-it")
	}
	if _, err := config.Parse([]byte(read(t, "compose/hxmon.yaml")+demo.Config()), "simulated.yaml"); err != nil {
		t.Fatal(err)
	}
}

func TestComposeHasLoopbackPortsAndNoDefaultPasswords(t *testing.T) {
	var compose struct {
		Services map[string]struct {
			Ports, Volumes []string
			Environment    map[string]string
		}
	}
	if err := yaml.Unmarshal([]byte(read(t, "compose/compose.yaml")), &compose); err != nil || len(compose.Services) != 5 {
		t.Fatalf("%d services: %v", len(compose.Services), err)
	}
	generated := generatePasswords(t)
	required := regexp.MustCompile(`^\$\{(\w+):\?[^}]+\}$`)
	for name, service := range compose.Services {
		for _, port := range service.Ports {
			if !strings.HasPrefix(port, "127.0.0.1:") {
				t.Errorf("%s publishes %s beyond loopback", name, port)
			}
		}
		for key, value := range service.Environment {
			if !strings.HasSuffix(key, "PASSWORD") && !strings.HasSuffix(key, "TOKEN") {
				continue
			}
			if match := required.FindStringSubmatch(value); match == nil || !regexp.MustCompile(`(?m)^`+match[1]+`=\w{48}$`).MatchString(generated) {
				t.Errorf("%s: %s is %q, which is not one that setup makes", name, key, value)
			}
		}
		for _, volume := range service.Volumes {
			source, _, _ := strings.Cut(volume, ":")
			if _, err := os.Stat(filepath.Join("compose", source)); err != nil && strings.HasPrefix(source, ".") {
				t.Errorf("%s: %v", name, err)
			}
		}
	}
	if generatePasswords(t) == generated {
		t.Error("two setups have the same passwords")
	}
}

// generatePasswords runs a copy of the setup script twice, and returns the .env that it leaves.
func generatePasswords(t *testing.T) string {
	t.Helper()
	shell, dir := testserver.Find(t, "install a POSIX shell", "sh"), t.TempDir()
	script, env := filepath.Join(dir, "setup"), filepath.Join(dir, ".env")
	write(t, script, read(t, "compose/setup"))
	run(t, shell, script)
	first := read(t, env)
	run(t, shell, script)
	if info, err := os.Stat(env); err != nil || info.Mode().Perm() != 0o600 || read(t, env) != first {
		t.Errorf(".env must be private, and survive a second setup: %v", err)
	}
	return first
}
