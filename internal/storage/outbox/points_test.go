package outbox

import (
	"fmt"
	"testing"
	"time"

	"go.uber.org/zap"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/dev/testplant"
	"github.com/hxmon/hxmon/internal/dev/testserver"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/storage/store"
)

func TestPointsWaitOutAWrongTokenAndAMissingBucket(t *testing.T) {
	server := testserver.StartInfluxDB(t)
	cfg, err := config.Parse([]byte(server.Config()+testplant.Defaults+testplant.Exchangers("b", "a")), t.TempDir()+"/hxmon.yaml")
	if err != nil {
		t.Fatal(err)
	}
	db, err := store.Open(t.Context(), cfg.DataDir)
	if err != nil || db.Register(t.Context(), cfg) != nil {
		t.Fatal("cannot open the store: ", err)
	}
	defer func() { _ = db.Close() }()
	const windows = 700
	// Each window is written twice, and only its second value must remain.
	for u := range 2 {
		var ratings []*result.Rating
		for i := range 2 * windows {
			r := &result.Rating{Exchanger: cfg.Exchangers[i%2].ID, Time: time.Unix(int64(i/2+1)*60, 0), Status: result.OK}
			r.Set(result.U, float64(u))
			ratings = append(ratings, r)
		}
		if err := Update(t.Context(), db, cfg, time.Now(), func(w *Writer) error {
			w.lines = fmt.Appendf(nil, "nonsense %d\n", u)
			w.Closed(ratings)
			return nil
		}); err != nil {
			t.Fatal(err)
		}
	}

	sender := NewPointSender(db, cfg, zap.NewNop())
	defer sender.Close()
	wrongToken, noBucket := *cfg.InfluxDB, *cfg.InfluxDB
	wrongToken.Token, noBucket.Bucket = "tester:wrong", "missing"
	for _, settings := range []config.InfluxDB{wrongToken, noBucket} {
		if sender.Configure(settings); sender.Drain(t.Context()) == nil {
			t.Fatal("a write that cannot have succeeded did")
		}
	}
	sender.Configure(*cfg.InfluxDB)
	if err := sender.Drain(t.Context()); err != nil {
		t.Fatal(err)
	}
	rows, err := server.Query(`SELECT count(u_w_m2k), min(u_w_m2k) FROM exchanger`)
	if len(rows) != 1 || rows[0].Numbers["count"] != 2*windows || rows[0].Numbers["min"] != 1 {
		t.Errorf("InfluxDB has %v (%v)", rows, err)
	}
	queues, _ := store.Read(t.Context(), db, (*store.View).Queues)
	aside, _ := store.Read(t.Context(), db, (*store.View).Rejections)
	if status := sender.Status(); queues[0].Items != 0 || len(aside) != 2 || status.Sent != 4*windows || status.Fault != "" {
		t.Errorf("the queue is %+v, set aside are %v, and the status is %+v", queues[0], aside, status)
	}
}
