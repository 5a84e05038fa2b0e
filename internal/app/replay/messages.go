package replay

import (
	"fmt"
	"io"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/hxmon/hxmon/ingest"
)

// progressDelay is how long a run goes without a progress bar.
const progressDelay = 500 * time.Millisecond

// messages writes notes, and on a terminal a progress bar below them.
type messages struct {
	to io.Writer
	// showFrom is when the bar may appear. It is zero where there is no terminal.
	showFrom time.Time
	bar      *progressbar.ProgressBar
	step     string
}

func newMessages(to io.Writer) *messages {
	m := &messages{to: to}
	if file, ok := to.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		m.showFrom = time.Now().Add(progressDelay)
	}
	return m
}

func (m *messages) note(text string) {
	m.clear()
	_, _ = fmt.Fprintln(m.to, text) // A closed standard error is no reason to stop.
}

func (m *messages) progress(p ingest.HistoryProgress) {
	if m.showFrom.IsZero() || p.Done >= p.Total || time.Now().Before(m.showFrom) {
		return
	}
	if m.bar == nil || p.Step != m.step {
		m.clear()
		m.step = p.Step
		m.bar = progressbar.NewOptions64(p.Total, progressbar.OptionSetWriter(m.to), progressbar.OptionSetDescription(p.Step),
			progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionSetWidth(30))
	}
	_ = m.bar.Set64(p.Done)
}

func (m *messages) clear() {
	if m.bar != nil {
		_ = m.bar.Clear()
		m.bar = nil
	}
}
