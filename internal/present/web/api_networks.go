package web

import (
	"errors"
	"fmt"
	"net/http"
	"slices"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/core/train"
	"github.com/hxmon/hxmon/internal/model/plant"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/model/units"
	"github.com/hxmon/hxmon/internal/present/api"
)

// mostTried bounds the cleanings that one question may name.
const mostTried = 1000

func (s *Server) listNetworks(r *http.Request) (api.Series[result.Network], error) {
	cfg := s.plant.Config()
	all := []result.Network{}
	for i := range cfg.Networks {
		assessment, err := train.Of(r.Context(), s.plant, &cfg.Networks[i])
		if err != nil {
			return nil, err
		}
		all = append(all, assessment.Brief())
	}
	return api.Series[result.Network]{"networks": all}, nil
}

// networkOf finds the network that a request's path names.
func networkOf(cfg *config.Config, r *http.Request) (*config.Network, error) {
	id := r.PathValue("id")
	index := slices.IndexFunc(cfg.Networks, func(n config.Network) bool { return n.ID == id })
	if index < 0 {
		return nil, fmt.Errorf("network %q: %w", id, plant.ErrNotFound)
	}
	return &cfg.Networks[index], nil
}

func (s *Server) assess(r *http.Request) (*train.Assessment, error) {
	n, err := networkOf(s.plant.Config(), r)
	if err != nil {
		return nil, err
	}
	return train.Of(r.Context(), s.plant, n)
}

func (s *Server) getNetwork(r *http.Request) (*result.Network, error) {
	assessment, err := s.assess(r)
	if err != nil {
		return nil, err
	}
	return &assessment.Network, nil
}

func (s *Server) getWhatIf(r *http.Request) (*result.Scenario, error) {
	assessment, err := s.assess(r)
	if err != nil {
		return nil, err
	}
	scenario, err := s.query(r).whatIf(assessment)
	if err != nil {
		return nil, badRequest(err.Error())
	}
	return scenario, nil
}

// whatIf tries the cleanings that the parameters name: each clean on its own date, or all on one. With others=plan
// the other exchangers keep their planned cleanings.
func (q *query) whatIf(assessment *train.Assessment) (*result.Scenario, error) {
	ids, dates := q.Values["clean"], q.Values["on"]
	keepPlan := q.choice("others", "none", "plan") == "plan"
	switch {
	case q.err != nil:
		return nil, q.err
	case len(ids) == 0 || len(ids) > mostTried:
		return nil, fmt.Errorf("choose from 1 to %d exchangers to clean", mostTried)
	case len(dates) != 1 && len(dates) != len(ids):
		return nil, errors.New("give one date for all the cleanings, or one for each")
	}
	var wanted []result.PlannedCleaning
	for i, id := range ids {
		start, err := units.ParseTime(dates[i%len(dates)], q.location)
		if err != nil {
			return nil, err
		}
		wanted = append(wanted, result.PlannedCleaning{Exchanger: id, Start: start})
	}
	for _, planned := range assessment.Plan {
		if keepPlan && !slices.Contains(ids, planned.Exchanger) {
			wanted = append(wanted, planned)
		}
	}
	scenario, err := assessment.WhatIf(wanted)
	return &scenario, err
}
