package alerts

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/hxmon/hxmon/internal/model/display"
	"github.com/hxmon/hxmon/internal/model/observed"
	"github.com/hxmon/hxmon/internal/model/result"
)

// Watch applies every rule to one exchanger. It reads no clock, so the same observations always give the same alerts.
type Watch struct {
	exchanger observed.Exchanger
	// settings has the order of definitions. So has the start of conditions, and those of single tags follow.
	settings   []Setting
	conditions []Condition
	// strides says of how many windows each rule judges one.
	strides    []int32
	setupIndex int
	check      check
}

// Condition is the state of one rule, or of one rule for one tag. It must be kept across restarts.
type Condition struct {
	Kind Kind
	Tag  string
	Trigger
	// Means are for the rule's own use.
	Means [2]observed.MovingMean
	// Cleared is when the last alert cleared. Settling, while the condition hovers at its limit, replaces the rule's ClearFor.
	// NearLimit is for how long the standing alert's value has been within the hysteresis.
	Cleared             time.Time
	Settling, NearLimit time.Duration
}

// check is one rule looking at one observation.
type check struct {
	*observed.Exchanger
	*observed.Window
	*observed.Trend
	*Setting
	*Condition
	wording
	// span is the time that the window stands for.
	span time.Duration
	// trouble is what is wrong with the condition's tag, or nil.
	trouble *observed.Trouble
	watch   *Watch
	changes []Alert
}

// NewWatch returns a watch with no alert firing. settings has the order of Kinds.
func NewWatch(exchanger observed.Exchanger, settings []Setting) *Watch {
	w := &Watch{exchanger: exchanger, settings: settings, conditions: make([]Condition, len(definitions))}
	for i, definition := range definitions {
		w.conditions[i].Kind = definition.Kind
		w.strides = append(w.strides, stride(definition, &settings[i], exchanger.Interval))
	}
	w.setupIndex = Setup.index()
	w.check = check{Exchanger: &w.exchanger, wording: wording{display.System(exchanger.Units)}, watch: w}
	return w
}

// stride spares a rule on ratings that waits for hours most of the windows. It leaves the rule leastJudgements within its shorter delay.
func stride(definition *Definition, setting *Setting, interval time.Duration) int32 {
	const leastJudgements = 100
	if !definition.NeedsRating {
		return 1
	}
	return int32(max(1, min(setting.For, setting.ClearFor, day)/(leastJudgements*interval)))
}

// Window judges a window that has just closed, and returns the alerts that it fires or resolves.
func (w *Watch) Window(window *observed.Window, trend *observed.Trend) []Alert {
	c := w.begin(window, trend)
	// Multiples of the golden ratio spread evenly, so no rhythm in the data can fall between the windows that are judged.
	const goldenRatio = 0x9E3779B9
	draw := uint64(uint32(window.Number) * goldenRatio)
	for i, definition := range definitions {
		if !w.settings[i].Enabled || draw*uint64(w.strides[i])>>32 != 0 {
			continue
		}
		c.Setting, c.Condition = &w.settings[i], &w.conditions[i]
		switch {
		case definition.eachWindow != nil:
			c.span = c.Interval * time.Duration(w.strides[i])
			evidence := definition.eachWindow(c)
			if evidence == Present || c.Trigger != (Trigger{}) {
				c.observe(definition, evidence, c.span)
			}
		case definition.eachTag != nil && (len(window.Troubles) > 0 || len(w.conditions) > len(definitions)):
			w.judgeTags(definition, c)
		}
	}
	// Every tag is in trouble until its first value, and a large plant would keep the room for that for good.
	if len(window.Troubles) == 0 && len(w.conditions) == len(definitions) && cap(w.conditions) > len(definitions) {
		w.conditions = slices.Clip(slices.Clone(w.conditions))
	}
	return c.changes
}

// Day judges the trend after a day has ended, and returns the alerts that it fires or resolves.
func (w *Watch) Day(end time.Time, trend *observed.Trend) []Alert {
	c := w.begin(&observed.Window{End: end}, trend)
	for i, definition := range definitions {
		c.Setting, c.Condition = &w.settings[i], &w.conditions[i]
		if c.Enabled && definition.eachDay != nil {
			c.observe(definition, definition.eachDay(c), day)
		}
	}
	c.Window = nil
	return c.changes
}

func (w *Watch) begin(window *observed.Window, trend *observed.Trend) *check {
	c := &w.check
	c.Window, c.Trend = window, trend
	c.changes = nil
	return c
}

// judgeTags keeps a condition for a tag only while that is pending, firing or may recur.
func (w *Watch) judgeTags(definition *Definition, c *check) {
	for _, trouble := range c.Troubles {
		if w.condition(definition.Kind, trouble.Tag) == nil {
			w.conditions = append(w.conditions, Condition{Kind: definition.Kind, Tag: trouble.Tag})
		}
	}
	// However long the windows, two glitches in a row are still chance, so a delay takes at least three.
	span := min(c.Interval, max(c.For, c.ClearFor)/3+1)
	for i := len(definitions); i < len(w.conditions); i++ {
		c.Condition = &w.conditions[i]
		if c.Kind != definition.Kind {
			continue
		}
		c.trouble = nil
		index := slices.IndexFunc(c.Troubles, func(t observed.Trouble) bool { return t.Tag == c.Tag })
		if index >= 0 {
			c.trouble = &c.Troubles[index]
		}
		c.observe(definition, definition.eachTag(c), span)
	}
	w.dropQuietTags()
}

func (w *Watch) dropQuietTags() {
	w.conditions = slices.DeleteFunc(w.conditions, func(c Condition) bool { return c.Tag != "" && c.Trigger == Trigger{} && !c.recurs(w.check.End) })
}

func (w *Watch) condition(kind Kind, tag string) *Condition {
	for i := range w.conditions {
		if w.conditions[i].Kind == kind && w.conditions[i].Tag == tag {
			return &w.conditions[i]
		}
	}
	return nil
}

// Conditions returns the watch's state.
func (w *Watch) Conditions() []Condition { return slices.Clone(w.conditions) }

// Restore replaces the watch's state. Call EndObsolete after it, since the config may have changed.
func (w *Watch) Restore(conditions []Condition) {
	w.conditions = w.conditions[:len(definitions)]
	for i, definition := range definitions {
		w.conditions[i] = Condition{Kind: definition.Kind}
	}
	for _, condition := range conditions {
		index := condition.Kind.index()
		if index >= 0 && condition.Tag == "" {
			w.conditions[index] = condition
		} else if index >= 0 {
			w.conditions = append(w.conditions, condition)
		}
	}
}

// EndObsolete resolves and returns the alerts that the config no longer lets the watch judge.
func (w *Watch) EndObsolete(now time.Time) []Alert {
	c := w.begin(&observed.Window{End: now}, nil)
	for i := range w.conditions {
		c.Condition = &w.conditions[i]
		index := c.Kind.index()
		applies := definitions[index].applies
		if !w.settings[index].Enabled || applies != nil && !applies(c.Exchanger) || c.Tag != "" && !slices.Contains(c.Tags, c.Tag) {
			c.end("the config no longer has this check")
		}
	}
	w.dropQuietTags()
	c.Window = nil
	return c.changes
}

// Firing returns the standing alerts, oldest first.
func (w *Watch) Firing() []Alert {
	var firing []Alert
	for i := range w.conditions {
		if w.conditions[i].Alert != nil {
			firing = append(firing, *w.conditions[i].Alert)
		}
	}
	slices.SortFunc(firing, func(a, b Alert) int { return cmp.Or(a.Raised.Compare(b.Raised), cmp.Compare(a.ID, b.ID)) })
	return firing
}

// observe lets evidence move the condition, and fires or resolves its alert when that is due.
func (c *check) observe(definition *Definition, evidence Evidence, span time.Duration) {
	if evidence == Marginal && c.Alert != nil {
		c.noteNearLimit(definition, span)
	}
	if !c.Observe(evidence, span, c.For, max(c.ClearFor, c.Settling)) {
		return
	}
	if c.Alert != nil {
		c.end(definition.resolution)
		c.Cleared = c.End.UTC()
		return
	}
	c.noteFiring(definition)
	alert := definition.describe(c)
	alert.Kind = c.Kind
	alert.Site, alert.Exchanger = c.Site, c.ID
	alert.Severity = c.Severity
	c.Alert = new(alert.Fire(c.End))
	c.changes = append(c.changes, *c.Alert)
}

// end resolves the condition's alert at once, if it has one, and starts its delay over.
func (c *check) end(why string) {
	if c.Alert != nil {
		// A clock that was set back must not end an alert before it began.
		at := slices.MaxFunc([]time.Time{c.End, c.Alert.Raised}, time.Time.Compare)
		c.changes = append(c.changes, c.Alert.Resolve(at, why))
	}
	c.Trigger = Trigger{}
	c.Settling, c.NearLimit = 0, 0
}

// firing reports whether an alert of another kind stands.
func (c *check) firing(kind Kind) bool { return c.watch.condition(kind, "").Alert != nil }

// settingOf returns the setting of another kind.
func (c *check) settingOf(kind Kind) *Setting {
	return &c.watch.settings[slices.IndexFunc(c.watch.conditions, func(other Condition) bool { return other.Kind == kind })]
}

// endsWithCleaningOrDoubt ends an alert about the trend once the exchanger has been cleaned, or while its setup is in doubt.
func (c *check) endsWithCleaningOrDoubt() bool {
	switch {
	case c.firing(Setup):
		c.end(resolvedByDoubt)
	case c.Alert != nil && c.Outlook.LastCleaning.After(c.Alert.Raised):
		c.end("the exchanger has been cleaned")
	default:
		return c.doubted()
	}
	return true
}

// instrumentDrifts reports whether the daily imbalance has moved half of the way to its alert.
func (c *check) instrumentDrifts() bool {
	return c.Balance.Drifting || c.Balance.Known && math.Abs(c.Balance.Level-c.Balance.Normal) > c.Balance.Allowed/2
}

// rated reports whether the window's numbers can be believed.
func (c *check) rated() bool { return c.Rating.Status == result.OK && !c.LikelyFrozen }

func (c *check) number(field result.Field) float64 { return c.Rating.Number(field) }
