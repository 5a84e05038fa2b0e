package config

import (
	"fmt"
	"net/mail"
	"slices"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/robfig/cron/v3"

	"github.com/hxmon/hxmon/internal/model/suggest"
)

// What a report holds unless told otherwise.
const (
	DefaultReportPeriod = 90 * 24 * time.Hour
	DefaultReportCharts = 50
)

// Report is one scheduled report. It goes to a folder, by e-mail, or both.
type Report struct {
	// Name is unique in a config, and safe in a file name.
	Name     string
	Schedule Schedule
	Period   time.Duration
	// Formats holds "pdf", "xlsx" or both. Units is "si" or "us", and Paper is "a4" or "letter".
	Formats      []string
	Units, Paper string
	Labels       Selector
	// Charts is the most exchangers that get a page of charts.
	Charts int

	Folder string
	// Keep, when above zero, is how many files of each format stay in the folder.
	Keep int
	// Email is nil for a report that is not mailed. To, when set, replaces its recipients.
	Email *Notifier
	To    []*mail.Address
}

// Schedule is a cron schedule on the plant's wall clock.
type Schedule struct {
	text     string
	wall     cron.Schedule
	location *time.Location
}

// String is the schedule as the file has it.
func (s Schedule) String() string { return s.text }

// Next is the first run after a time. A run in the hour that the clocks skip comes an hour later by the clock, and
// one in the hour that they repeat comes once. Given the zone, cron would drop the first and double the second.
func (s Schedule) Next(after time.Time) time.Time {
	for wall := s.wall.Next(asUTC(after.In(s.location))); !wall.IsZero(); wall = s.wall.Next(wall) {
		run := withZone(wall, s.location)
		// For a skipped time, time.Date may give the hour before.
		run = run.Add(max(0, wall.Sub(asUTC(run))))
		if run.After(after) {
			return run
		}
	}
	return time.Time{}
}

func asUTC(t time.Time) time.Time { return withZone(t, time.UTC) }

func withZone(t time.Time, location *time.Location) time.Time {
	return time.Date(t.Year(), t.Month(), t.Day(), t.Hour(), t.Minute(), t.Second(), 0, location)
}

const exampleSchedule = `"0 6 * * MON"`

func readSchedule(v value) Schedule {
	text, ok := v.required(exampleSchedule).scalar()
	text = strings.TrimSpace(text)
	switch {
	case !ok:
	case strings.Contains(text, "TZ="): // Alone, this would make the parser panic.
		v.fail("schedules follow the config's timezone; remove the TZ part")
	case strings.HasPrefix(text, "@every"):
		v.fail("@every drifts with each restart; give the time of day, as in %s", exampleSchedule)
	default:
		wall, err := cron.ParseStandard(text)
		if err != nil {
			v.fail("%v; write minute, hour, day of month, month and day of week, as in %s", err, exampleSchedule)
		} else if wall.Next(time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC)).IsZero() {
			v.fail("%q never comes; check the day against the month", text)
		}
		return Schedule{text, wall, v.file.location}
	}
	return Schedule{}
}

func fitsFileName(name string) bool {
	foreign := func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune("_.-", r)
	}
	return name != "" && utf8.RuneCountInString(name) <= 64 && !strings.ContainsFunc(name, foreign)
}

func readReports(v value, cfg *Config) []Report {
	var reports []Report
	for _, item := range v.list() {
		item.fields(func(s *section) {
			report := readReport(s, cfg)
			report.Name = "report"
			if len(reports) > 0 {
				report.Name = fmt.Sprintf("report-%d", len(reports)+1)
			}
			report.Name = s.key("name").text(report.Name)
			if !fitsFileName(report.Name) {
				s.key("name").fail("goes into file names, so use at most 64 letters, digits, dots, - and _")
			} else if slices.ContainsFunc(reports, func(other Report) bool { return strings.EqualFold(other.Name, report.Name) }) {
				s.key("name").fail("another report is named %q; give each its own name", report.Name)
			}
			reports = append(reports, report)
		})
	}
	return reports
}

func readReport(s *section, cfg *Config) Report {
	folder, email := s.key("folder"), s.key("email")
	report := Report{
		Schedule: readSchedule(s.key("schedule")),
		Period:   s.key("period").duration(DefaultReportPeriod),
		Formats:  []string{"pdf", "xlsx"},
		Units:    oneOf(s.key("units"), cfg.Units, "si", "us"),
		Paper:    oneOf(s.key("paper"), "a4", "a4", "letter"),
		Labels:   readSelector(s.key("labels")),
		Charts:   s.key("charts").integer(DefaultReportCharts, 0, 100_000),
		Folder:   folder.path(""),
		Keep:     s.key("keep").integer(0, 1, 100_000),
		Email:    findMailer(email, cfg.Notifiers),
		To:       readAddresses(s.key("to")),
	}
	if chosen := readChoices(s.key("formats"), report.Formats); chosen != nil {
		report.Formats = slices.Compact(slices.Sorted(slices.Values(chosen)))
	}
	switch {
	case report.Period < time.Hour:
		s.key("period").fail("must be at least 1h")
	case s.key("to").set() && !email.set():
		s.key("to").fail("add email, with the name of the e-mail notifier that sends it")
	case !folder.set() && !email.set():
		s.fail("say where the report goes: add folder, or email with the name of an e-mail notifier")
	case folder.set() && folder.node.Value == "":
		folder.fail("is empty; name a folder or remove it")
	case report.Keep > 0 && !folder.set():
		s.key("keep").fail("counts the files in a folder; add folder or remove this")
	}
	return report
}

func findMailer(v value, notifiers []Notifier) *Notifier {
	name, ok := v.scalar()
	if !ok {
		return nil
	}
	var names []string
	for i, n := range notifiers {
		if n.Type != Email {
			continue
		}
		if n.Name == name {
			return &notifiers[i]
		}
		names = append(names, n.Name)
	}
	if len(names) == 0 {
		v.fail("must name a notifier of type email, and there is none; add one under notify")
	} else {
		v.fail("there is no e-mail notifier named %q; %s", name, suggest.Hint(name, names))
	}
	return nil
}
