package replay

import (
	"context"
	"errors"
	"time"

	"github.com/hxmon/hxmon/ingest"
	"github.com/hxmon/hxmon/internal/app/backfill"
)

// Fill rates the job's history into a store that nothing else uses, and returns when the history ends. Such a store
// needs none of the checks that protect a live one. Of the outputs, only Stderr is used.
func Fill(ctx context.Context, job *Job) (end time.Time, err error) {
	r := &run{Job: job, messages: newMessages(job.Stderr), recorder: newRecorder(job.Config, nil)}
	defer r.messages.clear()
	options := r.History
	options.Note, options.Progress = r.messages.note, r.messages.progress
	if r.history, err = ingest.OpenHistory(ctx, r.Config, r.Data, options); err != nil {
		return end, err
	}
	defer func() { err = errors.Join(err, r.history.Close()) }()
	store, err := backfill.Open(ctx, r.Config)
	if err != nil {
		return end, err
	}
	defer func() { err = errors.Join(err, store.Close()) }()
	core, err := r.rateWindows(ctx, store, store.Err)
	if err != nil {
		return end, err
	}
	_, end = r.history.Span()
	_, err = store.Finish(core.Snapshot)
	return end, err
}
