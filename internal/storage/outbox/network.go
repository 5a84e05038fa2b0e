package outbox

import (
	"bytes"

	"github.com/hxmon/hxmon/internal/core/train"
	"github.com/hxmon/hxmon/internal/storage/influx"
)

// Network writes a network's assessment. Of its past days it leaves out those that the one before, if any, had alike.
func (w *Writer) Network(a, before *train.Assessment) {
	// A plan is kept through days on which there is none, so that its dates return.
	if a.NoPlan == "" {
		w.PutNetwork(new(a.Brief()))
	}
	if w.cfg.InfluxDB == nil {
		return
	}
	site := w.cfg.Site
	for i := range a.Days {
		point := influx.AppendNetworkDay(nil, site, a.ID, &a.Days[i])
		if before == nil || i >= len(before.Days) || !bytes.Equal(point, influx.AppendNetworkDay(nil, site, a.ID, &before.Days[i])) {
			w.addLines(append(w.lines, point...))
		}
	}
	for i := range a.Forecast {
		w.addLines(influx.AppendNetworkForecast(w.lines, site, a.ID, &a.Forecast[i]))
	}
	w.addLines(influx.AppendNetwork(w.lines, site, &a.Network, w.now, w.cfg.Location))
}
