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
	"github.com/hxmon/hxmon/internal/model/plant"
	"github.com/hxmon/hxmon/internal/present/display"
)

const stampLayout = "2006-01-02T1504"

var contentTypes = map[Format]string{
	PDF:  "application/pdf",
	XLSX: "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}

// FileName is "hxmon-north-weekly-2025-03-03T0600.pdf". The site is in it because sites may share a folder.
func FileName(cfg *config.Config, name string, at time.Time, format Format) string {
	return filePrefix(cfg, name) + at.In(cfg.Location).Format(stampLayout) + "." + string(format)
}

func filePrefix(cfg *config.Config, name string) string {
	site := []rune(strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) || r == '-' {
			return r
		}
		return '_'
	}, cfg.Site))
	return "hxmon-" + string(site[:min(len(site), 40)]) + "-" + name + "-"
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
	if err = errors.Join(write(file), file.Sync(), file.Close()); err == nil {
		err = os.Rename(draft, path)
	}
	if err != nil {
		_ = os.Remove(draft)
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	return nil
}

// issue is one run of a scheduled report.
type issue struct {
	settings config.Report
	history  plant.History
	// due names the files. The period ends now, which is later for a run that was missed.
	due, now time.Time
}

// destination is one way of delivering an issue. With an error, retry says that another try may do better.
type destination struct {
	name    string
	deliver func(issue, context.Context) (retry bool, err error)
}

func destinations(settings config.Report) []destination {
	var all []destination
	if settings.Folder != "" {
		all = append(all, destination{"folder", issue.toFolder})
	}
	if settings.Email != nil {
		all = append(all, destination{"e-mail", issue.byMail})
	}
	return all
}

// Deliver sends a scheduled report to each of its destinations now, once.
func Deliver(ctx context.Context, history plant.History, settings config.Report, now time.Time) error {
	var failures []error
	for _, to := range destinations(settings) {
		if _, err := to.deliver(issue{settings, history, now, now}, ctx); err != nil {
			failures = append(failures, fmt.Errorf("%s: %w", to.name, err))
		}
	}
	return errors.Join(failures...)
}

func (i issue) load(ctx context.Context) (*Report, error) {
	return Load(ctx, i.history, Options{
		To: i.now, Period: i.settings.Period, Labels: i.settings.Labels, Charts: &i.settings.Charts,
		System: display.System(i.settings.Units), Letter: i.settings.Paper == "letter",
	})
}

func (i issue) toFolder(ctx context.Context) (retry bool, err error) {
	r, err := i.load(ctx)
	if err != nil {
		return true, err
	}
	if err := os.MkdirAll(i.settings.Folder, 0o777); err != nil {
		return true, err
	}
	for _, format := range i.settings.Formats {
		if err := r.Save(ctx, filepath.Join(i.settings.Folder, FileName(r.cfg, i.settings.Name, i.due, Format(format)))); err != nil {
			return true, err
		}
	}
	for _, format := range i.settings.Formats {
		if err := i.prune(r.cfg, Format(format)); err != nil {
			return false, fmt.Errorf("the report is written, but older ones remain: %w", err)
		}
	}
	return false, nil
}

// prune removes this report's oldest files, and no others.
func (i issue) prune(cfg *config.Config, format Format) error {
	if i.settings.Keep == 0 {
		return nil
	}
	entries, err := os.ReadDir(i.settings.Folder)
	if err != nil {
		return err
	}
	own := regexp.MustCompile(`^` + regexp.QuoteMeta(filePrefix(cfg, i.settings.Name)) + `\d{4}-\d\d-\d\dT\d{4}\.` + string(format) + `$`)
	newest := FileName(cfg, i.settings.Name, i.due, format)
	var older []string
	for _, entry := range entries {
		if own.MatchString(entry.Name()) && entry.Name() < newest && entry.Type().IsRegular() {
			older = append(older, entry.Name())
		}
	}
	for _, name := range older[:max(0, len(older)+1-i.settings.Keep)] {
		if err := os.Remove(filepath.Join(i.settings.Folder, name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}

func (i issue) byMail(ctx context.Context) (retry bool, err error) {
	r, err := i.load(ctx)
	if err != nil {
		return true, err
	}
	letter := notify.Mail{
		To: i.settings.To, Subject: r.title() + ", " + r.date(i.due), Text: r.summary() + "\n\nThe attached report covers " + r.period() + ".\n",
		ID: fmt.Sprint(filePrefix(r.cfg, i.settings.Name), i.due.UnixNano()),
	}
	for _, name := range i.settings.Formats {
		var content bytes.Buffer
		format := Format(name)
		if err := r.Write(ctx, &content, format); err != nil {
			return true, err
		}
		letter.Attachments = append(letter.Attachments,
			notify.Attachment{Name: FileName(r.cfg, i.settings.Name, i.due, format), ContentType: contentTypes[format], Content: content.Bytes()})
	}
	return notify.NewMailer(*i.settings.Email).SendMail(ctx, letter)
}
