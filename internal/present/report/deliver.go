package report

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"time"
	"unicode"

	"github.com/hxmon/hxmon/alerts/notify"
	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/model/display"
	"github.com/hxmon/hxmon/internal/model/plant"
)

const stampLayout = "2006-01-02T1504"

// ContentTypes gives each format's media type.
var ContentTypes = map[Format]string{
	PDF:  "application/pdf",
	XLSX: "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}

// FileName is "hxmon-north-weekly-2025-03-03T0600.pdf". The site is in it because sites may share a folder.
func FileName(cfg *config.Config, name string, at time.Time, format Format) string {
	return filePrefix(cfg, name) + at.In(cfg.Location).Format(stampLayout) + "." + string(format)
}

// SafeName replaces all but letters, digits and the marks to keep, so that every file system accepts the name.
func SafeName(name, keep string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) || strings.ContainsRune(keep, r) {
			return r
		}
		return '_'
	}, name)
}

func filePrefix(cfg *config.Config, name string) string {
	return fmt.Sprintf("hxmon-%.40s-%s-", SafeName(cfg.Site, "-"), name) // A long site would pass the limit on a name's length.
}

// Save writes the report to a file, in the format that its name gives. A failure leaves an older file as it was.
func (r *Report) Save(ctx context.Context, path string) error {
	format, err := FormatOf(path)
	if err != nil {
		return err
	}
	return replaceFile(path, func(file *os.File) error { return r.Write(ctx, file, format) })
}

func replaceFile(path string, write func(*os.File) error) error {
	draft := filepath.Join(filepath.Dir(path), fmt.Sprintf(".hxmon-%016x.tmp", rand.Uint64()))
	file, err := os.OpenFile(draft, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, errors.Unwrap(err))
	}
	err = errors.Join(write(file), file.Sync(), file.Close())
	if err == nil {
		err = os.Rename(draft, path)
	}
	if err != nil {
		_ = os.Remove(draft)
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	return nil
}

// scheduledRun is one run of a scheduled report.
type scheduledRun struct {
	settings config.Report
	history  plant.History
	// due names the files. The period ends now, which is later for a run that was missed.
	due, now time.Time
}

// destination is one way of delivering a run. With an error, retry says that another try may do better.
type destination struct {
	name string
	send func(scheduledRun, context.Context, *Report) (retry bool, err error)
}

func destinations(settings config.Report) []destination {
	var all []destination
	if settings.Folder != "" {
		all = append(all, destination{"folder", scheduledRun.toFolder})
	}
	if settings.Email != nil {
		all = append(all, destination{"e-mail", scheduledRun.byMail})
	}
	return all
}

// Deliver sends a scheduled report to each of its destinations now, once.
func Deliver(ctx context.Context, history plant.History, settings config.Report, now time.Time) error {
	var failures []error
	for _, to := range destinations(settings) {
		if _, err := to.deliver(ctx, scheduledRun{settings, history, now, now}); err != nil {
			failures = append(failures, fmt.Errorf("%s: %w", to.name, err))
		}
	}
	return errors.Join(failures...)
}

// deliver recovers from a panic, so that a fault in a document library cannot stop the monitoring.
func (to destination) deliver(ctx context.Context, run scheduledRun) (retry bool, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			retry, err = false, fmt.Errorf("internal error: %v", cause)
		}
	}()
	r, err := Load(ctx, run.history, Options{
		To: run.now, Period: run.settings.Period, Labels: run.settings.Labels, Charts: &run.settings.Charts,
		System: display.System(run.settings.Units), Letter: run.settings.Paper == "letter",
	})
	if err != nil {
		return true, err
	}
	return to.send(run, ctx, r)
}

func (run scheduledRun) toFolder(ctx context.Context, r *Report) (retry bool, err error) {
	if err := os.MkdirAll(run.settings.Folder, 0o777); err != nil {
		return true, err
	}
	for _, format := range run.settings.Formats {
		if err := r.Save(ctx, filepath.Join(run.settings.Folder, FileName(r.cfg, run.settings.Name, run.due, Format(format)))); err != nil {
			return true, err
		}
	}
	for _, format := range run.settings.Formats {
		if err := run.prune(r.cfg, Format(format)); err != nil {
			return false, fmt.Errorf("the report is written, but older ones remain: %w", err)
		}
	}
	return false, nil
}

// prune removes this report's oldest files, and no others.
func (run scheduledRun) prune(cfg *config.Config, format Format) error {
	if run.settings.Keep == 0 {
		return nil
	}
	entries, err := os.ReadDir(run.settings.Folder)
	if err != nil {
		return err
	}
	own := regexp.MustCompile(`^` + regexp.QuoteMeta(filePrefix(cfg, run.settings.Name)) + `\d{4}-\d\d-\d\dT\d{4}\.` + string(format) + `$`)
	newest := FileName(cfg, run.settings.Name, run.due, format)
	var older []string
	for _, entry := range entries {
		if own.MatchString(entry.Name()) && entry.Name() < newest && entry.Type().IsRegular() {
			older = append(older, entry.Name())
		}
	}
	for _, name := range older[:max(0, len(older)+1-run.settings.Keep)] {
		if err := os.Remove(filepath.Join(run.settings.Folder, name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}

func (run scheduledRun) byMail(ctx context.Context, r *Report) (retry bool, err error) {
	mail := notify.Mail{
		To: run.settings.To, Subject: r.title() + ", " + r.date(run.due), Text: r.summary() + "\n\nThe attached report covers " + r.period() + ".\n",
		ID: fmt.Sprint(filePrefix(r.cfg, run.settings.Name), run.due.UnixNano()),
	}
	for _, name := range run.settings.Formats {
		var content bytes.Buffer
		format := Format(name)
		if err := r.Write(ctx, &content, format); err != nil {
			return true, err
		}
		mail.Attachments = append(mail.Attachments,
			notify.Attachment{Name: FileName(r.cfg, run.settings.Name, run.due, format), ContentType: ContentTypes[format], Content: content.Bytes()})
	}
	return notify.NewMailer(*run.settings.Email).SendMail(ctx, mail)
}
