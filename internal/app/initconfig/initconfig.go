// Package initconfig is 'hxmon init': it writes a commented config, or a blank equipment list, for a new user to fill in.
package initconfig

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/ingest"
)

// Job is one run. Out is a path, or "-" for Stdout. The history's Note also gets the remarks of the run.
type Job struct {
	Out, Equipment string
	Data           []string
	History        ingest.HistoryOptions
	Stdout         io.Writer
}

// Run writes what the job asks for. It overwrites nothing.
func Run(ctx context.Context, job *Job) error {
	if isList(job.Out) {
		if job.Equipment != "" || len(job.Data) > 0 {
			return fmt.Errorf("--out %s would be a blank equipment list, which needs no other file; for a config, choose a name that ends in .yaml", job.Out)
		}
		return job.createList(job.Out)
	}
	list, err := job.prepareList()
	if err != nil {
		return err
	}
	var outline ingest.HistoryOutline
	if len(job.Data) > 0 {
		if outline, err = ingest.OutlineHistory(ctx, job.Data, job.History); err != nil {
			return err
		}
	}
	var text bytes.Buffer
	if err := writeConfig(&text, job.Data, outline, list); err != nil {
		return err
	}
	if job.Out == "-" {
		_, err := text.WriteTo(job.Stdout)
		return err
	}
	if err := create(job.Out, text.Bytes()); err != nil {
		return err
	}
	next := "Fill in your exchanger, then run"
	if list != "" {
		next = "Next, run"
	}
	job.History.Note(fmt.Sprintf("Wrote %s. %s: hxmon check --config %[1]s", job.Out, next))
	return nil
}

// prepareList checks the equipment list, or writes a blank one, and returns its path as the config must give it.
func (job *Job) prepareList() (string, error) {
	if job.Equipment == "" {
		return "", nil
	}
	_, err := os.Stat(job.Equipment)
	switch {
	// Beside history files, a list that does not exist is more likely misspelt than wanted blank.
	case errors.Is(err, fs.ErrNotExist) && isList(job.Equipment) && len(job.Data) == 0:
		err = job.createList(job.Equipment)
	case err == nil:
		job.checkList()
	}
	if err != nil || filepath.IsAbs(job.Equipment) {
		return job.Equipment, err
	}
	list, listErr := filepath.Abs(job.Equipment)
	folder, folderErr := filepath.Abs(filepath.Dir(job.Out))
	if relative, err := filepath.Rel(folder, list); err == nil {
		list = relative // On Windows there is none between two drives.
	}
	return list, errors.Join(listErr, folderErr)
}

// checkList only warns, since the config's defaults may yet give what the list lacks.
func (job *Job) checkList() {
	cfg, err := config.FromEquipment(job.Equipment)
	var remarks config.Problems
	if !errors.As(err, &remarks) && cfg != nil {
		remarks = cfg.Warnings
	}
	for _, remark := range remarks {
		job.History.Note("warning: " + remark.String())
	}
}

func (job *Job) createList(path string) error {
	content, err := blankList(path)
	if err == nil {
		err = create(path, content)
	}
	if err == nil {
		job.History.Note(fmt.Sprintf("Wrote the blank list %s. Fill in a row for each exchanger, then run: hxmon view --equipment %[1]s HISTORY", path))
	}
	return err
}

func create(path string, content []byte) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if errors.Is(err, fs.ErrExist) {
		return fmt.Errorf("%s exists, and init overwrites nothing; choose another name", path)
	} else if err != nil {
		return err
	}
	_, err = file.Write(content)
	return errors.Join(err, file.Close())
}
