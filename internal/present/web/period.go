package web

import (
	"cmp"
	"context"
	"net/url"
	"slices"
	"time"
)

const (
	day = 24 * time.Hour
	// allData is the key of the range that reaches back to the first data.
	allData = "all"
	// longestDefault keeps the cost of opening a live exchanger from growing with its history.
	longestDefault = 183 * day
)

// namedRange is one choice of the period picker. It ends with the data.
type namedRange struct {
	key, label string
	length     time.Duration
}

var namedRanges = []namedRange{
	{"1h", "1 h", time.Hour}, {"24h", "24 h", day}, {"7d", "7 d", 7 * day}, {"30d", "30 d", 30 * day},
	{"6m", "6 mo", longestDefault}, {"1y", "1 yr", 366 * day}, {"5y", "5 yr", 1827 * day}, {allData, "All", 0},
}

// period is the time that a page's charts share, with the links that change it.
type period struct {
	From, To time.Time
	Ranges   []link
	// Later is empty for a period that ends with the data.
	Earlier, Wider, Later string
}

// LastDay is the last day that the period covers any part of.
func (p period) LastDay() time.Time { return p.To.Add(-time.Second) }

// Query is the period as the parameters of an address.
func (p period) Query() string {
	return url.Values{"from": {stamp(p.From)}, "to": {stamp(p.To)}}.Encode()
}

func stamp(t time.Time) string { return t.UTC().Format(time.RFC3339) }

// choosePeriod reads from and to, or else range. With neither, it fits the period to one exchanger's data, which end
// at the given time.
func (s *Server) choosePeriod(ctx context.Context, q *query, f *frame, id string, end time.Time) (p period, err error) {
	keys := []string{""}
	for _, named := range namedRanges {
		keys = append(keys, named.key)
	}
	key := q.choice("range", keys...)
	if q.Get("from") != "" || q.Get("to") != "" {
		key = ""
		p.From, p.To = q.days(end, 30*day)
	} else {
		if key == "" && !end.Equal(f.Now) {
			key = allData
		} else if key == "" {
			key, err = s.fittingRange(ctx, id, end)
		}
		p.From, p.To = end.Add(-namedRanges[slices.Index(keys, key)-1].length), end
	}
	if err == nil && key == allData {
		p.From, err = s.dataStart(ctx, id, end)
	}
	p.From, p.To = p.From.In(f.location), p.To.In(f.location)
	for _, named := range namedRanges {
		p.Ranges = append(p.Ranges, link{named.label, f.With("range", named.key, "from", "", "to", ""), named.key == key})
	}
	p.addSteps(f, end)
	return p, cmp.Or(q.err, err)
}

// addSteps links to the periods half a length earlier and later, and to one of twice the length.
func (p *period) addSteps(f *frame, end time.Time) {
	half := p.To.Sub(p.From) / 2
	ahead := max(min(half, end.Sub(p.To)), 0)
	address := func(back, forward time.Duration) string {
		from := time.Unix(max(p.From.Add(-back).Unix(), 0), 0)
		return f.With("range", "", "from", stamp(from), "to", stamp(p.To.Add(forward)))
	}
	p.Wider = address(2*half-ahead, ahead)
	if p.To.Add(-half).Unix() > 0 {
		p.Earlier = address(half, -half)
	}
	if ahead > 0 {
		p.Later = address(-ahead, ahead)
	}
}

// dataStart is the time of an exchanger's first window or daily value, and at the latest an hour before the end.
func (s *Server) dataStart(ctx context.Context, id string, end time.Time) (time.Time, error) {
	start := end.Add(-time.Hour)
	first, err := s.plant.Ratings(ctx, id, time.Unix(0, 0), start, 1)
	if err != nil {
		return start, err
	}
	if len(first) > 0 {
		start = first[0].Time
	}
	// Daily values outlast the windows. A short history is not stretched back to the midnight before it.
	days, err := s.plant.Days(ctx, id, time.Unix(0, 0), start)
	if len(days) > 0 && end.Sub(days[0].Time) > 7*day {
		start = days[0].Time
	}
	return start.In(end.Location()), err
}

// fittingRange is the shortest range that shows a live exchanger's history, up to longestDefault.
func (s *Server) fittingRange(ctx context.Context, id string, now time.Time) (string, error) {
	days, err := s.plant.Days(ctx, id, now.Add(-longestDefault), now)
	if len(days) > 0 {
		// A day is labelled with its start, so the data may be up to a day younger.
		age := now.Sub(days[0].Time) - day
		if age > day {
			return namedRanges[slices.IndexFunc(namedRanges, func(named namedRange) bool { return named.length >= age })].key, nil
		}
	}
	older, olderErr := s.plant.Ratings(ctx, id, now.Add(-day), now.Add(-time.Hour), 1)
	// An hour of longer windows than these is too few points for a line.
	if len(older) > 0 || s.plant.Config().Interval > 10*time.Minute {
		return "24h", cmp.Or(err, olderErr)
	}
	return "1h", cmp.Or(err, olderErr)
}
