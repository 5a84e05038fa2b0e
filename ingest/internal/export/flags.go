package export

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/hxmon/hxmon/ingest/internal/layout"
	"github.com/hxmon/hxmon/internal/tabular/cell"
)

// maxFlags is more than any system has. A column with more holds something else.
const maxFlags = 500

// flagSet is the quality flags of the columns that share their codes.
type flagSet struct {
	layout.Flag
	seen map[string]*occurrences
	good []string
	// used is unset for a doubtful column that made no sense.
	used bool
}

type flagColumn struct {
	column int
	*flagSet
}

// occurrences is where a flag first stood, and how often.
type occurrences struct{ line, count int }

func (f *flagSet) note(line int, flag string) {
	if known := f.seen[flag]; known != nil {
		known.count++
	} else if flag != "" && len(f.seen) < maxFlags {
		f.seen[strings.Clone(flag)] = &occurrences{line, 1}
	}
}

// usual returns the flag that four in five samples have, if there is one.
func (f *flagSet) usual() string {
	total := 0
	for _, seen := range f.seen {
		total += seen.count
	}
	for flag, seen := range f.seen {
		if 5*seen.count >= 4*total {
			return flag
		}
	}
	return ""
}

// rejects reports whether a flag marks its value as bad. An empty flag does not.
func (f *flagSet) rejects(flag string) bool {
	return f.used && flag != "" && !slices.Contains(f.good, flag)
}

func (e *Export) decideFlags() error {
	for _, name := range slices.Sorted(maps.Keys(e.flags)) {
		set := e.flags[name]
		seen := slices.SortedFunc(maps.Keys(set.seen), func(a, b string) int {
			return cmp.Or(set.seen[a].line-set.seen[b].line, strings.Compare(a, b))
		})
		if len(e.options.GoodFlags) > 0 && !set.Doubtful {
			set.used, set.good = true, slices.DeleteFunc(seen, func(flag string) bool {
				return !slices.ContainsFunc(e.options.GoodFlags, func(good string) bool { return strings.EqualFold(strings.TrimSpace(good), flag) })
			})
			continue
		}
		set.good, set.used = cell.GoodFlags(name, seen, set.usual())
		if !set.used && !set.Doubtful {
			return e.errorAt(set.seen[seen[len(seen)-1]].line, "%s holds the quality flags %s, and it is not clear which mean good; "+
				"list them with --good-quality, or pass --quality-column none", e.Layout.Label(set.Column), listFlags(seen))
		}
	}
	return nil
}

func listFlags(flags []string) string {
	const most = 6
	if len(flags) > most {
		return cell.QuoteAll(flags[:most]) + ", ..."
	}
	return cell.QuoteAll(flags)
}

func (e *Export) describeFlags() (parts []string) {
	for _, name := range slices.Sorted(maps.Keys(e.flags)) {
		if set := e.flags[name]; set.used && len(set.good) > 0 {
			parts = append(parts, fmt.Sprintf("quality in %s, good is %s", e.Layout.Label(set.Column), listFlags(set.good)))
		}
	}
	return parts
}
